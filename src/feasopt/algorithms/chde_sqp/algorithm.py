"""CHDE-SQP, our extension: CHDE+ as the global search, and scipy's SLSQP as the local one.

The two take turns on one counter of evaluations, and the one that has been gaining gets more.
"""

from collections.abc import Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from feasopt.algorithms.base import Algorithm, Settings
from feasopt.algorithms.chde_plus import ChdePlusParameters, chde_plus
from feasopt.algorithms.chde_sqp.equalities import admit_if_met
from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.local_stage import LocalStage, Move
from feasopt.algorithms.chde_sqp.points import Evaluator
from feasopt.algorithms.chde_sqp.stopping import UNSURE, StoppingRule
from feasopt.compiling.jit import Floats
from feasopt.core.problem import Problem
from feasopt.engine.driver import Driver, RunOver
from feasopt.engine.run import EQUALITIES
from feasopt.engine.threads import one_blas_thread

# The global stage gets `ratio` evaluations for each that the local stage has spent.
LEAST_RATIO, IDLE_RATIO, MOST_RATIO = 0.25, 3.0, 10.0
PLATEAU_RATIO = 30.0  # where there is no slope to follow


class ChdeSqpParameters(ChdePlusParameters):
    stop_early: bool = True  # false by default when a budget is given
    limit_threads: bool = True  # of the linear algebra libraries, to one, during the run


class Schedule:
    """Lets the local and the global stage take turns, and divides the evaluations between them."""

    def __init__(self, evaluate: Evaluator, p: ChdeSqpParameters) -> None:
        self._evaluate, self._driver, self._stop_early = evaluate, evaluate.driver, p.stop_early
        self.populations = GlobalStage(evaluate, p)
        self.local = LocalStage(evaluate, self.populations)
        self.stopping = StoppingRule(evaluate, self.local, self.populations)
        self._move, self._ratio, self._global_allowance = Move.FRESH, 2 * LEAST_RATIO, 0.0

    def run(self) -> str:
        """Alternate the stages, and return why the run ended, or nothing if the budget is spent."""
        start, reason = self._driver.x0, ""
        if self._evaluate.exact and start is not None:
            admit_if_met(self._evaluate, self._evaluate(start))
        while self._driver.remaining > 0 and not reason:
            self._local_turn(start)
            self._global_turn()
            self._evaluate.visit_new_grid_points()
            start, reason = None, self._reason()
        return reason

    def _local_turn(self, start: Floats | None) -> None:
        """Make one local search, then choose the next move and the global stage's allowance."""
        evaluate, local = self._evaluate, self.local
        best, asked = evaluate.best, evaluate.asked
        local.search(self._move, start)
        if not local.has_gained_on(best):
            local.polish_best()
        gained = local.has_gained_on(best)
        self._move = local.next_move(gained)
        local.confirming = self._stop_early and not gained and self.stopping.awaits_fresh_searches()
        if gained:
            self._ratio = max(min(self._ratio, MOST_RATIO) / 2, LEAST_RATIO)
        elif local.confirming:
            self._move, self._ratio = Move.FRESH, LEAST_RATIO
        elif self.stopping.is_on_plateau():
            self._ratio = PLATEAU_RATIO
        else:
            self._ratio = max(self._ratio, min(1.4 * self._ratio, IDLE_RATIO))
        self._global_allowance += self._ratio * (evaluate.asked - asked)

    def _global_turn(self) -> None:
        """Let the population evolve for the evaluations that the global stage is allowed."""
        evaluate, local = self._evaluate, self.local
        best, asked = evaluate.best, evaluate.asked
        if self._global_allowance > (
            10 * evaluate.space.width.size if self._move is Move.REFINE else 0
        ):
            self.populations.advance(int(self._global_allowance) + 1, local.near)
            self._global_allowance -= evaluate.asked - asked
        if evaluate.best.gains_on(best):
            self._move, self._ratio = local.next_move(True), min(2 * self._ratio, MOST_RATIO)

    def _reason(self) -> str:
        """Return the reason to end the run now, or an empty string."""
        if self._evaluate.exhausted:
            if self._evaluate.exact:
                self.local.relaxation.retry_on_grid()
            return f"Every point of the box, {self._evaluate.grid_size:,} in all, was evaluated."
        if self.stopping.is_running_away():
            return "The search was given up."
        return self.stopping.decide() if self._stop_early else ""


def search(driver: Driver, p: ChdeSqpParameters, exact_equalities: bool) -> None:
    """Carry out one run, and leave its message and its counts on the driver."""
    schedule = Schedule(Evaluator(driver, exact_equalities), p)
    try:
        with suppress(RunOver), np.errstate(all="ignore"):
            driver.message = schedule.run()
    finally:
        starts, searches = schedule.populations.starts, schedule.local.searches
        driver.drawn = {"starts": float(starts), "searches": float(searches)}
    driver.doubt = schedule.stopping.doubt(p.stop_early)
    if p.stop_early and not driver.message:
        driver.message = f"The budget of {driver.budget:,} evaluations is spent, and {UNSURE}"


@dataclass(frozen=True)
class Hybrid(Algorithm):
    """An algorithm that stops early unless it is given a budget, and limits BLAS threads."""

    def settings(
        self,
        problem: Problem,
        changes: Mapping[str, Any],
        max_evaluations: int | None = None,
        tolerance: float | tuple[float, ...] | None = None,
    ) -> Settings:
        changes = {"stop_early": max_evaluations is None, **changes}
        return super().settings(problem, changes, max_evaluations, tolerance)

    def carry_out(self, driver: Driver, settings: Settings) -> None:
        p, has_equalities = settings.parameters, driver.problem.functions[EQUALITIES] is not None
        with one_blas_thread() if p.limit_threads else nullcontext():
            search(driver, p, has_equalities and settings.tolerance is None)


chde_sqp = Hybrid(
    name="chde_sqp",
    label="CHDE-SQP",
    summary="our extension, CHDE+ with a local solver: the one to use on your own problem",
    search=search,
    defaults=ChdeSqpParameters(),
    budget=chde_plus.budget,
    reports=("starts", "searches"),
    extension=True,
    finds_scales=True,
)
