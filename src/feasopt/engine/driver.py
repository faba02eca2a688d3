"""The Python side of a run: set it up, let it be interrupted, and read out its result."""

import ctypes
import math
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from types import FrameType
from typing import Any, TypeVar

import numpy as np

from feasopt.checks import InputError
from feasopt.core.problem import ROLES, Problem
from feasopt.core.result import Result
from feasopt.engine import pointers
from feasopt.engine import run as state

T = TypeVar("T")


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class Driver:
    """Owns the record that compiled code works on, and the pointers in it."""

    def __init__(
        self, problem: Problem, generator: np.random.SFC64, budget: int, tolerance: float
    ) -> None:
        self.problem = problem
        self._error: BaseException | None = None
        self._pointers = []
        self._calls_python = False
        self.run: Any = np.zeros(1, state.RUN)[0]
        run = self.run
        run["rng"] = tuple(generator.state["state"]["state"])
        run["budget"], run["tolerance"] = budget, tolerance
        run["best_f"] = run["best_violation"] = math.inf
        run["best_known"] = problem._best_known_at(tolerance)
        for which, function in enumerate(problem.functions):
            if function is None:
                continue
            scalar, n = which == state.OBJECTIVE, problem.lower.size
            pointer = pointers.compiled_pointer(function, n, scalar)
            if pointer is None:
                self._calls_python = True
                pointer = pointers.python_pointer(function, n, ROLES[which], self._stop)
            self._pointers.append(pointer)
            run["functions"][which] = ctypes.cast(pointer, ctypes.c_void_p).value
            run["counts"][which] = 1 if scalar else state.NOT_YET_KNOWN

    def _stop(self, error: BaseException) -> None:
        self._error = self._error or error
        self.run["stopped"] = True

    def execute(self, search: Callable[..., T], *arguments: Any) -> T:
        """Call the kernel `search(run, lower, upper, *arguments)` so that Ctrl-C ends it."""
        box = self.problem.lower.copy(), self.problem.upper.copy()
        call = partial(search, self.run, *box, *arguments)
        if self._calls_python or not _on_main_thread():
            returned = self.guard_callbacks(call)
        else:
            returned = self._in_worker_thread(call)
        self.raise_if_stopped()
        return returned

    def _in_worker_thread(self, call: Callable[[], T]) -> T:
        """Python handles signals on the main thread only, so keep that one free."""
        with ThreadPoolExecutor(1) as pool:
            try:
                future = pool.submit(call)
                while wait([future], timeout=0.1).not_done:
                    pass
            except BaseException:
                self.run["stopped"] = True
                raise
        return future.result()

    def guard_callbacks(self, call: Callable[[], T]) -> T:
        """Keep a Ctrl-C that lands in a callback, outside its `try`, from being dropped by C."""
        previous = signal.getsignal(signal.SIGINT)
        if not callable(previous) or not _on_main_thread():
            return call()

        def on_interrupt(number: int, frame: FrameType | None) -> None:
            try:
                previous(number, frame)
            except BaseException as error:
                self._stop(error)
                if frame is None or frame.f_code.co_filename != pointers.__file__:
                    raise

        signal.signal(signal.SIGINT, on_interrupt)
        try:
            return call()
        finally:
            signal.signal(signal.SIGINT, previous)

    def raise_if_stopped(self) -> None:
        run = self.run
        if self._error is not None:
            raise self._error
        if not run["stopped"]:
            return
        which, count = run["failed_function"], run["failed_count"]
        x = run["failed_x"][: self.problem.lower.size].copy()
        if count == state.RAISED:
            self.problem.evaluate(x)  # compiled code lost the exception: provoke it again
            raise RuntimeError(f"{ROLES[which]} raised at x = {x}, but not when called again")
        if which == state.OBJECTIVE:
            raise InputError(f"objective must return one number, but returned {count}")
        if count > state.MAX_CONSTRAINTS:
            limit = state.MAX_CONSTRAINTS
            raise InputError(f"{ROLES[which]} returned {count} values; the limit is {limit}")
        raise InputError(
            f"the number of constraints changed: {ROLES[which]} returned "
            f"{run['counts'][which]} at first, then {count} at x = {x}"
        )

    def result(self, drawn: dict[str, float]) -> Result:
        run = self.run
        fun, violation = float(run["best_f"]), float(run["best_violation"])
        nfev, passed = int(run["evaluations"]), run["checkpoints_passed"]
        trace = dict(zip(state.CHECKPOINTS.tolist(), run["trace"][:passed].tolist(), strict=False))
        for checkpoint in [*state.CHECKPOINTS[passed:].tolist(), nfev]:
            if checkpoint <= nfev:
                trace[checkpoint] = fun if violation == 0 else math.inf
        hits = run["hits"][: run["targets_hit"]].tolist()
        return Result(
            x=run["best_x"][: self.problem.lower.size].copy(),
            fun=fun,
            violation=violation,
            nfev=nfev,
            constraint_calls=int(run["constraint_calls"]),
            drawn=drawn,
            trace=trace,
            hits=dict(zip(state.TARGET_ERRORS.tolist(), hits, strict=False)),
        )
