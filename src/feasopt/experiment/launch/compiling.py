"""Filling numba's disk cache ahead of the runs, one source file at a time.

numba compiles under one lock, so the threads of one process can only take turns at it.
"""

import sys
from contextlib import suppress
from pathlib import Path

import numba

from feasopt import algorithms, problems
from feasopt.compiling.fingerprint import PACKAGE, digest, source_digest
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


def _note(unit: str) -> Path | None:
    """In the cache, if there is one. If the code has gone and this has not, a run compiles it."""
    folder = rho._count.stats.cache_path  # type: ignore[attr-defined]
    tools = digest(source_digest(rho.__file__), numba.__version__, sys.implementation.cache_tag)
    return folder and Path(folder, f"{unit}-{tools}")


def is_due(unit: str) -> bool:
    return (note := _note(unit)) is not None and not note.exists()


def fill(name: str, unit: str) -> None:
    warm_up(name)
    with suppress(OSError):
        if note := _note(unit):
            note.touch()
