"""Degenerate points, where the active constraints depend on each other.

Flows and stocks that end at zero are typical. The equalities may then leave the inequalities no
interior for Newton steps to aim at, and an equality whose variables are all zero has no rounding of
its own within which to count as met.
"""

import numpy as np

from feasopt.algorithms.chde_sqp.neighbourhood import (
    NEWTON_STEPS,
    Neighbourhood,
    non_negative_fit,
    row_lengths,
    shortest_step,
)
from feasopt.algorithms.chde_sqp.points import Point
from feasopt.algorithms.chde_sqp.slsqp import INDEPENDENT
from feasopt.compiling.jit import Array, Floats

TOUCHING = 1e-7  # scaled units; a constraint that is no further from a point is active there
DAMPING = 1e-5  # of multipliers: huge ones could cancel any gradient with errors in the slopes
STATIONARY = 1e-3  # the share of the objective's gradient that may remain at a minimum
NEARLY_ZERO = (1e-20, 1e-7)  # of a variable's unit: what is set to zero at first, and at last
SLOPE_ERROR = 1e-4  # the share by which a finite difference is allowed to be wrong
# What Newton steps aim at, strictest first: how many times its rounding an equality may be from
# zero, and whether the inequalities must be met with a margin.
AIMS = ((2.0, True), (30.0, True), (500.0, True), (500.0, False))


def is_blocked(neighbourhood: Neighbourhood, point: Point, jacobian: Floats) -> bool:
    """Tell whether `point` is degenerate, and also infeasible or not a minimum."""
    units = row_lengths(jacobian, point.values)
    gradient, normals = jacobian[0] / units[0], jacobian[1:] / units[1:, None]
    if not (np.isfinite(gradient).all() and np.isfinite(normals).all()):
        return False
    sides, active = neighbourhood.sides[1:], point.values[1:] / units[1:] > -TOUCHING
    limits = np.vstack([normals[active & ~sides], neighbourhood.bound_normals(point)])
    normals, equalities = np.vstack([limits, normals[sides]]), normals[sides]
    if _rank(normals) == _rank(equalities) + len(limits):
        return False
    if point.score.violation > 0:
        return True
    columns = np.vstack([normals.T, DAMPING * np.eye(len(normals))])
    target = np.append(-gradient, np.zeros(len(normals)))
    return bool(np.linalg.norm(columns @ non_negative_fit(columns, target) - target) > STATIONARY)


def _rank(normals: Floats) -> int:
    return int(np.linalg.matrix_rank(normals, tol=INDEPENDENT)) if normals.size else 0


def repaired(neighbourhood: Neighbourhood, point: Point, jacobian: Floats) -> Point:
    """Return a feasible point close to `point`, or `point` itself if none is found.

    Newton steps bring a variable ever closer to zero without reaching it. So where they fail, the
    variables that are nearly zero are set to zero, and the steps go on with the others.
    """
    free, space = neighbourhood.scales.free, neighbourhood.evaluate.space
    zeros = np.zeros(free.size, bool)
    trial = _newton_steps(neighbourhood, point, jacobian, zeros)
    may_be_zero = (space.lower[free] <= 0) & (space.upper[free] >= 0)
    for share in NEARLY_ZERO:
        sizes = abs(trial.x[free]) / space.unit[free]
        before, zeros = zeros, may_be_zero & (sizes < share * max(sizes.max(), 1))
        untried = trial.repairable and (zeros != before).any()
        if untried and _holds_at_zero(neighbourhood, trial, jacobian, zeros):
            x = trial.x.copy()
            x[free[zeros]] = 0
            trial = _newton_steps(neighbourhood, neighbourhood.visit(x), jacobian, zeros)
    return trial if trial.score.violation == 0 else point


def _holds_at_zero(
    neighbourhood: Neighbourhood, point: Point, jacobian: Floats, zeros: Array
) -> bool:
    """Predict whether the equalities that depend only on `zeros` hold once those variables are 0.

    One that does not has a constant term, which must not be taken for rounding however small it is.
    """
    rows = neighbourhood.sides & jacobian[:, zeros].any(axis=1) & ~jacobian[:, ~zeros].any(axis=1)
    terms = (jacobian[rows] * point.x[neighbourhood.scales.free] / neighbourhood.scales.lengths)[
        :, zeros
    ]
    constants = point.values[rows] - terms.sum(axis=1)
    return bool((constants <= SLOPE_ERROR * abs(terms).sum(axis=1)).all())


def _newton_steps(
    neighbourhood: Neighbourhood, point: Point, jacobian: Floats, held: Array
) -> Point:
    """Step towards the constraints without moving the `held` variables, and return the last point.

    Unlike `Neighbourhood.restored`, this lets the equalities give way by a multiple of their
    rounding, which opens an interior for the inequalities.
    """
    units, sides = row_lengths(jacobian[1:], point.values[1:]), neighbourhood.sides[1:]
    normals, identity = jacobian[1:] / units[:, None], np.eye(int(np.count_nonzero(~held)))
    rows = np.vstack([normals[:, ~held], -identity, identity])
    aims, steps = list(AIMS), 0
    while aims and point.repairable and steps < NEWTON_STEPS:
        play, with_margin = aims[0]
        excess, rounding = point.values[1:] / units, neighbourhood.rounding(point, normals)
        allowed = np.where(sides, 2 * play * rounding, 0)
        unmet = (excess - allowed).max()
        if unmet <= 0:
            return neighbourhood.admit_if_met(point, (allowed * units)[-point.h.size :])
        error = SLOPE_ERROR * unmet
        target = np.where(sides, play * rounding + error, -rounding if with_margin else error)
        below, above = neighbourhood.room(point)[:, ~held]
        shortest = shortest_step(rows, np.concatenate([excess - target, below, -above]))
        if shortest is None:
            del aims[0]
            continue
        step = np.zeros(held.size)
        step[~held] = shortest
        point, steps = neighbourhood.moved(point, step), steps + 1
    return point
