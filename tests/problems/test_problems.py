import itertools

import numpy as np
import pytest

from feasopt import get_problem
from feasopt.problems import NAMES

pygmo = pytest.importorskip("pygmo", reason="pygmo has wheels for Linux only")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_agrees_with_pygmo(name):
    ours, definition = get_problem(name), pygmo.cec2006(int(name[1:]))
    oracle = pygmo.problem(definition)
    np.testing.assert_array_equal([ours.lower, ours.upper], oracle.get_bounds())
    points = np.random.default_rng(0).uniform(ours.lower, ours.upper, (200, ours.lower.size))
    for x in [definition.best_known(), *points]:
        f, g, h = ours.evaluate(x)
        assert h.size == oracle.get_nec()
        np.testing.assert_allclose([f, *h, *g], oracle.fitness(x), rtol=1e-11, atol=1e-9)
    assert ours.best_known == pytest.approx(oracle.fitness(definition.best_known())[0], rel=1e-9)


def test_g12_is_the_nearest_of_729_spheres():
    centres = np.array(list(itertools.product(range(1, 10), repeat=3)))
    for x in np.random.default_rng(0).uniform(0, 10, (100, 3)):
        nearest = ((x - centres) ** 2).sum(axis=1).min() - 0.25**2
        assert get_problem("g12").evaluate(x)[1] == pytest.approx([nearest])


@pytest.mark.parametrize("name", ["g02", "g08"])
def test_division_by_zero_on_a_bound_is_a_value_and_no_error(name):
    problem = get_problem(name)
    assert not np.isfinite(problem.evaluate(problem.lower)[0])
