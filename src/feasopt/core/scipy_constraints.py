"""scipy's `lb <= c(x) <= ub` constraints as inequalities g <= 0 and equalities h = 0."""

from collections.abc import Callable
from typing import Any

import numpy as np

from feasopt.checks import InputError
from feasopt.engine.pointers import as_values
from feasopt.jit import Floats

Constraints = Callable[[Floats], Any]


def is_scipy_constraint(candidate: Any) -> bool:
    """Judged by attributes, so that importing feasopt does not import scipy.optimize."""
    return hasattr(candidate, "lb") and hasattr(candidate, "ub")


class _TwoSided:
    def __init__(self, constraint: Any, n: int) -> None:
        if not is_scipy_constraint(constraint):
            raise InputError(
                "constraints takes scipy's LinearConstraint and NonlinearConstraint, "
                f"got {constraint!r:.60}; pass a plain function as inequalities or equalities"
            )
        matrix = getattr(constraint, "A", None)
        if matrix is not None and matrix.shape[1] != n:
            raise InputError(f"a LinearConstraint has {matrix.shape[1]} columns for {n} variables")
        self.function = getattr(constraint, "fun", np.copy) if matrix is None else matrix.dot
        self.low, self.high = np.broadcast_arrays(
            as_values(constraint.lb, "lb"), as_values(constraint.ub, "ub")
        )
        if not np.all(self.low <= self.high):
            raise InputError(f"a constraint has lb = {self.low} above ub = {self.high}")
        self.equal = self.low == self.high
        self.has_low = np.isfinite(self.low) & ~self.equal
        self.has_high = np.isfinite(self.high) & ~self.equal

    def _beyond(self, values: Floats, limits: Floats, rows: Any) -> Floats:
        if limits.size == 1:
            return values - limits[0] if rows[0] else values[:0]
        if values.size != limits.size:
            raise InputError(f"a constraint returned {values.size} values for {limits.size} limits")
        return values[rows] - limits[rows]

    def inequalities(self, x: Floats) -> Floats:
        values = as_values(self.function(x), "a constraint")
        below = -self._beyond(values, self.low, self.has_low)
        return np.concatenate([below, self._beyond(values, self.high, self.has_high)])

    def equalities(self, x: Floats) -> Floats:
        return self._beyond(as_values(self.function(x), "a constraint"), self.low, self.equal)


def _joined(own: Constraints | None, others: list[Constraints]) -> Constraints | None:
    if not others:
        return own
    parts = others if own is None else [own, *others]
    return lambda x: np.concatenate([as_values(part(x.copy()), "a constraint") for part in parts])


def merge(
    inequalities: Constraints | None, equalities: Constraints | None, constraints: list[Any], n: int
) -> tuple[Constraints | None, Constraints | None]:
    """Append scipy's constraints to a problem's own. A row with lb = ub is an equality."""
    sides = [_TwoSided(constraint, n) for constraint in constraints]
    return (
        _joined(inequalities, [side.inequalities for side in sides if not side.equal.all()]),
        _joined(equalities, [side.equalities for side in sides if side.equal.any()]),
    )
