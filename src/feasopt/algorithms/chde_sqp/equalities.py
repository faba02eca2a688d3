"""How closely equalities can be met without a tolerance, judging by their own scale and precision.

The driver then judges with a band of zero. A point whose residuals are no more than the rounding
or noise measured at that very point is admitted as feasible.
"""

import numpy as np

from feasopt.algorithms.chde_sqp.noise import measure_noise
from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.algorithms.chde_sqp.space import FAR
from feasopt.compiling.jit import Array, Floats

SPACINGS = (1e-9, 1e-7, 1e-5)  # of a line; wider ones would take a staircase's steps for noise
DEVIATIONS = 8.0  # of the noise
LOOSEST = 1e-4  # no larger residual is negligible ...
NEGLIGIBLE = 1e-3  # ... nor a larger share of the equality's terms
LEAST_HIDDEN = 1e-9  # terms, so that a constant such as 0.1 + 0.2 − 0.3 counts as zero


def admit_if_met(evaluate: Evaluator, point: Point, allowed: Floats | float = 0.0) -> Point:
    """Return `point`, as a feasible one if nothing but rounding or noise keeps it from being so."""
    met = point.repairable and meets(evaluate, point, evaluate.band, allowed)
    return evaluate.admit(point) if met else point


def meets(evaluate: Evaluator, point: Point, band: Floats, allowed: Floats | float = 0.0) -> bool:
    """Tell whether `point` is feasible within `band`, apart from rounding or noise.

    `allowed` is a residual for each equality that the caller already knows to be rounding.
    """
    if point.score.f == np.inf or (point.g > 0).any():
        return False
    missed = abs(point.h) > band
    return bool((abs(point.h) <= _rounding(evaluate, point, missed, allowed))[missed].all())


def negligible(evaluate: Evaluator, point: Point, sizes: Floats) -> Floats:
    """Return the largest residuals that are negligible at `point`, for variables of these sizes.

    A variable's term is its size times its slope, over a step long enough to clear a kink. An
    equality without a slope hides its terms, so the fixed variables and the others' terms stand in.
    """
    space, slopes = evaluate.space, np.zeros((point.x.size, point.h.size))
    steps = np.where(space.whole, 1, 0.01 * space.own_sizes(point.x))
    steps = np.where(point.x + steps <= space.upper, steps, -steps)
    for j in np.flatnonzero(space.width):
        moved = evaluate(space.inside(point.x + steps * (np.arange(steps.size) == j)))
        slopes[j] = np.nan_to_num(abs((moved.h - point.h) / steps[j]), posinf=0)
    seen = sizes @ slopes
    hidden = np.append(seen, abs(point.x[space.width == 0])).max(initial=LEAST_HIDDEN)
    terms = np.where(slopes.any(axis=0), seen, hidden)
    return np.maximum(np.minimum(NEGLIGIBLE * terms, LOOSEST), evaluate.band)


def search_band(evaluate: Evaluator, point: Point) -> Floats:
    """Return tolerances for the equalities that leave a search room to move around `point`."""
    rounding = _rounding(evaluate, point, np.ones(point.h.size, bool))
    return np.maximum(negligible(evaluate, point, evaluate.space.own_sizes(point.x)), rounding)


def _rounding(
    evaluate: Evaluator, point: Point, wanted: Array, allowed: Floats | float = 0.0
) -> Floats:
    """Return the residual that rounding or noise can explain, for each `wanted` equality.

    Far from zero, rounding could hide a contradiction. There the result is capped at a small share
    of the values that the equality takes near zero.
    """
    space, rows = evaluate.space, np.append(np.zeros(point.values.size - wanted.size, bool), wanted)
    noise = measure_noise(evaluate, point, rows, SPACINGS).noise[rows.size - wanted.size :]
    rounding = np.fmax(DEVIATIONS * noise, np.minimum(allowed, LOOSEST))
    if (abs(point.x) / FAR <= space.unit).all():
        return rounding
    near_zero = (space.inside(space.unit_window().sample(evaluate.rng)) for _ in range(3))
    return np.fmin(rounding, 1e-3 * np.fmax.reduce([abs(evaluate(x).h) for x in near_zero]))
