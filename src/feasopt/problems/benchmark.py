"""A built-in problem."""

from typing import Any

from feasopt.core.problem import Problem


class Benchmark(Problem):
    """A `Problem` with what the papers' tables need to know about it.

    Args:
        maximised: The papers maximise it, so reports flip the sign of its objective.
        alternatives: How many constraints, any one of which suffices, its inequality stands for.
        best_known_loose: The best known value at tolerance 1e-3; `best_known` is that at 1e-4.
    """

    # g02 and g08 are undefined at infeasible points on their bounds. Runs that people quote ranked
    # those points last, and keep their bits.
    _violation_always_guides = False

    def __init__(
        self,
        *arguments: Any,
        maximised: bool = False,
        alternatives: int = 1,
        best_known_loose: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(*arguments, **options)
        self.maximised = maximised
        self.alternatives = alternatives
        self.best_known_loose = best_known_loose

    def _best_known_at(self, tolerance: float) -> float:
        if tolerance == 1e-3 and self.best_known_loose is not None:
            return self.best_known_loose
        return super()._best_known_at(tolerance)
