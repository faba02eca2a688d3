from itertools import permutations

import numpy as np
import pytest
from support import Spy

from feasopt import minimize
from feasopt.algorithms.parts.box import Repair, repaired
from feasopt.algorithms.parts.donors import Donors, pick_donors
from feasopt.core.rules import better, replaces


@pytest.mark.parametrize(
    ("winner", "loser"),
    [((1.0, 0.0), (2.0, 0.0)), ((9.0, 0.0), (1.0, 1e-12)), ((9.0, 0.1), (1.0, 0.2))],
    ids=["both feasible", "one feasible", "neither feasible"],
)
def test_the_three_rules(winner, loser):
    assert better(*winner, *loser) and not better(*loser, *winner)


def test_equal_violation_is_a_tie_whatever_the_objective():
    assert not replaces(1.0, 0.5, 2.0, 0.5, False)
    assert replaces(2.0, 0.5, 1.0, 0.5, True)


def replays(algorithm, immediate):
    """Whether each child is x_r3 + F (x_r1 − x_r2) under that replacement, with every call made."""
    spy = Spy(lambda x: x @ x, [(-1, 1)] * 3, lambda x: 0.3 - x[0])
    settings = {"population": 5, "cr_min": 1, "f_min": 0.4, "f_max": 0.4, "repair": "clip"}
    minimize(spy.problem, algorithm, max_evaluations=100, **settings)
    current, following = list(spy.points[:5]), list(spy.points[:5])
    for k, child in enumerate(spy.points[5:]):
        i = k % 5
        if immediate or i == 0:
            current = list(following)
        donors = permutations(current[:i] + current[i + 1 :], 3)
        if not any((np.clip(c + 0.4 * (a - b), -1, 1) == child).all() for a, b, c in donors):
            return False
        if better(*(v for x in (child, current[i]) for v in (x @ x, max(0.3 - x[0], 0.0)))):
            following[i] = child
    return True


def test_chde_replaces_at_once():
    assert replays("chde", immediate=True) and not replays("chde", immediate=False)


def test_de_replaces_after_the_generation():
    assert replays("de", immediate=False) and not replays("de", immediate=True)


@pytest.mark.parametrize(("CR", "changed"), [(0, 1), (0.8, 1 + 0.8 * 9)])
def test_crossover_takes_one_coordinate_and_the_others_by_chance(CR, changed):
    spy = Spy(lambda x: 0.0, [(-1, 1)] * 10)
    minimize(spy.problem, "chde", max_evaluations=1260, cr_min=CR, cr_max=CR)
    counts = (spy.points[60:].reshape(20, 60, 10) != spy.points[:60]).sum(axis=2)
    assert counts.min() >= 1 and counts.mean() == pytest.approx(changed, abs=0.15)


def test_repair_reflects_and_then_draws(rng):
    assert repaired(rng, 1.25, 0.0, 1.0, Repair.REFLECT.value) == 0.75
    assert repaired(rng, -0.25, 0.0, 1.0, Repair.REFLECT.value) == 0.25
    far = {repaired(rng, 2.5, 0.0, 1.0, Repair.REFLECT.value) for _ in range(20)}
    assert len(far) == 20 and min(far) > 0 and max(far) < 1


@pytest.mark.parametrize(
    ("rule", "triples"),
    [("DISTINCT", 6), ("MAY_BE_TARGET", 24), ("CHAINED", 36), ("INDEPENDENT", 64)],
)
def test_donor_rules_among_four(rng, rule, triples):
    assert len({pick_donors(rng, 4, 0, Donors[rule].value) for _ in range(2000)}) == triples


def test_f_and_cr_are_drawn_once_per_run():
    drawn = [minimize("g06", "chde", seed=s, max_evaluations=70).drawn for s in range(60)]
    for name, low, high in (("F", 0.3, 0.9), ("CR", 0.8, 1.0)):
        values = [run[name] for run in drawn]
        assert low <= min(values) < low + 0.05 and high - 0.05 < max(values) <= high
    assert minimize("g06", "chde", seed=0, max_evaluations=7000).drawn == drawn[0]


def test_the_papers_budget_and_tolerance_are_the_default():
    result = minimize("g11", "chde")
    assert result.nfev == 348_000 and result.fun < 0.7499
    assert minimize("g11", "chde", tolerance=1e-4).fun > 0.74989
