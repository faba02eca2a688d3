"""Filling numba's disk cache ahead of the runs, one source file at a time.

numba compiles under one lock, so the threads of one process can only take turns at it.
"""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import event

from feasopt import algorithms, problems
from feasopt.compiling.fingerprint import PACKAGE
from feasopt.experiment import rho
from feasopt.experiment.catalogue import AlgorithmEntry, ProblemEntry


def unit(entry: AlgorithmEntry | ProblemEntry) -> str | None:
    """The module that a built-in comes from, with its digest. A user's is never cached."""
    if entry.argument.endswith(".py"):
        return None
    name = entry.argument
    if isinstance(entry, AlgorithmEntry):
        source = Path(entry.algorithm.source).resolve().relative_to(PACKAGE / "algorithms")
        name = source.parts[0].removesuffix(".py")
    return f"{name}-{entry.source_digest}"


def warm_up(names: list[str]) -> None:
    """Compile these built-in problems or algorithms, or load them, by using each briefly."""
    for name in names:
        if name in problems.NAMES:
            rho.count_feasible(problems.get_problem(name), 1, 0.0, 1)
        else:
            algorithm, problem = algorithms.get_algorithm(name), problems.get_problem("g06")
            algorithm.solve(problem, algorithm.settings(problem, {}, 200), 1)


class _NotCached(BaseException):
    """No `Exception`, because numba would catch that and try something else."""


class _Refusal(event.Listener):  # type: ignore[misc]
    """Ends any compilation that the thread which made it begins."""

    def __init__(self) -> None:
        self.thread = threading.current_thread()

    def on_start(self, _: Any) -> None:
        if threading.current_thread() is self.thread:
            raise _NotCached

    def on_end(self, _: Any) -> None:
        pass


def load_if_cached(names: list[str]) -> bool:
    """Whether they were all in the cache. Not for the main thread, which hands its runs on."""
    with suppress(_NotCached), event.install_listener("numba:run_pass", _Refusal()):
        warm_up(names)
        return True
    return False


def cache_is_writable() -> bool:
    return rho._count.stats.cache_path is not None  # type: ignore[attr-defined]
