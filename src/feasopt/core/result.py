"""What a run returns."""

from dataclasses import dataclass, field

from feasopt.jit import Floats


@dataclass(frozen=True, eq=False)
class Result:
    """The best point that a run evaluated, under the feasibility rules.

    Attributes:
        x: The point.
        fun: Its objective.
        violation: Σ max(0, g) + Σ max(0, |h| − tolerance); infinite if the point is undefined.
        nfev: Evaluations used.
        constraint_calls: Points at which the constraints were computed. Only `hm` has more of
            these than evaluations.
        drawn: What the algorithm drew or found out, such as CHDE's F and CR.
        trace: The best feasible objective after so many evaluations; infinite until there is one.
        hits: The evaluation at which the error to `best_known` first fell to each power of ten.
    """

    x: Floats
    fun: float
    violation: float
    nfev: int
    constraint_calls: int = field(repr=False)
    drawn: dict[str, float] = field(repr=False)
    trace: dict[int, float] = field(repr=False)
    hits: dict[float, int] = field(repr=False)

    @property
    def feasible(self) -> bool:
        return self.violation == 0
