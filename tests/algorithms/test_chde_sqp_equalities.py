"""Equalities that are given no tolerance."""

import numpy as np
import pytest

from feasopt import Problem, minimize

SQUARE, NOTE = [(-5, 5)] * 2, "could not be met exactly"


@pytest.mark.parametrize("size", [1e-9, 1, 1e13])
def test_an_equality_is_met_on_its_own_scale(size):
    result = minimize(
        lambda x: -np.prod(x / size),
        [(0, 10 * size)] * 3,
        equalities=lambda x: x @ [0.1, 0.7, 1.3] - size,
        max_evaluations=600,
    )
    assert result.success and result.maxcv < 1e-14 * size
    assert result.x * [0.1, 0.7, 1.3] / size == pytest.approx([1 / 3] * 3, rel=1e-5)


@pytest.mark.slow
def test_a_given_tolerance_is_a_band_and_other_solvers_and_problems_keep_theirs():
    line = {"equalities": lambda x: x[0] - 0.3, "max_evaluations": 2000}
    assert minimize(np.sum, SQUARE, **line).maxcv < 1e-15
    assert minimize(np.sum, SQUARE, **line, tolerance=0.01).maxcv == pytest.approx(0.01)
    assert minimize(np.sum, SQUARE, "chde_plus", **line).maxcv == pytest.approx(1e-4, rel=0.5)
    assert minimize("g11", max_evaluations=300).maxcv == pytest.approx(1e-4)


@pytest.mark.parametrize(("bound", "whole"), [((0, 9), True), ((3, 3), False)])
@pytest.mark.parametrize("share", [0.1, 0.099999])
def test_an_equality_of_whole_or_fixed_variables_need_not_come_out_even(bound, whole, share):
    result = minimize(
        lambda x: x @ x,
        [bound, (-5, 5)],
        equalities=lambda x: share * x[0] - 0.3,
        integrality=[whole, False],
        max_evaluations=400,
    )
    assert result.success and result.x[0] == 3 and result.maxcv > 0
    assert result.fun == pytest.approx(9)


@pytest.mark.parametrize(
    ("equalities", "least"),
    [(lambda x: 0.1 + 0.2 - 0.3, 0), (lambda x: [x.sum() - 1, 3 * 0.33333 - 1], 0.5)],
)
def test_nor_need_a_balance_that_holds_no_variable(equalities, least):
    result = minimize(lambda x: x @ x, SQUARE, equalities=equalities, max_evaluations=600)
    assert result.success and result.fun == pytest.approx(least, abs=1e-9)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_best_point_of_a_grid_may_be_one_that_rounding_spoils(seed):
    """Of the solutions, 5 + 1 comes out even in floats and the cheaper 0 + 6 does not."""
    change = Problem(lambda k: k[0], [(0, 7)] * 2, None, lambda k: 0.1 * k[0] + 0.1 * k[1] - 0.6)
    assert change.evaluate([5, 1])[2] == 0 != change.evaluate([0, 6])[2]
    assert minimize(change, integrality=True, seed=seed).x.tolist() == [0, 6]


@pytest.mark.parametrize("size", [1e-6, 1])
def test_only_the_equality_that_needs_a_band_gets_one_and_on_its_own_scale(size):
    def equalities(x):
        return [np.hypot(x[0] + x[1] - size, 1e-6 * size), x[2] - size / 2]

    result = minimize(
        lambda x: x @ x, [(0, 5 * size)] * 3, equalities=equalities, max_evaluations=1000
    )
    assert result.success and NOTE in result.message
    assert result.fun == pytest.approx(0.75 * size**2, rel=1e-3)
    rough, exact = equalities(result.x)
    assert rough == result.maxcv and abs(exact) < 1e-15 * size


def test_a_band_is_taken_back_at_a_better_point_that_needs_none():
    """Near x0 the residual cannot fall below 1e-6. The other root is exact."""
    result = minimize(
        lambda x: -x[0],
        [(0, 5)],
        equalities=lambda x: min(np.hypot(x[0] - 1, 1e-6), 3.3 - x[0]),
        x0=[1],
    )
    assert result.success and result.maxcv < 1e-15 and NOTE not in result.message


@pytest.mark.parametrize(
    ("equalities", "size"),
    [
        (lambda x: x @ x + 1e-9, 1e20),
        (lambda x: [x[0] - x[1] - 1, x[0] - x[1] - 2], 1e20),
        (lambda x: np.sin(x) + 2, 1e20),
        (lambda x: 1e-6, 5),
        (lambda x: [x[0] - 1, x[0] - 1.001], 5),
        (lambda x: [x[1] - 1e-6, x[1] - 2e-6], 5),
        (lambda x: [x.sum() - 1e-6, x.sum() - 1.1e-6], 1e-6),
    ],
)
def test_a_contradiction_is_not_put_down_to_rounding_or_called_negligible(equalities, size):
    box = [(-size, size)] * 2
    assert not minimize(lambda x: -x[0], box, equalities=equalities, max_evaluations=1000).feasible


@pytest.mark.parametrize(
    "constraints",
    [
        {"equalities": lambda x: x[0] - x[1] - 1},
        {"equalities": lambda x: 0.3 * x[0] - 0.7 * x[1] - 1.1, "tolerance": 1e-4},
        {"inequalities": lambda x: [x[0] - x[1] - 1, x[1] - x[0] + 0.5]},
    ],
)
def test_a_fall_that_only_rounding_stops_is_no_success(constraints):
    result = minimize(lambda x: -x.sum(), [(0, None)] * 2, **constraints)
    assert not result.success and "open bound" in result.message


def test_a_minimum_far_out_along_an_equality_is_a_success():
    far = {"equalities": lambda x: x[0] - x[1] - 1, "inequalities": lambda x: x[0] - 1e12}
    result = minimize(lambda x: -x[0], [(0, None)] * 2, **far, max_evaluations=1000)
    assert result.success and result.fun == pytest.approx(-1e12)
