"""The surroundings of a point in scaled variables: slopes, and the way back to feasibility."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.jit import Array, Floats

EPSILON = np.finfo(np.float64).eps
NEWTON_STEPS = 8


@dataclass(frozen=True)
class Scales:
    """How a local search measures.

    Attributes:
        free: The variables that it may move.
        lengths: The unit of each, and so the length of the search's first step.
        steps: The finite difference of each.
        central: Probe on both sides, which costs double and is exact for a quadratic.
    """

    free: Array
    lengths: Floats
    steps: Floats
    central: bool


class Chart:
    """Every evaluation of one local search passes through here, and `best` is the best of them."""

    def __init__(self, evaluate: Evaluator, start: Point, scales: Scales) -> None:
        self._evaluate, self.scales, self.best = evaluate, scales, start
        self._lower = evaluate.problem.lower[scales.free]
        self._upper = evaluate.problem.upper[scales.free]

    def _visit(self, x: Floats) -> Point:
        point = self._evaluate(x)
        if point.score.beats(self.best.score):
            self.best = point
        return point

    def moved(self, point: Point, step: Floats) -> Point:
        x, free = point.x.copy(), self.scales.free
        x[free] = (x[free] + step * self.scales.lengths).clip(self._lower, self._upper)
        return self._visit(x)

    def step_between(self, start: Point, end: Point) -> Floats:
        return (end.x - start.x)[self.scales.free] / self.scales.lengths

    def room(self, point: Point) -> Floats:
        """In two rows, the steps that lead to the lower and to the upper bounds."""
        box = np.array([self._lower, self._upper])
        return (box - point.x[self.scales.free]) / self.scales.lengths

    def jacobian(self, point: Point) -> Floats:
        """A row per value. Where a bound or an undefined value bars one side, the other serves."""
        scales, defined = self.scales, np.isfinite(point.values)
        slopes = np.full((2, scales.free.size, point.values.size), np.nan)
        for k, j in enumerate(scales.free):
            here = point.x[j]
            step = max(scales.steps[k], 8 * EPSILON * abs(here))
            for side, there in enumerate((here + step, here - step)):
                if self._lower[k] <= there <= self._upper[k]:
                    x = point.x.copy()
                    x[j] = there
                    slopes[side, k] = (self._visit(x).values - point.values) / (there - here)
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
        normals, identity = jacobian[1:] / units[:, None], np.eye(scales.free.size)
        for attempt in range(NEWTON_STEPS):
            if not point.repairable:
                break
            excess, (below, above) = point.values[1:] / units, self.room(point)
            rounding = abs(normals) @ (EPSILON * abs(point.x[scales.free]) / scales.lengths)
            margin = 0.1 * 3**attempt * (excess.max() + 10 * rounding)
            margin += clearance * (abs(normals) @ (scales.steps / scales.lengths))
            rows = np.vstack([normals, -identity, identity])
            for share in (1.0, 1e-3, 0.0):  # a thin band has no room for the whole margin
                step = shortest_step(rows, np.concatenate([excess + share * margin, below, -above]))
                if step is not None:
                    break
            else:
                break
            previous, point = point, self.moved(point, step)
            if point.score.violation > 0.5 * previous.score.violation and excess.max() > 1e-9:
                break
        return point


def row_lengths(jacobian: Floats, values: Floats) -> Floats:
    """What to divide each function by for a gradient of length one; if it has none, its value."""
    largest = abs(jacobian).max(axis=1)
    lengths = largest * np.linalg.norm(jacobian / largest[:, None], axis=1)
    return np.where(largest > 0, lengths, np.where(np.isfinite(values / values), abs(values), 1))


def non_negative_fit(columns: Floats, target: Floats) -> Floats:
    """Least squares with weights of at least zero; all zero if scipy finds none."""
    try:
        return nnls(columns, target)[0]
    except (RuntimeError, ValueError):
        return np.zeros(columns.shape[1])


def shortest_step(rows: Floats, excess: Floats) -> Floats | None:
    """The shortest d with `rows @ d + excess <= 0`, found through its dual, or None."""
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
