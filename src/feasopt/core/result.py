"""What a run returns."""

import math
from dataclasses import dataclass, field

from feasopt.compiling.jit import Floats


@dataclass(frozen=True, eq=False)
class Result:
    """The best point that a run evaluated, under the feasibility rules.

    Attributes:
        x: The point.
        fun: Its objective.
        violation: Σ max(0, g) + Σ max(0, |h| − tolerance); infinite if a constraint is NaN, or
            if all are met but the objective is undefined. Where the default algorithm was given
            no tolerance, it is zero if the equalities are met up to their rounding or noise or,
            failing that, up to a negligible residual.
        nfev: Evaluations used.
        constraint_calls: Points at which the constraints were computed. Only `hm` has more of
            these than evaluations.
        drawn: What the algorithm drew or found out, such as CHDE's F and CR.
        trace: The best feasible objective after so many evaluations; infinite until there is one.
        hits: The evaluation at which the error to `best_known` first fell to each power of ten.
        message: Why the run ended and, if `x` is infeasible, what it violates most.
        seed: The seed that repeats the run.
        maxcv: The largest of max(0, g) and |h|, with no tolerance taken off; infinite if a
            constraint is NaN.
        violation_trace: The best point's violation, at the same counts of evaluations as `trace`.
    """

    x: Floats
    fun: float
    violation: float
    nfev: int
    constraint_calls: int = field(repr=False)
    drawn: dict[str, float] = field(repr=False)
    trace: dict[int, float] = field(repr=False)
    hits: dict[float, int] = field(repr=False)
    message: str = ""
    seed: int | None = None
    maxcv: float = math.nan
    _doubted: bool = field(default=False, repr=False)
    violation_trace: dict[int, float] = field(default_factory=dict, repr=False)

    @property
    def feasible(self) -> bool:
        """Whether `x` meets every constraint."""
        return self.violation == 0

    @property
    def success(self) -> bool:
        """Whether `x` is feasible, and `message` names no sign that it is not a minimum.

        It does not promise that `x` is the global minimum.
        """
        return self.feasible and not self._doubted
