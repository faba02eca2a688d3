"""The Python side of a run: set it up, carry it out in kernels or point by point, and end it."""

import ctypes
import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import numba
import numpy as np

from feasopt.compiling.jit import Array, Floats, kernel
from feasopt.core.bounds import widened
from feasopt.core.problem import ROLES, Problem
from feasopt.core.result import Result
from feasopt.engine import interrupts, pointers, readout
from feasopt.engine import run as state
from feasopt.input_errors import InputError

T = TypeVar("T")
LONGEST_SILENCE = 100  # evaluations between two calls of a callback


class RunOver(BaseException):
    """Ends a search. Not an `Exception`, so that the search's own handlers let it through."""


@kernel
def _evaluate(runs: Array, x: Floats) -> tuple[float, float]:
    return state.evaluate(runs[0], x)


@kernel
def _admit(run: state.Run, x: Floats, f: float, h: Floats) -> None:
    state.admit(run, x, f, h)


class Driver:
    """Owns the record that compiled code works on, and the pointers in it.

    Attributes:
        run: The record.
        runs: An array that holds only the record, which a kernel receives ten times as fast.
        message: Why the run ended, if the search has more to say than that the budget is spent.
        doubt: A sign that the best point is no minimum, if the search has seen one. It is added to
            the message, and the result is then no success.
        note: What else the message should say, however the run ends.
        drawn: What the search drew or found out.
    """

    def __init__(
        self,
        problem: Problem,
        generator: np.random.SFC64,
        budget: int,
        tolerance: float | tuple[float, ...] | None,
        *,
        seed: int | None = None,
        x0: Floats | None = None,
        callback: Callable[[Result], Any] | None = None,
    ) -> None:
        if numba.config.DISABLE_JIT:
            raise InputError(
                "NUMBA_DISABLE_JIT is set, but the algorithms run only as compiled code. Unset it; "
                "to debug a function of your own, pass it without numba.njit"
            )
        self.problem, self.generator, self.budget, self.x0 = problem, generator, budget, x0
        self.message = self.doubt = self.note = ""
        self.drawn: dict[str, float] = {}
        self._seed, self._callback = seed, callback
        self._error: BaseException | None = None
        self._called_off, self._reported = False, 0
        self._pointers: list[Any] = []
        self._calls_python = callback is not None
        self.runs: Any = np.zeros(1, state.RUN)
        self.run = run = self.runs[0]
        self._evaluations = self.runs["evaluations"]  # a view, which is quicker to read
        run["rng"] = tuple(generator.state["state"]["state"])
        run["budget"], run["next_report"] = budget, state.NEVER
        run["best_f"] = run["best_violation"] = math.inf
        run["best_known"] = problem._best_known_at(tolerance)
        run["violation_always_guides"] = problem._violation_always_guides
        interrupts.enrol(self)
        self._connect_functions()
        self._set_tolerance(0.0 if tolerance is None else tolerance)
        if x0 is not None:
            run["x0"][: x0.size], run["x0_pending"] = x0, True
        if callback is not None:
            run["report"] = self._address(pointers.signal_pointer(self._report, self.stop))
            self._schedule_report()

    def _address(self, pointer: Any) -> int | None:
        """Return the address of a function pointer, which is kept alive as long as the run."""
        self._pointers.append(pointer)
        return ctypes.cast(pointer, ctypes.c_void_p).value

    def _connect_functions(self) -> None:
        """Put a pointer to each of the problem's functions into the record."""
        for which, function in enumerate(self.problem.functions):
            if function is None:
                continue
            pointer = pointers.compiled_pointer_for(self.problem, which)
            if pointer is None:
                self._calls_python = True
                pointer = pointers.python_pointer(self.problem, which, self.stop)
            self.run["functions"][which] = self._address(pointer)
            self.run["counts"][which] = 1 if ROLES[which] == "objective" else state.NOT_YET_KNOWN

    def _set_tolerance(self, tolerance: float | tuple[float, ...]) -> None:
        """Put one tolerance for all equalities, or one for each, into the record."""
        run, has_equalities = self.run, self.problem.functions[state.EQUALITIES] is not None
        room = state.MAX_CONSTRAINTS if has_equalities else 0
        if not isinstance(tolerance, tuple):
            run["tolerances"][:room] = tolerance
        elif len(tolerance) > room:
            raise InputError(f"tolerance has {len(tolerance)} values, more than the equalities")
        else:
            run["tolerances"][: len(tolerance)] = tolerance
            run["counts"][state.EQUALITIES] = len(tolerance)

    # What a search uses.

    @property
    def remaining(self) -> int:
        """Evaluations left; none once the callback has ended the run."""
        return 0 if self._called_off else self.budget - self._evaluations.item()

    def execute(self, search: Callable[..., T], *arguments: Any) -> T:
        """Call the kernel `search(run, lower, upper, *arguments)`, and return what it returns."""
        run, problem = self.run, self.problem
        problem._require_box("sampling")
        box = widened(problem.lower, problem.upper, problem.integrality)
        call = partial(search, run, *box, *arguments)
        if self._calls_python or not interrupts.must_keep_thread_free():
            returned = interrupts.guarding_callbacks(self, call)
        else:
            returned = interrupts.in_second_thread(self, call)
        self._raise_if_failed()
        return returned

    def evaluate(self, x: Floats) -> tuple[float, float]:
        """Return the objective and violation at a point of the box, or raise `RunOver`."""
        if self.remaining <= 0:
            raise RunOver
        outcome = _evaluate(self.runs, x)
        self.after_evaluation()
        return outcome

    def after_evaluation(self) -> None:
        """Raise the error that has stopped the run, if any, and call the callback if it is due."""
        self._raise_if_failed()
        if self.run["evaluations"] >= self.run["next_report"]:
            self._report()

    def admit(self, x: Floats, f: float, h: Floats) -> None:
        """Count an evaluated point as feasible: it breaks only equalities, and only by rounding."""
        _admit(self.run, x, f, h)

    def constraints(self) -> tuple[Floats, Floats]:
        """Return the inequalities and the equalities at the point just evaluated."""
        m, k = readout.counts(self.run)
        return self.run["g"][:m].copy(), self.run["h"][:k].copy()

    # How a run ends.

    def conduct(self, search: Callable[[], None]) -> Result:
        """Call `search`, which uses this driver, and return the run's result.

        If an exception ends the run, its attribute `best_so_far` is set to the result until then.
        """
        try:
            with suppress(RunOver):
                interrupts.guarding_callbacks(self, search)
            self._raise_if_failed()
            result = self._result(self._reason())
            if self._callback is not None and self._reported < result.nfev:
                with suppress(StopIteration):
                    self._callback(result)
            return result
        except BaseException as error:
            self._attach_best(error)
            raise

    def stop(self, error: BaseException) -> None:
        """Make the run raise `error`. Any thread may call this."""
        if self._error is None:
            self._error = error
        self.run["stopped"] = True

    def _raise_if_failed(self) -> None:
        stopped = self.run["stopped"]  # read first: another thread sets it after the error
        if self._error is not None:
            raise self._error
        if stopped and not self._called_off:
            raise readout.fault(self.run, self.problem)

    def _schedule_report(self) -> None:
        interval = min(max(self.budget // 100, 1), LONGEST_SILENCE)
        self.run["next_report"] = self.run["evaluations"] + interval

    def _report(self) -> None:
        """Show the best result so far to the user's callback, which may end the run."""
        if self._callback is None or self.run["stopped"]:
            return
        self._schedule_report()
        self._reported = int(self.run["evaluations"])
        try:
            self._called_off = bool(self._callback(self._result("The run is under way.")))
        except StopIteration:
            self._called_off = True
        if self._called_off:
            self.run["stopped"] = True

    def _reason(self) -> str:
        """Say in a sentence why the run has ended."""
        if self._called_off:
            return "The callback ended the run."
        if self.message:
            return self.message
        if self.remaining > 0:
            return "The search ended with evaluations to spare."
        return f"The budget of {self.budget:,} evaluations is spent."

    def _result(self, reason: str) -> Result:
        known = {"drawn": self.drawn, "seed": self._seed, "_doubted": bool(self.doubt)}
        message = " ".join(filter(None, [reason, self.note, self.doubt]))
        return readout.result(self.run, self.problem, message, **known)

    def _attach_best(self, error: BaseException) -> None:
        reason = f"{type(error).__name__} ended the run."
        best = vars(error)["best_so_far"] = self._result(reason) if self.run["best_at"] else None
        if best is not None and not isinstance(error, InputError):
            with suppress(AttributeError):  # a frozen exception takes no note
                error.add_note(f"This exception's best_so_far is {best}")
