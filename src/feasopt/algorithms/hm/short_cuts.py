"""Two quicker ways to a built-in problem's constraints, each compiled for that problem.

They give the same bits as plain calls, which is how any other problem is measured.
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


# `_compile` completes each template below by giving it these as globals.
INEQUALITIES: Any = None
EQUALITIES: Any = None
N = 0


def sweep(table: Floats) -> int:
    """Below each point of a ray, write its values. In one table, the loop vectorises."""
    for k in range(1, table.shape[1]):
        for c, value in enumerate(INEQUALITIES(table[:N, k]) + EQUALITIES(table[:N, k])):
            table[N + c, k] = value
    return 0


def first_equality(x: Floats) -> float:
    """The compiler drops the others. It rules out most random points by itself."""
    return EQUALITIES(x)[0]


@cache
def _compile(template: Any, inequalities: Any, equalities: Any, n: int, shape: Any) -> Any:
    constants = {"INEQUALITIES": inequalities, "EQUALITIES": equalities, "N": n}
    function: Any = inline(FunctionType(template.__code__, globals() | constants))
    sources = [(part.source_digest, part.__name__) for part in (inequalities, equalities)]
    function.source_digest = digest(sources, shape, source_digest(__file__))
    try:
        return compiled_pointer(function, shape, scalar=True)
    except NumbaError:  # a formula returns no tuple of floats
        return None


def address(template: Any, problem: Problem, *columns: int) -> int:
    """For `call_pointer`, with a point or a table so wide; 0 if a constraint is no formula."""
    n, constraints = problem.lower.size, [function or _none for function in problem.functions[1:]]
    if problem.integrality.any() or not all(hasattr(f, "source_digest") for f in constraints):
        return 0
    shape = n + 2 * MAX_CONSTRAINTS * len(columns), *columns
    return ctypes.cast(_compile(template, *constraints, n, shape), ctypes.c_void_p).value or 0
