"""All the numbers on the reading. The target `studies` works them out and stores them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from feasopt.analysis.verdicts.explained import checks, reading
from feasopt.compiling.jit import Floats


class Results(NamedTuple):
    """The frames of `reading.Steps`, followed by those of the three checks."""

    steps: pd.DataFrame
    divisors: pd.DataFrame
    cells: pd.DataFrame
    lower_ends: pd.DataFrame
    alternatives: pd.DataFrame
    false_alarms: pd.DataFrame

    @classmethod
    def of(
        cls, runs: pd.DataFrame, altered: pd.DataFrame | None, described: Mapping[str, Floats]
    ) -> "Results":
        """Test the reading.

        Args:
            runs: Those of CHDE with F and CR from 0 to 1.
            altered: Those of altered algorithms, which the test should reject.
            described: By problem, the objectives of CHDE as its paper describes it.
        """
        return cls(
            *reading.judge_steps(runs, described),
            checks.lower_ends(runs),
            checks.alternatives(runs, altered),
            checks.false_alarms(runs),
        )

    def step(self, name: str) -> Any:
        """The test of the table at this step, or None if there were no runs for it."""
        return next(self.steps[self.steps.step == name].itertuples(), None)

    def divisor(self, divisor: int) -> Any:
        """The test of the deviations under this divisor."""
        return next(self.divisors[self.divisors.divisor == divisor].itertuples())

    def cells_of(self, step: str) -> pd.DataFrame:
        """The published figures beside what this step predicts."""
        return self.cells[self.cells.step == step]
