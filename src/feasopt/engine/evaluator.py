"""Evaluating the points that a search in Python asks for, one at a time or as a matrix.

One call of compiled code checks a point and evaluates it, since numpy would take longer over the
check than the problem takes over the point.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from feasopt.compiling.jit import Array, Floats, inline, kernel
from feasopt.engine import run as state
from feasopt.engine.driver import Driver, RunOver
from feasopt.input_errors import InputError

ROWS_PER_CALL = 256  # Python notices Ctrl-C only between two calls of compiled code

# What became of a point.
EVALUATED = 0
NEEDS_DRIVER = 1  # it was evaluated, and then a function had failed or the callback was due
OUTSIDE_BOX = 2
RUN_IS_OVER = 3


@inline
def _evaluate(run: state.Run, box: Floats, x: Floats) -> tuple[float, float, int]:
    """Return the objective, the violation, and what became of the point."""
    if run.evaluations >= run.budget or run.stopped:
        return math.nan, math.nan, RUN_IS_OVER
    for j in range(x.size):
        if not box[0, j] <= x[j] <= box[1, j]:
            return math.nan, math.nan, OUTSIDE_BOX
    f, violation = state.evaluate(run, x)
    if run.stopped or run.evaluations >= run.next_report:
        return f, violation, NEEDS_DRIVER
    return f, violation, EVALUATED


@kernel
def _evaluate_point(runs: Array, box: Floats, x: Floats) -> tuple[float, float, int]:
    return _evaluate(runs[0], box, x)


@kernel
def _evaluate_rows(
    runs: Array, box: Floats, rows: Floats, first: int, values: Floats
) -> tuple[int, int]:
    """Fill `values` from row `first` on. Return the last row tried, and what became of it."""
    last = min(first + ROWS_PER_CALL, len(rows)) - 1
    for i in range(first, last + 1):
        values[0, i], values[1, i], status = _evaluate(runs[0], box, rows[i])
        if status != EVALUATED:
            return i, status
    return last, EVALUATED


class Evaluator:
    """Evaluates points for a driver's run, and refuses those outside the problem's box."""

    def __init__(self, driver: Driver) -> None:
        self._driver, self._runs = driver, driver.runs
        self._box = np.array([driver.problem.lower, driver.problem.upper])
        self._point_shape = driver.problem.lower.shape

    def evaluate(self, x: ArrayLike) -> tuple[float, float] | tuple[Floats, Floats]:
        """Return the objective and the violation of a point, or an array of each for a matrix.

        A matrix has a point in each row, and counts as its rows evaluated in turn. The first point
        beyond the budget ends the search.
        """
        points = np.array(x, np.float64, order="C")
        if points.shape == self._point_shape:
            f, violation, status = _evaluate_point(self._runs, self._box, points)
            if status != EVALUATED:
                self._attend_to(status, points)
            return f, violation
        if self._driver.remaining <= 0:
            raise RunOver
        if points.shape[1:] != self._point_shape:
            raise InputError(
                f"the search asked for an array of shape {points.shape}, which is not a point of "
                f"the box: give {self._point_shape[0]} numbers, or a matrix with so many columns"
            )
        return self._evaluate_matrix(points)

    def _evaluate_matrix(self, rows: Floats) -> tuple[Floats, Floats]:
        values, first = np.empty((2, len(rows))), 0
        while first < len(rows):
            last, status = _evaluate_rows(self._runs, self._box, rows, first, values)
            if status != EVALUATED:
                self._attend_to(status, rows[last])
            first = last + 1
        return values[0], values[1]

    def _attend_to(self, status: int, x: Floats) -> None:
        """End the search, refuse the point, or let the driver see to an error or the callback."""
        if status == RUN_IS_OVER:
            raise RunOver
        if status == OUTSIDE_BOX:
            raise InputError(f"the search asked for x = {x}, which is not a point of the box")
        self._driver.after_evaluation()
