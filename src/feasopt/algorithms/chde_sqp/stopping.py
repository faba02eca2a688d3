"""When further starts no longer find anything better."""

import math

from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.points import Evaluator, Point, Score

RELATIVE, OF_SPREAD = 1e-8, 1e-12  # objectives this close count as the same
QUIET = 500  # evaluations per variable without a better point, at the least
POPULATIONS = 3  # that have ended since the last better point
AGREEING = 6  # searches from random points that reached the best value ...
MAJORITY = 0.75  # ... and their share of all such searches


class Stopping:
    def __init__(self, evaluate: Evaluator, populations: GlobalStage) -> None:
        self._evaluate, self._populations = evaluate, populations
        self._mark, self._spent, self._ended = Score(math.inf, math.inf), 0, 0
        self._descents: list[Score] = []

    @property
    def margin(self) -> float:
        return RELATIVE * abs(self._evaluate.best.f) + OF_SPREAD * self._populations.spread

    def note_fresh_search(self, start: Point, end: Point) -> None:
        """One that got nowhere, as on a plateau, vouches for nothing."""
        moved = end.score.gains_on(start.score, self.margin)
        self._descents.append(end.score if moved else Score(math.inf, math.inf))

    @property
    def _agreeing(self) -> int:
        best, margin = self._evaluate.best, 100 * self.margin  # these ends are not refined
        return sum(best.violation == 0 and not best.gains_on(end, margin) for end in self._descents)

    def awaits_fresh_searches(self) -> bool:
        """Those so far agree, and a few more that do would end the run."""
        return MAJORITY * len(self._descents) <= self._agreeing < AGREEING

    def reason(self) -> str:
        """Why to stop, or an empty string."""
        evaluate, populations, best = self._evaluate, self._populations, self._evaluate.best
        if populations.agrees_within(self.margin):
            populations.end()
        if best.gains_on(self._mark, self.margin):
            self._mark, self._spent, self._ended = best, evaluate.spent, populations.ended
        if evaluate.spent - self._spent < QUIET * evaluate.problem.lower.size:
            return ""
        opening = "Further starts found nothing better:"
        agreeing, searches = self._agreeing, len(self._descents)
        if agreeing >= max(AGREEING, MAJORITY * searches):
            return f"{opening} {agreeing} of {searches} local searches reached the same value."
        if (ended := populations.ended - self._ended) >= POPULATIONS:
            return f"{opening} {ended} populations have ended since the last improvement."
        return ""
