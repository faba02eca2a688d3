"""Filling numba's disk cache ahead of the runs, in worker processes.

numba compiles under one lock, so the threads of one process can only take turns at it. A *unit* is
what one job compiles: the module of a built-in problem or algorithm, named with its digest.
"""

import sys
from contextlib import suppress
from pathlib import Path

import numba

from feasopt import algorithms, problems
from feasopt.compiling.fingerprint import PACKAGE, digest, source_digest
from feasopt.experiment import rho
from feasopt.experiment.catalogue import AlgorithmEntry, ProblemEntry


def unit_of(entry: AlgorithmEntry | ProblemEntry) -> str | None:
    """Name the unit that holds a built-in's code. A user's file has none, as it is not cached."""
    if entry.file:
        return None
    name = entry.argument
    if isinstance(entry, AlgorithmEntry):
        source = Path(entry.algorithm.source).resolve().relative_to(PACKAGE / "algorithms")
        name = source.parts[0].removesuffix(".py")
    return f"{name}-{entry.source_digest}"


def warm_up(name: str) -> None:
    """Compile a built-in problem or algorithm, or load it, by using it briefly."""
    if name in problems.ALL_NAMES:
        rho.count_feasible(problems.get_problem(name), 1, 0.0, 1)
    else:
        algorithm, problem = algorithms.get_algorithm(name), problems.get_problem("g06")
        algorithm.solve(problem, algorithm.settings(problem, {}, 200), 1)


def marker_path(unit: str) -> Path | None:
    """Return the file that marks this unit as compiled, or None if numba has no cache.

    The marker may outlive the cached code. The first run then compiles that code itself.
    """
    folder = rho._count.stats.cache_path  # type: ignore[attr-defined]
    tools = digest(source_digest(rho.__file__), numba.__version__, sys.implementation.cache_tag)
    return folder and Path(folder, f"{unit}-{tools}")


def needs_compiling(unit: str) -> bool:
    """Whether there is a cache, and this unit has not yet been compiled into it."""
    return (marker := marker_path(unit)) is not None and not marker.exists()


def compile_unit(name: str, unit: str) -> None:
    """Compile the built-in of this name into the cache, and mark its unit as compiled."""
    warm_up(name)
    with suppress(OSError):
        if marker := marker_path(unit):
            marker.touch()
