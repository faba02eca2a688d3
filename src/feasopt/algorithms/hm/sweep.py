"""A built-in problem's constraints at all places of a ray, in one loop that vectorises.

It gives the same bits as a call per place, which is how any other problem is measured.
"""

import ctypes
from functools import cache
from types import FunctionType
from typing import Any

from numba.core.errors import NumbaError

from feasopt.compiling.fingerprint import digest, source_digest
from feasopt.compiling.jit import Floats, formula, inline
from feasopt.core.problem import Problem
from feasopt.engine.pointers import compiled_pointer
from feasopt.engine.run import MAX_CONSTRAINTS


@formula
def _none(x: Floats) -> tuple[()]:
    return ()


# A template, which `_compile` completes by giving it these as globals.
INEQUALITIES: Any = None
EQUALITIES: Any = None
N = 0


def _sweep(table: Floats) -> int:
    """Below each point, write its values. In one table, LLVM can tell that they do not overlap."""
    for k in range(1, table.shape[1]):
        for c, value in enumerate(INEQUALITIES(table[:N, k]) + EQUALITIES(table[:N, k])):
            table[N + c, k] = value
    return 0


@cache
def _compile(inequalities: Any, equalities: Any, n: int, pieces: int) -> Any:
    constants = {"INEQUALITIES": inequalities, "EQUALITIES": equalities, "N": n}
    sweep: Any = inline(FunctionType(_sweep.__code__, globals() | constants))
    sources = [(part.source_digest, part.__name__) for part in (inequalities, equalities)]
    sweep.source_digest = digest(sources, n, pieces, source_digest(__file__))
    try:
        return compiled_pointer(sweep, (n + 2 * MAX_CONSTRAINTS, pieces + 1), scalar=True)
    except NumbaError:  # a formula returns no tuple of floats
        return None


def sweep_address(problem: Problem, pieces: int) -> int:
    """For `call_pointer`; 0 unless the constraints are formulas."""
    constraints = [function or _none for function in problem.functions[1:]]
    if problem.integrality.any() or not all(hasattr(f, "source_digest") for f in constraints):
        return 0
    sweep = _compile(*constraints, problem.lower.size, pieces)
    return ctypes.cast(sweep, ctypes.c_void_p).value or 0
