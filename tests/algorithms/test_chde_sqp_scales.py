"""The default solver on problems in a user's own units, with generous bounds and no budget."""

import math

import numpy as np
import pytest
from scipy.optimize import rosen
from support import Spy

from feasopt import minimize

AIM = np.array([1.5, -2.0])
SQUARE = [(-5, 5)] * 2
AGREEMENT = "reached the same value", "at the best value"

pytestmark = pytest.mark.slow


def bowl(x):
    return float((x - AIM) @ (x - AIM))


def ripples(x):
    return bowl(x) + 3 * float((1 - np.cos(2 * np.pi * (x - AIM))).sum())


def claims_agreement(result):
    return any(words in result.message for words in AGREEMENT)


def below(value):
    return lambda best: best.feasible and best.fun < value


# The objective, the constraint's kind, and the minimum. The constraint is the unit circle.
PROBLEMS = {
    "valley": (rosen, None, [1, 1]),
    "disc": (bowl, "inequalities", AIM / 2.5),
    "circle": (lambda x: -bowl(x), "equalities", -AIM / 2.5),
}
CHANGES = {
    "shift the objective": lambda rng: {"shift": rng.choice([-1, 1]) * 10 ** rng.uniform(5, 8)},
    "scale the objective": lambda rng: {"factor": 10 ** rng.uniform(-20, 20)},
    "scale the variables": lambda rng: {"units": 10 ** rng.uniform(-9, 9, 2)},
    "scale the constraint": lambda rng: {"weight": 10 ** rng.uniform(-15, 15)},
    "widen the box": lambda rng: {"width": 10 ** rng.uniform(4, 20)},
}


def solve_changed(name, seed, shift=0, factor=1, units=(1, 1), weight=1, width=5):
    objective, kind, _ = PROBLEMS[name]
    result = minimize(
        lambda x: factor * objective(x / units) + shift,
        np.outer(units, [-width, width]),
        seed=seed,
        **({kind: lambda x: weight * (np.sum((x / units) ** 2) - 1)} if kind else {}),
    )
    assert result.success and "Further starts" in result.message
    return result.x / units


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_answer_does_not_depend_on_units_or_the_box(name, change):
    seed = 10 * list(PROBLEMS).index(name) + list(CHANGES).index(change)
    x = solve_changed(name, seed, **CHANGES[change](np.random.default_rng(seed)))
    assert x == pytest.approx(PROBLEMS[name][2], abs=2e-3 if "shift" in change else 1e-5)


# Stopping


@pytest.mark.parametrize(
    "objective",
    [lambda x: ripples(x) + 1e11, lambda x: 1e30 if x[0] < x[1] + 3 else ripples(x)],
    ids=["offset", "penalty"],
)
def test_a_large_constant_does_not_make_local_minima_agree(objective):
    result = minimize(objective, SQUARE)
    assert ripples(result.x) < 1e-3 and AGREEMENT[0] not in result.message


def test_a_steep_penalty_at_the_best_point_does_not_make_them_agree():
    def objective(x):
        return 1 + ripples(x) + 1e12 * abs(x[0] - AIM[0])

    result = minimize(objective, SQUARE, callback=lambda best: best.nfev > 2000)
    assert AGREEMENT[0] not in result.message


def test_a_small_hole_in_a_plateau_is_found():
    result = minimize(lambda x: min(bowl(x), 0.01), SQUARE, callback=below(1e-8))
    assert result.fun < 1e-8


@pytest.mark.parametrize("whole", [False, True])
def test_a_plateau_is_no_success(whole):
    result = minimize(lambda x: 1e10, [(0, 1e6)] * 2, integrality=whole, max_evaluations=1500)
    assert result.feasible and not result.success and "plateau" in result.message


def test_a_flat_minimum_is_not_called_agreement():
    result = minimize(lambda x: max(bowl(x), 0.1), SQUARE)
    assert result.fun == 0.1 and result.success
    assert "cannot tell" in result.message and not claims_agreement(result)


def test_a_run_that_is_cut_short_says_that_it_cannot_tell():
    result = minimize(ripples, SQUARE, max_evaluations=400, stop_early=True)
    assert "cannot tell" in result.message and not claims_agreement(result)


# Wide and open bounds


@pytest.mark.parametrize("x0", [None, [0, 0], [3e12, 1e-9]])
def test_open_bounds(x0):
    result = minimize(bowl, [(2, None), (-np.inf, np.inf)], x0=x0 and np.add(x0, [2, 0]))
    assert result.success and result.x == pytest.approx([2, -2], abs=1e-5)


def test_x0_gives_the_sizes_of_the_variables():
    units = np.array([1e-14, 1e14])
    result = minimize(lambda x: rosen(x / units), x0=-1.2 * units, max_evaluations=400)
    assert result.x / units == pytest.approx([1, 1], abs=1e-3)


@pytest.mark.parametrize(("rate", "limit"), [(3e-7, 10), (2e-9, 5), (20, 1e9), (5e4, None)])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_range_is_searched_over_all_its_decades(rate, limit, seed):
    times = np.linspace(0, 4 / rate, 9)

    def misfit(p):
        return np.sum((p[0] * np.exp(-p[1] * times) - 2 * np.exp(-rate * times)) ** 2)

    result = minimize(misfit, [(0, limit)] * 2, seed=seed, callback=below(1e-10))
    assert result.x == pytest.approx([2, rate], rel=1e-3) and result.nfev < 2000


@pytest.mark.parametrize("objective", [lambda x: -x[0], lambda x: -math.log(x[0])])
def test_an_objective_without_a_minimum_is_no_success(objective):
    result = minimize(objective, [(1, None)])
    assert result.feasible and not result.success and "open bound" in result.message


# Waste


@pytest.mark.parametrize("kind", ["single precision", "noise"])
def test_an_imprecise_problem_stops_by_itself(kind):
    rng = np.random.default_rng(0)
    spoil = np.float32 if kind == "single precision" else lambda v: v + 1e-7 * rng.normal()
    result = minimize(
        lambda x: spoil(bowl(x)),
        SQUARE,
        equalities=lambda x: float(spoil(x.sum())) - 0.7,
        callback=lambda best: best.nfev > 8000,
    )
    assert result.success and "Further starts" in result.message
    assert bowl(result.x) == pytest.approx(0.72, abs=1e-5) and result.maxcv < 2e-6


@pytest.mark.parametrize(("top", "budget"), [(3, None), (11, 5000), (60, None)])
def test_no_point_of_a_small_grid_is_evaluated_twice(top, budget):
    spy = Spy(ripples, [(0, top)] * 2)
    result = minimize(spy.problem, integrality=True, max_evaluations=budget)
    assert len(np.unique(spy.points, axis=0)) == len(spy.points) == result.nfev
    assert result.fun == ripples(np.array([1, 0]))
    assert ("Every point" in result.message) == (result.nfev == (top + 1) ** 2) == (top < 60)
