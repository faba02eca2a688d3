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


def warm_up(name: str) -> None:
    """Compile a built-in problem or algorithm, or load it, by using it briefly."""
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


def is_due(name: str) -> bool:
    """Whether there is a cache, and it lacks this. Not for the main thread, which hands runs on."""
    if rho._count.stats.cache_path is None:  # type: ignore[attr-defined]
        return False
    with suppress(_NotCached), event.install_listener("numba:run_pass", _Refusal()):
        warm_up(name)
        return False
    return True
