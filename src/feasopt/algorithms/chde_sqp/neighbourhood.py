"""Scaled variables around a point, with finite differences and Newton steps towards feasibility."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from feasopt.algorithms.chde_sqp.equalities import admit_if_met
from feasopt.algorithms.chde_sqp.points import EPSILON, Evaluator, Point
from feasopt.compiling.jit import Array, Floats

NEWTON_STEPS = 8
ON_BOUND = 1e-9  # scaled units
RESERVE = 20  # evaluations, for those steps and for measuring the noise where they end


class Scales(NamedTuple):
    """Says which variables a local search moves, and how long its steps are."""

    free: Array  # the variables that a local search may move
    lengths: Floats  # the unit of each, and so the length of the search's first step
    steps: Floats  # the finite difference of each
    central: bool  # probe on both sides, which costs double and is exact for a quadratic


class Neighbourhood:
    """Evaluates points for one local search, and keeps the best of them as `best`.

    An equality appears twice among a point's values, once with each sign. `sides` marks both
    entries for each equality that has no band of tolerance.
    """

    def __init__(
        self, evaluate: Evaluator, start: Point, scales: Scales, band: Floats | None = None
    ) -> None:
        """If `band` is given, it replaces the run's tolerances during this search."""
        self.evaluate, self.scales, self._band = evaluate, scales, band
        self.exact = evaluate.exact and band is None
        self.start = self.best = start if band is None else start.within(band)
        self._lower = evaluate.space.lower[scales.free]
        self._upper = evaluate.space.upper[scales.free]
        closed = (evaluate.band if band is None else band) == 0
        self.sides = np.concatenate([np.zeros(1 + start.g.size, bool), closed, closed])

    @property
    def must_finish(self) -> bool:
        """Tell whether another Jacobian might leave too few evaluations to meet the equalities."""
        return self.exact and self.evaluate.driver.remaining < 2 * self.scales.free.size + RESERVE

    def admit_if_met(self, point: Point, allowed: Floats | float = 0.0) -> Point:
        """Return `point`, as a feasible one if its residuals are only rounding or noise."""
        return self._note(admit_if_met(self.evaluate, point, allowed))

    def rounding(self, point: Point, slopes: Floats) -> Floats:
        """Return how much the last bits of the variables can change each function."""
        return abs(slopes) @ (EPSILON * abs(point.x[self.scales.free]) / self.scales.lengths)

    def visit(self, x: Floats) -> Point:
        """Evaluate `x`, and judge it by this search's tolerances."""
        point = self.evaluate(x)
        return self._note(point if self._band is None else point.within(self._band))

    def _note(self, point: Point) -> Point:
        if point.score.beats(self.best.score):
            self.best = point
        return point

    def moved(self, point: Point, step: Floats) -> Point:
        """Evaluate the point that is a scaled `step` from `point`, cut off at the bounds."""
        x, free = point.x.copy(), self.scales.free
        x[free] = (x[free] + step * self.scales.lengths).clip(self._lower, self._upper)
        return self.visit(x)

    def step_between(self, start: Point, end: Point) -> Floats:
        return (end.x - start.x)[self.scales.free] / self.scales.lengths

    def room(self, point: Point) -> Floats:
        """Return the scaled steps to the lower and to the upper bounds, as two rows."""
        box = np.array([self._lower, self._upper])
        return (box - point.x[self.scales.free]) / self.scales.lengths

    def bound_normals(self, point: Point) -> Floats:
        """Return the outward normal of each bound on which `point` lies."""
        (below, above), identity = self.room(point), np.eye(self.scales.free.size)
        return np.vstack([-identity[below > -ON_BOUND], identity[above < ON_BOUND]])

    def jacobian(self, point: Point) -> Floats:
        """Return the scaled gradient of each value as a row, from finite differences.

        Where a bound or an undefined value bars one side of the point, the other side is used.
        """
        scales, defined = self.scales, np.isfinite(point.values)
        slopes = np.full((2, scales.free.size, point.values.size), np.nan)
        for k, j in enumerate(scales.free):
            here = point.x[j]
            step = max(scales.steps[k], 8 * EPSILON * abs(here))
            for side, there in enumerate((here + step, here - step)):
                if self._lower[k] <= there <= self._upper[k]:
                    x = point.x.copy()
                    x[j] = there
                    slopes[side, k] = (self.visit(x).values - point.values) / (there - here)
                    if not scales.central and np.isfinite(slopes[side, k, defined]).all():
                        break
        known = np.isfinite(slopes)
        mean = np.where(known, slopes, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        return mean.T * scales.lengths

    def restored(self, point: Point, jacobian: Floats, clearance: float = 0.0) -> Point:
        """Take Newton steps until no constraint is violated at all, or until they stop helping.

        Each aims further inside than the last, and at least `clearance` finite differences deep.
        """
        scales, units = self.scales, row_lengths(jacobian[1:], point.values[1:])
        normals, sides = jacobian[1:] / units[:, None], self.sides[1:]
        for attempt in range(NEWTON_STEPS):
            excess = point.values[1:] / units
            rounding = self.rounding(point, normals)
            if not point.repairable or (excess <= sides * rounding / 2).all():
                break
            margin = 0.1 * 3**attempt * (excess.max() + 10 * rounding)
            margin += clearance * (abs(normals) @ (scales.steps / scales.lengths))
            # An equality has no inside. It gets some play, as another may all but repeat it.
            play = sides * (1e-6 * abs(excess) + rounding / 4)
            step = self._step_inside(point, normals, excess - play, margin * ~sides)
            if step is None:
                break
            previous, point = point, self.moved(point, step)
            if point.score.violation > 0.5 * previous.score.violation and excess.max() > 1e-9:
                break
        return point

    def _step_inside(
        self, point: Point, normals: Floats, excess: Floats, margin: Floats
    ) -> Floats | None:
        """Return the shortest step that meets the linearised constraints and bounds, or None."""
        (below, above), identity = self.room(point), np.eye(self.scales.free.size)
        rows = np.vstack([normals, -identity, identity])
        for share in (1.0, 1e-3, 0.0):  # a thin band has no room for the whole margin
            step = shortest_step(rows, np.concatenate([excess + share * margin, below, -above]))
            if step is not None:
                return step
        return None


def row_lengths(jacobian: Floats, values: Floats) -> Floats:
    """Return each function's gradient length or, if that is zero, the size of its value."""
    largest = abs(jacobian).max(axis=1)
    lengths = largest * np.linalg.norm(jacobian / largest[:, None], axis=1)
    return np.where(largest > 0, lengths, np.where(np.isfinite(values / values), abs(values), 1))


def non_negative_fit(columns: Floats, target: Floats) -> Floats:
    """Return the least-squares weights that are at least zero, or zeros if scipy finds none."""
    try:
        return nnls(columns, target)[0]
    except (RuntimeError, ValueError):
        return np.zeros(columns.shape[1])


def shortest_step(rows: Floats, excess: Floats) -> Floats | None:
    """Return the shortest d with `rows @ d + excess <= 0`, or None if there is none.

    It is found through the dual problem, which is a non-negative least-squares fit.
    """
    worst = excess.max()
    if not 0 < worst < np.inf:
        return None
    near = excess > -1e4 * worst
    columns = np.vstack([-rows[near].T, excess[near] / worst])
    target = np.append(np.zeros(rows.shape[1]), 1.0)
    residual = columns @ non_negative_fit(columns, target) - target
    if not residual[-1] < -1e-12 or not residual[:-1].any():
        return None
    return -residual[:-1] / residual[-1] * worst
