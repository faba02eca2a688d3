import numpy as np
import pytest

from feasopt import Problem, minimize
from feasopt.algorithms.chde_plus.newton import shortest_step


def test_the_newton_step_is_the_pseudo_inverses():
    source = np.random.default_rng(0)
    jacobian, values, step = source.normal(size=(5, 6)), source.normal(size=5), np.empty(6)
    jacobian[0], values[0] = 2 * jacobian[4], 2 * values[4]  # a redundant constraint
    active = np.array([True, True, False, True, True])
    shortest_step(jacobian, values, active, np.empty((6, 6)), step)
    assert step == pytest.approx(-np.linalg.pinv(jacobian[active]) @ values[active])


def test_repair_finds_a_curve_that_selection_alone_does_not():
    assert minimize("g05", "chde_plus", max_evaluations=1000).feasible
    assert not minimize("g05", "chde_plus", max_evaluations=1000, repairs=0).feasible


@pytest.mark.parametrize("constraint", [-1.0, 1.0], ids=["converged", "stalled"])
def test_a_population_that_is_done_is_replaced(constraint):
    flat = Problem(lambda x: 1.0, [(0, 1)], lambda x: constraint)
    assert minimize(flat, "chde_plus", max_evaluations=30_000).drawn["starts"] > 1
    assert minimize(flat, "chde_plus", max_evaluations=30_000, restarts=False).drawn["starts"] == 1


@pytest.mark.parametrize("name", ["chde_plus", "chde_sqp"])
def test_the_best_known_value_does_not_steer_the_search(name):
    box = [(-1, 1)] * 2
    told, untold = (
        minimize(Problem(lambda x: x @ x, box, best_known=value), name, max_evaluations=2000)
        for value in (0.0, None)
    )
    assert (told.x == untold.x).all() and told.hits and not untold.hits
