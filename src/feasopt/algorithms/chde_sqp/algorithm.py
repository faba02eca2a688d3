"""CHDE-SQP, our extension: CHDE+ as the global search, and scipy's SLSQP as the local one.

The two take turns on one counter of evaluations, and the one that has been gaining gets more.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from feasopt.algorithms.base import Algorithm, Settings
from feasopt.algorithms.chde_plus import ChdePlusParameters, chde_plus
from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.local_stage import LocalStage, Move
from feasopt.algorithms.chde_sqp.points import Evaluator
from feasopt.algorithms.chde_sqp.stopping import Stopping
from feasopt.core.problem import Problem
from feasopt.engine.driver import Driver

# The global stage gets `ratio` evaluations for each that the local stage has spent.
LEAST_RATIO, IDLE_RATIO, MOST_RATIO = 0.25, 3.0, 10.0


class ChdeSqpParameters(ChdePlusParameters):
    stop_early: bool = True  # false by default when a budget is given


def search(driver: Driver, p: ChdePlusParameters, stop_early: bool) -> None:
    evaluate, rng = Evaluator(driver), np.random.Generator(driver.generator).spawn(1)[0]
    populations = GlobalStage(evaluate, rng, p)
    local, stopping = LocalStage(evaluate, rng, populations), Stopping(evaluate, populations)
    move, ratio, owed = Move.FRESH, 2 * LEAST_RATIO, 0.0
    try:
        while driver.remaining > 0 and not driver.message:
            best, spent = evaluate.best, evaluate.spent
            start, end = local.search(move, None if spent else driver.x0)
            if driver.x0 is not None and not spent:
                populations.include(start)
            elif move in (Move.FRESH, Move.CONFIRM):
                stopping.note_fresh_search(start, end)
            if evaluate.best.gains_on(best):
                move, ratio = Move.REFINE, max(ratio / 2, LEAST_RATIO)
            elif stop_early and stopping.awaits_fresh_searches():
                move = Move.CONFIRM
            else:
                move, ratio = local.next_move(), max(ratio, min(1.4 * ratio, IDLE_RATIO))

            owed += ratio * max(evaluate.spent - spent, 1)
            best, spent = evaluate.best, evaluate.spent
            if owed > 0 and (move is not Move.REFINE or owed > 10 * start.x.size):
                populations.advance(until=spent + int(owed) + 1)
                owed -= evaluate.spent - spent
            if evaluate.best.gains_on(best):
                move, ratio = Move.REFINE, min(2 * ratio, MOST_RATIO)
            driver.message = stopping.reason() if stop_early else ""
    finally:
        driver.drawn = {"starts": float(populations.starts), "searches": float(local.searches)}


@dataclass(frozen=True)
class Hybrid(Algorithm):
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
        search(driver, settings.parameters, settings.parameters.stop_early)


chde_sqp = Hybrid(
    name="chde_sqp",
    label="CHDE-SQP",
    summary="our extension, CHDE+ with a local solver: the one to use on your own problem",
    search=search,
    defaults=ChdeSqpParameters(),
    budget=chde_plus.budget,
    reports=("starts", "searches"),
    extension=True,
)
