"""A constrained minimisation problem."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from feasopt.compiling.jit import Floats
from feasopt.core.bounds import narrowed, read_box, read_integrality
from feasopt.core.constraints import Constraints
from feasopt.core.forms import BoundsLike, ConstraintFunctions, ScipyConstraints, UserFunction
from feasopt.core.functions import Call
from feasopt.core.values import as_values
from feasopt.input_errors import InputError

ROLES = ("objective", "inequalities", "equalities")


class Problem:
    """Minimise `objective(x)` in a box, with `inequalities(x) <= 0` and `equalities(x) = 0`.

    Args:
        objective: Takes a float array and returns a number.
        bounds: A (lower, upper) pair per variable, a `scipy.optimize.Bounds`, or a DataFrame with
            those two columns. Only the default algorithm takes an open end, None or infinite.
        inequalities: Takes the array and returns a number or a sequence of numbers. It may also
            be a list of such functions.
        equalities: The same; met when each is within the run's tolerance of zero.
        constraints: One or more of scipy's `LinearConstraint`, `NonlinearConstraint` and dicts.
        args: Further arguments for the objective, and for those of `inequalities` and
            `equalities` that cannot be called without.
        integrality: For each variable, whether it is a whole number.
        name: Goes into the derivation of each run's random numbers.
        best_known: The lowest feasible objective known. Only reports use it, never a search.

    Functions decorated with `numba.njit` are called without going through Python.
    """

    # Whether a point with an undefined objective is ranked by its violation, if it has any.
    _violation_always_guides = True

    def __init__(
        self,
        objective: UserFunction,
        bounds: BoundsLike,
        inequalities: ConstraintFunctions | None = None,
        equalities: ConstraintFunctions | None = None,
        *,
        constraints: ScipyConstraints | None = (),
        args: object = (),
        integrality: ArrayLike | None = None,
        name: str = "problem",
        best_known: float | None = None,
    ) -> None:
        self.lower, self.upper, self._first_open_bound = read_box(bounds)
        self._box_as_given = self.lower, self.upper
        self._set_integrality(integrality)
        self.name = name
        self.best_known = None if best_known is None else float(best_known)
        if self.best_known is not None and not math.isfinite(self.best_known):
            raise InputError(f"best_known must be finite, got {best_known}")
        if not callable(objective):
            raise InputError(f"objective must be one function of x, got {objective!r:.60}")
        joined = Constraints(inequalities, equalities, constraints, args, self.lower.size)
        objective = joined.guarding(Call(objective, "objective", args).simplified())
        self.functions = (objective, joined.inequalities, joined.equalities)
        self._labels = joined.labels

    def evaluate(self, x: ArrayLike) -> tuple[float, Floats, Floats]:
        """Return the objective, the inequalities and the equalities at `x`."""
        point = np.array(x, dtype=np.float64)
        if point.shape != self.lower.shape:
            raise InputError(
                f"{self.name} has {self.lower.size} variables, got shape {point.shape}"
            )
        g, h, f = [self._call(which, self._rounded(point)) for which in (1, 2, 0)]
        if f.size != 1:
            raise InputError(f"objective must return one number, but returned {f.size}")
        return float(f[0]), g, h

    def _call(self, which: int, x: Floats) -> Floats:
        """Return the values of the function in `ROLES[which]`, or none if the problem lacks it."""
        function = self.functions[which]
        return as_values(() if function is None else function(x), ROLES[which])

    def _set_integrality(self, integrality: Any) -> None:
        """Note which variables are whole numbers, and move their bounds to whole numbers."""
        self.integrality = read_integrality(integrality, self.lower.size)
        self.lower, self.upper = narrowed(*self._box_as_given, self.integrality)

    def _require_box(self, who: str) -> None:
        """Refuse an open bound, in the name of the algorithm or step that cannot take one."""
        if self._first_open_bound:
            raise InputError(
                f"{who} needs a box of finite width, but {self._first_open_bound}; close it, or "
                "use the default algorithm of minimize"
            )

    def _rounded(self, x: Floats) -> Floats:
        """Return a copy of `x` with its whole variables rounded. Adding zero turns −0 into 0."""
        return np.where(self.integrality, np.rint(x) + 0.0, x)

    def _best_known_at(self, tolerance: Any) -> float:
        """Return the best known objective under this tolerance, or NaN if there is none."""
        return math.nan if self.best_known is None else self.best_known

    def __repr__(self) -> str:
        return f"<Problem {self.name}, {self.lower.size} variables>"
