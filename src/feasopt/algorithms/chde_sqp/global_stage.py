"""The global stage: CHDE+, a few generations at a time.

It takes nothing from the local stage, so that no local optimum can draw it in.
"""

import numpy as np

from feasopt.algorithms.chde_plus.algorithm import (
    ChdePlusParameters,
    Population,
    empty_population,
    evolve,
)
from feasopt.algorithms.chde_plus.newton import Workspace, workspace
from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.jit import Floats, kernel

# Python allocates, which leaves numba only the evolution itself to compile.
_evolve = kernel(evolve.py_func)  # type: ignore[attr-defined]
_empty_population = empty_population.py_func  # type: ignore[attr-defined]
_workspace = workspace.py_func  # type: ignore[attr-defined]


class GlobalStage:
    """One population after another.

    Attributes:
        starts, ended: Populations begun, and those of them that have converged or stalled.
        spread: How much the objective varied over the first, a measure of its scale.
    """

    def __init__(
        self, evaluate: Evaluator, rng: np.random.Generator, p: ChdePlusParameters
    ) -> None:
        self._evaluate, self._rng, self._p, self._record = evaluate, rng, p, p.as_record()
        self._state: tuple[Population, Workspace] | None = None
        self._guest: Point | None = None
        self.starts, self.ended, self.spread = 0, 0, 0.0

    def include(self, point: Point) -> None:
        """Make `point` a member of the next population."""
        self._guest = point

    def _begin(self) -> tuple[Population, Workspace]:
        evaluate, p, self.starts = self._evaluate, self._p, self.starts + 1
        n = evaluate.problem.lower.size
        population = _empty_population(n, p.base_population, p.population_per_variable)
        evaluate.forget()  # so that even a box of one point uses up its budget
        for i in range(population.f.size):
            member, self._guest = self._guest or evaluate(self._rng.uniform(*evaluate.box)), None
            population.x[i], (population.f[i], population.violation[i]) = member.x, member.score
        defined = np.sort(population.f[np.isfinite(population.f)]).tolist()
        if defined and not self.spread:
            self.spread = defined[len(defined) // 4] - defined[0]
        newton = _workspace(n, sum(map(len, evaluate.driver.constraints())))
        held = evaluate.problem.integrality | (evaluate.problem.lower == evaluate.problem.upper)
        return population, newton._replace(held=held, gives_up=True)

    def advance(self, until: int) -> None:
        """Evolve until the run has used `until` evaluations, or the population is done."""
        evaluate = self._evaluate
        population, newton = self._state = self._state or self._begin()
        spent = evaluate.spent
        if evaluate.driver.execute(_evolve, population, newton, self._record, until):
            self.end()
        if evaluate.spent > spent:
            evaluate.forget()
            if np.array_equal(evaluate.inside(population.child), evaluate.best_x):
                evaluate.remember(evaluate.best_x, evaluate.best)

    def end(self) -> None:
        self._state, self.ended = None, self.ended + 1

    def agrees_within(self, margin: float) -> bool:
        """Whether the better half of the population is feasible, and that close in objective."""
        if self._state is None or not self._p.restarts:
            return False
        population = self._state[0]
        feasible, half = np.sort(population.f[population.violation == 0]), population.f.size // 2
        return feasible.size > half and float(feasible[half]) - float(feasible[0]) <= margin

    def good_member(self) -> Floats | None:
        """Mostly one of the best few; None between two populations."""
        if self._state is None:
            return None
        population = self._state[0]
        order = np.lexsort((population.f, population.violation))
        return population.x[order[int(order.size * self._rng.random() ** 4)]]
