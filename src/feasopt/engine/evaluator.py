"""Evaluating the points that a search in Python asks for, one at a time or as a matrix.

One call of compiled code checks a point and evaluates it, since numpy would take longer over the
check than the problem takes over the point.
"""

import math
import mmap
import os
import threading
from typing import Any, NoReturn, Self
from weakref import WeakSet

import numba
import numpy as np
from numpy.typing import ArrayLike

from feasopt.compiling.jit import Array, Floats, inline, kernel
from feasopt.engine import readout
from feasopt.engine import run as state
from feasopt.engine.driver import Driver, RunOver
from feasopt.input_errors import InputError

ROWS_PER_CALL = 256  # Python notices Ctrl-C only between two calls of compiled code

# What became of a point.
EVALUATED = 0
NEEDS_DRIVER = 1  # it was evaluated, and then a function had failed or the callback was due
OUTSIDE_BOX = 2
RUN_IS_OVER = 3

ONE_PROCESS_ONLY = (
    "another process cannot count evaluations for this run. Call run.evaluate in the process that "
    "runs search, with a matrix for many points; the workflow already gives each core a run"
)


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


class RunOverInThread(RunOver, Exception):
    """Ends a search from another thread. A `ThreadPool` hangs on what is not an `Exception`."""


class PartOfRun:
    """An object that is its own copy, so that every copy counts on the same run."""

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        raise InputError(f"the run cannot be pickled, since {ONE_PROCESS_ONLY}")


class Evaluator(PartOfRun):
    """Evaluates points for a driver's run, and refuses those outside the problem's box.

    Threads take turns, since the run has room for the values of one point. A forked process has
    only a copy of the count, and is refused. As a context manager, it spans the search.
    """

    def __init__(self, driver: Driver) -> None:
        self._driver, self._runs = driver, driver.runs
        self._box = np.array([driver.problem.lower, driver.problem.upper])
        self._point_shape = driver.problem.lower.shape
        # Compiled for these types alone, it spares each call numba's look at its arguments.
        types = tuple(map(numba.typeof, (self._runs, self._box, self._box[0])))
        self._evaluate_point = _evaluate_point.compile(types)  # type: ignore[attr-defined]
        self._turn, self._thread = threading.RLock(), threading.get_ident()
        self._is_in_fork = False
        self._fork_was_refused = mmap.mmap(-1, 1)  # a byte that forked processes share with this

    def __enter__(self) -> Self:
        _in_use.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        """Stop any thread that the search has left running, and fail if a fork was refused."""
        _in_use.discard(self)
        with self._turn:
            self._driver.run["budget"] = self._driver.run["evaluations"]
        if self._fork_was_refused[0]:
            raise InputError(f"the search evaluated in a forked process, but {ONE_PROCESS_ONLY}")

    def evaluate(self, x: ArrayLike) -> tuple[float, float] | tuple[Floats, Floats]:
        """Return the objective and the violation of a point, or an array of each for a matrix.

        A matrix has a point in each row, and counts as its rows evaluated in turn. The first point
        beyond the budget ends the search.
        """
        points, turn = np.array(x, np.float64, order="C"), self._turn
        turn.acquire()  # which takes half as long as `with`
        try:
            if points.shape == self._point_shape:
                f, violation, status = self._evaluate_point(self._runs, self._box, points)
                if status != EVALUATED:
                    self._attend_to(status, points)
                return f, violation
            self._check_matrix(points)
            return self._evaluate_matrix(points)
        finally:
            turn.release()

    def evaluate_full(self, x: ArrayLike) -> tuple[Any, Floats, Floats]:
        """Return the objective, the inequalities and the equalities, as `Problem.evaluate` does.

        It counts as `evaluate` does. For a matrix, each of the three has a row per point.
        """
        points, run = np.array(x, np.float64), self._driver.run
        with self._turn:
            if points.shape == self._point_shape:
                self.evaluate(points)
                return run["f"].item(0), *self._driver.constraints()
            self._check_matrix(points)
            rows = [self.evaluate_full(point) for point in points]
            f, g, h = (np.array([row[k] for row in rows]) for k in range(3))
            inequalities, equalities = readout.counts(run)
            return f, g.reshape(len(rows), inequalities), h.reshape(len(rows), equalities)

    def _check_matrix(self, points: Floats) -> None:
        """End the search if its budget is spent, and refuse what is no matrix of points."""
        if self._driver.remaining <= 0:
            self._end_search()
        if points.shape[1:] != self._point_shape:
            raise InputError(
                f"the search asked for an array of shape {points.shape}, which is not a point of "
                f"the box: give {self._point_shape[0]} numbers, or a matrix with so many columns"
            )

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
            self._end_search()
        if status == OUTSIDE_BOX:
            raise InputError(f"the search asked for x = {x}, which is not a point of the box")
        self._driver.after_evaluation()

    def _end_search(self) -> NoReturn:
        """Raise the exception that suits the caller's process and thread."""
        if self._is_in_fork:
            self._fork_was_refused[0] = True
            raise InputError(ONE_PROCESS_ONLY)
        raise RunOver if threading.get_ident() == self._thread else RunOverInThread

    def disable_in_fork(self) -> None:
        """Leave this copy of the run no budget, so that a plain call needs no check of its own."""
        self._is_in_fork, self._driver.run["budget"] = True, 0
        self._turn = threading.RLock()  # a thread that the fork has left behind may hold the old


_in_use: WeakSet[Evaluator] = WeakSet()


def _disable_all_in_fork() -> None:
    for evaluator in _in_use:
        evaluator.disable_in_fork()


if hasattr(os, "register_at_fork"):  # Windows cannot fork
    os.register_at_fork(after_in_child=_disable_all_in_fork)
