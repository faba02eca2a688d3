"""A constrained minimisation problem."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from feasopt.checks import InputError
from feasopt.core.scipy_constraints import is_scipy_constraint, merge
from feasopt.engine.pointers import as_values
from feasopt.engine.run import MAX_VARIABLES
from feasopt.jit import Floats

ROLES = ("objective", "inequalities", "equalities")


class Problem:
    """Minimise `objective(x)` in a box, with `inequalities(x) <= 0` and `equalities(x) = 0`.

    Args:
        objective: Takes a float array and returns a number.
        bounds: A finite (lower, upper) pair per variable, or a `scipy.optimize.Bounds`.
        inequalities: Takes the array and returns a number or a sequence of numbers.
        equalities: The same; met when each is within the run's tolerance of zero.
        constraints: One or more of scipy's `LinearConstraint` and `NonlinearConstraint`.
        name: Goes into the derivation of each run's random numbers.
        best_known: The lowest feasible objective known. Only reports use it, never a search.

    Functions decorated with `numba.njit` are called without going through Python.
    """

    def __init__(
        self,
        objective: Callable[[Floats], Any],
        bounds: Any,
        inequalities: Any = None,
        equalities: Any = None,
        *,
        constraints: Any = (),
        name: str = "problem",
        best_known: float | None = None,
    ) -> None:
        self.lower, self.upper = _box(bounds)
        self.name = name
        self.best_known = None if best_known is None else float(best_known)
        if self.best_known is not None and not math.isfinite(self.best_known):
            raise InputError(f"best_known must be finite, got {best_known}")
        own, borrowed = [], _listed(constraints)
        for given in (inequalities, equalities):
            from_scipy = all(map(is_scipy_constraint, _listed(given)))
            borrowed += _listed(given) if from_scipy else []
            own.append(None if from_scipy else given)
        for role, function in zip(ROLES, (objective, *own), strict=True):
            if not callable(function) and (function is not None or role == "objective"):
                raise InputError(f"{role} must be one function of x, got {function!r:.60}")
        self.functions = (objective, *merge(own[0], own[1], borrowed, self.lower.size))

    def evaluate(self, x: ArrayLike) -> tuple[float, Floats, Floats]:
        """The objective, the inequalities and the equalities at `x`."""
        point = np.array(x, dtype=np.float64)
        if point.shape != self.lower.shape:
            raise InputError(
                f"{self.name} has {self.lower.size} variables, got shape {point.shape}"
            )
        f, g, h = (
            as_values(() if function is None else function(point.copy()), role)
            for role, function in zip(ROLES, self.functions, strict=True)
        )
        if f.size != 1:
            raise InputError(f"objective must return one number, but returned {f.size}")
        return float(f[0]), g, h

    def _best_known_at(self, tolerance: float) -> float:
        """NaN if there is none."""
        return math.nan if self.best_known is None else self.best_known

    def __repr__(self) -> str:
        return f"<Problem {self.name}, {self.lower.size} variables>"


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


def _box(bounds: Any) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):
        bounds = np.column_stack([bounds.lb, bounds.ub])
    try:
        pairs = np.array(list(bounds), dtype=np.float64)
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not pairs.size:
        raise InputError(f"bounds must be a (lower, upper) pair per variable, got {bounds!r:.60}")
    if len(pairs) > MAX_VARIABLES:
        raise InputError(f"{len(pairs)} variables; the limit is {MAX_VARIABLES}")
    for k, (low, high) in enumerate(pairs.tolist()):
        if not math.isfinite(high - low):
            raise InputError(f"bounds[{k}] = ({low}, {high}): bounds and their gap must be finite")
        if low > high:
            raise InputError(f"bounds[{k}] = ({low}, {high}): the lower bound exceeds the upper")
    columns = pairs.T.copy()
    columns.flags.writeable = False
    return columns[0], columns[1]
