"""Runs that end early."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numba
import pytest

from feasopt import Problem, minimize
from feasopt.engine import interrupts

FOREVER = {"max_evaluations": 10**10}


def test_ctrl_c_arrives_with_the_best_point_so_far():
    seen = []

    def objective(x):
        if len(seen) == 50:
            signal.raise_signal(signal.SIGINT)
        seen.append(x[0])
        return x[0]

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            minimize(objective, [(0, 1)], "chde", **FOREVER)
    finally:
        signal.signal(signal.SIGINT, previous)
    best = caught.value.best_so_far
    assert best.fun == best.x[0] == min(seen) and "KeyboardInterrupt" in best.message


@dataclass(frozen=True)
class FrozenError(Exception):
    pass


@pytest.mark.parametrize("kind", [StopIteration, SystemExit, FrozenError])
@pytest.mark.parametrize("calls", [0, 5])
def test_an_unusual_exception_arrives_as_itself(kind, calls):
    error, answers = kind(), [1.0] * calls

    def objective(x):
        if not answers:
            raise error
        return answers.pop()

    with pytest.raises(kind) as caught:
        minimize(objective, [(0, 1)], "chde")
    assert caught.value is error
    assert error.best_so_far.fun == 1 if calls else error.best_so_far is None


def test_an_error_in_the_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError) as caught:
        minimize("g04", "chde", callback=lambda best: 1 / 0, **FOREVER)
    assert caught.value.best_so_far.nfev == 100


def test_runs_on_other_threads_can_all_be_stopped():
    started = [threading.Event(), threading.Event()]
    problems = ["g06", Problem(lambda x: x[0], [(0, 1)])]
    with ThreadPoolExecutor(2) as pool:
        runs = [
            pool.submit(minimize, problem, "chde", callback=lambda _, e=event: e.set(), **FOREVER)
            for problem, event in zip(problems, started, strict=True)
        ]
        for event in started:
            event.wait(120)
        interrupts.stop_all_runs()
    assert [type(run.exception()) for run in runs] == [KeyboardInterrupt] * 2
    assert minimize("g06", "chde", max_evaluations=9).nfev == 9


def test_later_runs_can_be_stopped_too(monkeypatch):
    monkeypatch.setattr(interrupts, "_closed", threading.Event())
    interrupts.stop_all_runs(and_later_ones=True)
    with pytest.raises(KeyboardInterrupt):
        minimize("g06", "chde")


def test_running_without_the_compiler_is_refused(monkeypatch):
    minimize("g06", "chde", max_evaluations=1)  # so that no module is imported uncompiled
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    with pytest.raises(ValueError, match="NUMBA_DISABLE_JIT"):
        minimize("g06", "chde")
