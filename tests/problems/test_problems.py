import itertools

import numpy as np
import pytest

from feasopt import get_problem
from feasopt.problems import ALL_NAMES, NAMES

pygmo = pytest.importorskip("pygmo", reason="pygmo has wheels for Linux only")


@pytest.mark.parametrize("name", ALL_NAMES)
@pytest.mark.slow
def test_agrees_with_pygmo(name):
    ours, definition = get_problem(name), pygmo.cec2006(int(name[1:]))
    oracle = pygmo.problem(definition)
    np.testing.assert_array_equal([ours.lower, ours.upper], oracle.get_bounds())
    points = np.random.default_rng(0).uniform(ours.lower, ours.upper, (200, ours.lower.size))
    for x in [definition.best_known(), *points]:
        f, g, h = ours.evaluate(x)
        assert h.size == oracle.get_nec()
        if name == "g17":  # pagmo prices x1 + h1 and x2 + h2, at the rates of x1 and x2
            f += (30 + (x[0] >= 300)) * h[0] + (28 + (x[1] >= 100) + (x[1] >= 200)) * h[1]
        np.testing.assert_allclose([f, *h, *g], oracle.fitness(x), rtol=1e-11, atol=1e-9)
    if name not in ("g17", "g20", "g22"):
        listed = oracle.fitness(definition.best_known())[0]
        assert ours.best_known == pytest.approx(listed, rel=1e-9)


def test_only_the_papers_problems_run_unless_named():
    assert (NAMES[0], NAMES[-1], len(NAMES), len(ALL_NAMES)) == ("g01", "g13", 13, 24)


def test_g14_is_continuous_on_its_lower_bound():
    g14 = get_problem("g14")
    assert g14.evaluate([0] + [1] * 9)[0] == pytest.approx(g14.evaluate([1e-12] + [1] * 9)[0])
    assert g14.evaluate(g14.lower)[0] == 0


def test_g17_reaches_its_best_known_value_within_the_tolerance():
    g17, x = get_problem("g17"), pygmo.cec2006(17).best_known()
    x[0] -= 1e-4 - g17.evaluate(x)[2][0] - 1e-12
    f, _, h = g17.evaluate(x)
    assert abs(h).max() <= 1e-4
    assert f == pytest.approx(g17.best_known, abs=1e-8)


def test_g20_has_no_best_known_value_since_the_listed_point_is_infeasible():
    g20 = get_problem("g20")
    assert g20.evaluate(pygmo.cec2006(20).best_known())[1][0] > 0.14
    assert g20.best_known is None


def test_g22_reaches_its_best_known_value_where_the_equalities_are_solved_in_turn():
    x5_to_x7, x8_to_x12, x16_x17 = (
        np.array([3e6, 4e6, 3.3e7]),
        [130, 170, 300, 400, 330],
        [270, 160],
    )
    logs = np.log([200, 170, 270, 230, 160])
    x13_to_x15 = np.divide([30, 40, 60], [logs[0] - logs[1], logs[2] - logs[3], logs[4] - 4.60517])
    x2_to_x4 = x5_to_x7 / [120, 80, 40] / x13_to_x15
    x = np.r_[sum(x2_to_x4**0.6), x2_to_x4, x5_to_x7, x8_to_x12, x13_to_x15, x16_x17, logs]
    g22 = get_problem("g22")
    f, g, h = g22.evaluate(x)
    assert all((g22.lower <= x) & (x <= g22.upper))
    assert max(*g, *abs(h)) < 1e-7
    assert f == pytest.approx(g22.best_known, abs=1e-9)


def test_g12_is_the_nearest_of_729_spheres():
    centres = np.array(list(itertools.product(range(1, 10), repeat=3)))
    for x in np.random.default_rng(0).uniform(0, 10, (100, 3)):
        nearest = ((x - centres) ** 2).sum(axis=1).min() - 0.25**2
        assert get_problem("g12").evaluate(x)[1] == pytest.approx([nearest])


@pytest.mark.parametrize("name", ["g02", "g08"])
def test_division_by_zero_on_a_bound_is_a_value_and_no_error(name):
    problem = get_problem(name)
    assert not np.isfinite(problem.evaluate(problem.lower)[0])
