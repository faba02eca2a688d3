"""Our runs on one problem, and the figures that a paper would print of some of them."""

from typing import Any, NamedTuple

import numpy as np

from feasopt.analysis.runs.summary import statistics
from feasopt.compiling.jit import Array, Floats


class Pool(NamedTuple):
    """The runs on one problem that a table would cover."""

    objectives: Floats
    violations: Floats | None = None  # only if the runs are ranked by the rules

    @classmethod
    def of(cls, objectives: Floats, violations: Floats | None = None) -> "Pool":
        """The runs that have a finite objective, from the best to the worst."""
        kept = np.flatnonzero(np.isfinite(objectives))
        keys = [objectives] if violations is None else [objectives, violations]
        return cls(objectives, violations).at(kept[np.lexsort([key[kept] for key in keys])])

    @property
    def by_rules(self) -> bool:
        """Whether the runs are ranked by the feasibility rules, and not by their objectives."""
        return self.violations is not None

    def at(self, places: Array) -> "Pool":
        """The runs at these places."""
        violations = None if self.violations is None else self.violations[places]
        return Pool(self.objectives[places], violations)

    def joined(self, other: "Pool") -> "Pool":
        """These runs, followed by the other pool's."""
        objectives = np.append(self.objectives, other.objectives)
        if self.violations is None or other.violations is None:
            return Pool(objectives)
        return Pool(objectives, np.append(self.violations, other.violations))

    def shuffled(self, rng: np.random.Generator) -> "Pool":
        """The same runs in a random order."""
        return self.at(rng.permutation(self.objectives.size))

    def columns(self, places: Array) -> Floats:
        """The objectives at these places. Where the rules rank, each column is in their order."""
        if self.violations is None:
            return self.objectives[places]
        order = np.lexsort([self.objectives, self.violations])
        return self.objectives[order][np.sort(np.argsort(order).astype(np.int32)[places], axis=0)]

    def figures(self, places: Array) -> dict[str, Any]:
        """What a paper would print of the runs at these places, or of each column of places."""
        runs, m = self.columns(places), len(places)
        if not self.by_rules:
            return statistics(runs)
        median = (runs[(m - 1) // 2] + runs[m // 2]) / 2
        return statistics(runs) | {"best": runs[0], "median": median, "worst": runs[-1]}
