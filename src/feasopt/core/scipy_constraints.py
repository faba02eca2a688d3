"""scipy's constraints, `lb <= c(x) <= ub` or a dict, as g <= 0 and h = 0."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from feasopt.compiling.jit import Array, Floats
from feasopt.core.functions import Call
from feasopt.core.values import as_values
from feasopt.input_errors import InputError, known


def is_scipy_constraint(candidate: Any) -> bool:
    """Whether it is a dict or has scipy's `lb` and `ub`. This avoids importing scipy.optimize."""
    return isinstance(candidate, Mapping) or (hasattr(candidate, "lb") and hasattr(candidate, "ub"))


def _from_dict(constraint: Mapping[str, Any], name: str) -> tuple[Call, float, float]:
    """Return the function, the lower limit and the upper limit of a constraint given as a dict."""
    keys = ("type", "fun", "args", "jac")
    given = {known(key, keys, f"key of {name}"): value for key, value in constraint.items()}
    if "type" not in given or not callable(given.get("fun")):
        raise InputError(
            f"{name} needs a 'type' and a function 'fun', or be a LinearConstraint or "
            f"NonlinearConstraint; got {constraint!r:.60}"
        )
    kind = known(given["type"], ("eq", "ineq"), f"type of {name}")
    return Call(given["fun"], name, given.get("args")), 0, 0 if kind == "eq" else math.inf


def _from_object(constraint: Any, name: str, n: int) -> tuple[Call, Any, Any]:
    """Return the function and the limits of a `LinearConstraint` or `NonlinearConstraint`."""
    matrix = getattr(constraint, "A", None)
    if matrix is not None and matrix.shape[1] != n:
        raise InputError(f"a LinearConstraint has {matrix.shape[1]} columns for {n} variables")
    function = getattr(constraint, "fun", np.copy) if matrix is None else matrix.dot
    return Call(function, name), constraint.lb, constraint.ub


class TwoSided:
    """One of scipy's constraints. A row with lb = ub is an equality.

    A point's inequalities are asked for first, then its equalities, then its objective. The later
    steps use the values of the first, so the function is called once per point.
    """

    def __init__(self, constraint: Any, name: str, n: int) -> None:
        if not is_scipy_constraint(constraint):
            raise InputError(
                "constraints takes scipy's LinearConstraint, NonlinearConstraint and dicts, got "
                f"{constraint!r:.60}; pass a plain function as inequalities (met where it is <= 0, "
                "the opposite of scipy's 'ineq') or as equalities"
            )
        self.name = name
        self.function, lb, ub = (
            _from_dict(constraint, name)
            if isinstance(constraint, Mapping)
            else _from_object(constraint, name, n)
        )
        limits = as_values(lb, "lb"), as_values(ub, "ub")
        keep = np.ravel(getattr(constraint, "keep_feasible", False)).astype(bool)
        try:
            self.low, self.high, keep = np.broadcast_arrays(*limits, keep)
        except ValueError:
            raise InputError(f"{name}: lb, ub and keep_feasible differ in length") from None
        if not np.all(self.low <= self.high):
            raise InputError(f"a constraint has lb = {self.low} above ub = {self.high}")
        self.equal = self.low == self.high
        self.has_low = np.isfinite(self.low) & ~self.equal
        self.has_high = np.isfinite(self.high) & ~self.equal
        self.kept = keep & (self.has_low | self.has_high)  # as in scipy, never an equality
        self.only_equalities = bool(self.equal.all())
        self._last = b"", np.empty(0)

    def _values(self, x: Floats, reuse: bool) -> Floats:
        """Return the function's values at `x`, from the last call if `reuse` allows that."""
        point, (last_point, values) = x.tobytes(), self._last
        if not reuse or point != last_point:
            values = self.function.values(x)
            if self.low.size not in (1, values.size):
                raise InputError(
                    f"{self.name} returned {values.size} values for {self.low.size} limits"
                )
            self._last = point, values
        return values

    @staticmethod
    def _beyond(values: Floats, limits: Floats, rows: Array) -> Floats:
        """Return the values minus their limits, for the chosen rows only."""
        if limits.size == 1:
            return values - limits[0] if rows[0] else values[:0]
        return values[rows] - limits[rows]

    def inequalities(self, x: Floats) -> Floats:
        """Return the rows with a lower limit and then those with an upper, each as g <= 0."""
        values = self._values(x, reuse=False)
        below = -self._beyond(values, self.low, self.has_low)
        return np.concatenate([below, self._beyond(values, self.high, self.has_high)])

    def equalities(self, x: Floats) -> Floats:
        """Return the rows whose two limits are equal, each as h = 0."""
        return self._beyond(self._values(x, reuse=not self.only_equalities), self.low, self.equal)

    def admits(self, x: Floats) -> bool:
        """Whether the rows marked `keep_feasible` are met."""
        values = self._values(x, reuse=True)
        return bool(np.all(((self.low <= values) & (values <= self.high)) | ~self.kept))

    def labels(self, *masks: Array) -> list[str]:
        """Name the rows that each mask selects. The function must have been called before."""
        count = self._last[1].size
        rows = [row for mask in masks for row in np.flatnonzero(np.broadcast_to(mask, count))]
        return [self.name if count == 1 else f"{self.name}[{row}]" for row in rows]
