"""The exact rank test, against listing every split and against values that are known."""

import math
from itertools import combinations

import numpy as np
import pytest
import scipy

from feasopt.analysis.runs import mann_whitney as module
from feasopt.analysis.runs.mann_whitney import mann_whitney


def enumerated(first, second):
    """The p-value and A from their definitions, by comparing every pair in every split."""
    values = np.array([*first, *second])
    wins = (values[:, None] < values).astype(int) - (values[:, None] > values)
    leads = [
        wins[list(chosen)].sum() for chosen in combinations(range(values.size), len(first))
    ]  # pairs within a sample cancel, and the first split is the observed one
    return np.mean(np.abs(leads) >= abs(leads[0])), (1 + leads[0] / len(first) / len(second)) / 2


@pytest.mark.parametrize("levels", [1, 2, 3, 5, 1000])
def test_it_agrees_with_a_full_enumeration(levels):
    rng = np.random.default_rng(levels)
    for n in range(1, 8):
        for m in range(1, 8):
            first, second = rng.integers(levels, size=n), rng.integers(levels, size=m)
            assert mann_whitney(first, second) == pytest.approx(enumerated(first, second))


@pytest.mark.parametrize(("runs", "misses"), [(30, 4), (300, 5)])
def test_a_few_misses_against_none_are_no_win(runs, misses):
    shaky = [0.0] * (runs - misses) + list(range(1, misses + 1))
    all_on_one_side = 2 * math.comb(runs, misses) / math.comb(2 * runs, misses)
    assert scipy.stats.mannwhitneyu([0] * runs, shaky).pvalue < 0.05 < all_on_one_side
    assert mann_whitney([0.0] * runs, shaky).p_value == pytest.approx(all_on_one_side)


def test_without_ties_it_is_scipys_exact_test_far_into_the_tail():
    rng = np.random.default_rng(0)
    for shift in (0, 1, 3, 100):
        first, second = rng.normal(size=30), rng.normal(shift, size=25)
        exact = scipy.stats.mannwhitneyu(first, second, method="exact").pvalue
        assert mann_whitney(first, second).p_value == pytest.approx(exact, rel=1e-9, abs=0)


def test_samples_too_large_to_count_get_nearly_the_same_p_value(monkeypatch):
    first, second = [0] * 28 + [1, 2], [0] * 23 + [1, 1, 2, 3, 4, 5, 6]
    counted = mann_whitney(first, second).p_value
    monkeypatch.setattr(module, "MOST_COUNTED", 10)
    sampled = mann_whitney(first, second).p_value
    assert sampled != counted and sampled == pytest.approx(counted, rel=0.05)
