"""SR, the four other strategies, and the short cuts that they share."""

import math

import numpy as np
import pytest
from scipy import stats
from support import Spy

from feasopt import Problem, minimize
from feasopt.algorithms.es import operators
from feasopt.algorithms.parts import normals, ranking, strategy, vector_math
from feasopt.algorithms.sr import stochastic_sort as sorting


def plain_stochastic_sort(f, violation, coins):
    size = len(f)
    order = list(range(size))
    for sweep in range(size):
        swapped = False
        for j in range(size - 1):
            a, b, step = order[j], order[j + 1], j + 2 * sweep
            block, lane = divmod(j // 2 - max(0, step // 2 - size + 1), sorting.LANES)
            by_objective = violation[a] == violation[b] == 0 or int(coins[step, block]) >> lane & 1
            key = f if by_objective else violation
            if key[a] > key[b]:
                order[j], order[j + 1], swapped = b, a, True
        if not swapped:
            break
    return order


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64, 65, 131, 200])
@pytest.mark.parametrize("feasible", [0, 0.5, 0.98, 1])
@pytest.mark.slow
def test_overlapped_sweeps_equal_the_plain_sort(rng, size, feasible):
    source = np.random.default_rng(size)
    for _ in range(3 if size > 10 else 100):
        f = source.integers(size, size=size).astype(float)  # with ties
        violation = source.integers(1, 9, size) * (source.random(size) >= feasible) * 1.0
        workspace, order = sorting.workspace(size), np.empty(size, np.int64)
        sorting.stochastic_sort(rng, f, violation, 0.45, workspace, order)
        assert order.tolist() == plain_stochastic_sort(f, violation, workspace.coins)


@pytest.mark.parametrize(("pf", "expected"), [(0.0, [2, 1, 0]), (1.0, [0, 1, 2])])
def test_pf_is_the_chance_of_ranking_by_objective(rng, pf, expected):
    order, f = np.empty(3, np.int64), np.arange(3.0)
    sorting.stochastic_sort(rng, f, 3 - f, pf, sorting.workspace(3), order)
    assert order.tolist() == expected


def test_counting_ranks_is_a_stable_sort():
    source = np.random.default_rng(0)
    f, violation = source.integers(20, size=400) * 1.0, source.integers(3, size=400) * 1.0
    ranks, order = np.empty(400, np.int64), np.empty(400, np.int64)
    ranking.rank_by_rules(f, violation, ranks)
    ranking.order_from_ranks(ranks, order)
    assert (order == np.lexsort((f * (violation == 0), violation))).all()


@pytest.mark.parametrize("size", [1, 2, 31, 33, 400, 1500])
@pytest.mark.parametrize("distinct", [1, 3, 50, 10**9])
def test_the_bucket_sort_is_a_stable_sort(size, distinct):
    source, order = np.random.default_rng(0), np.empty(size, int)
    work = np.full((3, size + 1), -7)
    for infinite in (0, 0.3):
        values = np.where(
            source.random(size) < infinite, np.inf, source.integers(distinct, size=size)
        )
        ranking.sort_by_value(values, work, order)
        assert (order == np.argsort(values, kind="stable")).all()


@pytest.mark.parametrize("feasible", [0, 0.1, 0.5, 1])
def test_the_lowest_selection_keys_mark_the_winners_under_the_rules(feasible):
    source, keys = np.random.default_rng(0), np.empty(400)
    f = source.integers(20, size=400) * 1.0
    violation = source.integers(1, 9, 400) * (source.random(400) >= feasible) * 1.0
    operators.selection_keys(f, violation, 100, keys)
    winners = np.lexsort((f * (violation == 0), violation))[:100]
    assert set(np.argsort(keys, kind="stable")[:100]) == set(winners)


@pytest.mark.parametrize("parents", [3, 10_000])  # 16 bits would bias the latter by a seventh
def test_each_entry_comes_from_a_parent_drawn_without_bias(rng, parents):
    children = 400_001
    table = np.concatenate([np.full(children, -1.0), np.arange(parents)])[None]
    operators.recombine_discretely(rng, table, children, np.empty(children + 3, np.uint64))
    drawn = table[0, :children].astype(int)
    assert stats.chisquare(np.bincount(drawn, minlength=parents)).pvalue > 0.001
    assert stats.pearsonr(drawn[1:], drawn[:-1]).pvalue > 0.001


def test_normals_in_bulk_are_normal_and_independent(rng):
    z = np.full(1_000_001, np.nan)
    normals.fill_normals(rng, z)
    assert stats.kstest(z, "norm").pvalue > 0.001
    assert stats.binomtest(int((abs(z) > 4).sum()), z.size, 2 * stats.norm.sf(4)).pvalue > 0.001
    pairs = stats.norm.cdf(z[:-1].reshape(2, -1))
    assert stats.chisquare(np.histogram2d(*pairs, 30)[0].ravel()).pvalue > 0.001


def test_polynomials_agree_with_the_maths_library():
    for x in np.linspace(-40, 40, 2001):
        assert vector_math.exp(x) == pytest.approx(math.exp(x), rel=1e-15)
    for x in np.geomspace(2.0**-41, 7, 2001):
        assert vector_math.log(x) == pytest.approx(math.log(x), rel=1e-15, abs=0)
    for angle in np.linspace(-math.pi, math.pi, 2001):
        assert vector_math.sin_cos(angle) == pytest.approx(
            (math.sin(angle), math.cos(angle)), abs=2e-15
        )


def test_rotation_is_the_product_of_plane_rotations():
    source = np.random.default_rng(0)
    z, angles = source.normal(size=5), source.uniform(-math.pi, math.pi, 10)
    expected = z.copy()
    for angle, *plane in zip(angles, *np.triu_indices(5, 1), strict=True):
        sine, cosine = math.sin(angle), math.cos(angle)
        expected[plane] = np.array([[cosine, -sine], [sine, cosine]]) @ expected[plane]
    steps = np.tile(z, (37, 1))
    operators.rotate(steps, np.tile(angles[:, None], 40), np.empty((5, 37)))
    np.testing.assert_allclose(steps, np.tile(expected, (37, 1)), atol=1e-13)


@pytest.mark.parametrize("mutate", [strategy.mutate_step_sizes, strategy.self_adaptive_steps])
def test_step_sizes_have_a_shared_and_an_own_factor(rng, mutate):
    sigma = np.ones((40_000, 4))
    mutate(rng, sigma, np.empty_like(sigma))
    np.testing.assert_allclose(np.cov(np.log(sigma).T), 1 / 8 + np.eye(4) / 4, atol=0.01)


def test_steps_are_normal_with_the_new_step_sizes(rng):
    sigma, steps = np.ones((10_000, 4)), np.empty((10_000, 4))
    strategy.self_adaptive_steps(rng, sigma, steps)
    assert stats.kstest((steps / sigma).ravel(), "norm").pvalue > 0.001


@pytest.mark.parametrize(("algorithm", "drifts"), [("es_plus", False), ("es_comma", True)])
def test_only_comma_selection_loses_a_parent_that_no_child_beats(algorithm, drifts):
    spy = Spy(lambda x: float(len(spy.objective_at)), [(-1e6, 1e6)])
    minimize(spy.problem, algorithm, max_evaluations=2000, parents=1, children=1, initial_sigma=1)
    steps = spy.points[1:, 0] - spy.points[0, 0]
    assert (abs(np.mean(steps > 0) - 0.5) > 0.2) == drifts


@pytest.mark.parametrize("algorithm", ["es_plus", "es_comma_corr"])
def test_the_violation_guides_as_well_without_an_objective(algorithm):
    defined, undefined = (
        minimize(Problem(f, [(-2, 2)] * 3, lambda x: x @ x + 1), algorithm, max_evaluations=3000)
        for f in (np.sum, lambda x: math.nan)
    )
    assert (defined.x == undefined.x).all() and undefined.violation < 1.1


@pytest.mark.slow
def test_the_angles_change_the_search():
    plain, turned = (
        minimize("g07", "es_plus_corr", max_evaluations=3000, angle_step=step).x
        for step in (1e-9, 0.1)
    )
    assert not np.allclose(plain, turned, atol=1e-3)


def test_sr_stops_early_on_g12_as_its_paper_does():
    assert minimize("g12", "sr").nfev == 175 * 200
