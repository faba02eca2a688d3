"""When further starts no longer find anything better, and what the run may then claim."""

import math

from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.local_stage import LocalStage
from feasopt.algorithms.chde_sqp.points import Evaluator, Point, Score
from feasopt.algorithms.chde_sqp.space import LARGEST

QUIET = 500  # evaluations per variable without a better point, at the least
PLATEAU_QUIET = 10_000  # the same while the best value is that of a random point too
AGREEING = 9  # searches from random points that converged to the best value ...
MAJORITY = 0.75  # ... and their share of all such searches
TRIES = 2 * AGREEING  # before a minority of them, or their failure to converge, is final
POPULATIONS = 3  # ended since the last better point; twice as many unless two of them agree
ROUNDS = 3  # of settling, within which a search must converge
LATELY = 0.02  # of the budget
OPENING = "Further starts found nothing better:"
UNSURE = "the run cannot tell whether a better point exists."


class Stopping:
    """Compares the ends of independent searches, within the margin surveyed at the best point."""

    def __init__(self, evaluate: Evaluator, local: LocalStage, populations: GlobalStage) -> None:
        self._evaluate, self._local, self._populations = evaluate, local, populations
        self._mark, self._marked_at, self._ended_before = Score(math.inf, math.inf), 0, 0
        # Where they settled: the fresh searches, and the populations since the last better point.
        self._searches: list[Score | None] = []
        self._leaders: list[Score | None] = []

    @property
    def _margin(self) -> float:
        return self._local.near.margin if self._local.near else 0.0

    @property
    def _flat(self) -> bool:
        return bool(self._local.near and self._local.near.flat)

    @property
    def _is_strict_minimum(self) -> bool:
        """Only there does it mean something that searches end at the same value."""
        return self._evaluate.best.violation == 0 and not self._flat

    def _quiet(self) -> float:
        """Evaluations per variable since the last better point, which starts the count anew."""
        evaluate = self._evaluate
        if evaluate.best.gains_on(self._mark, self._margin):
            self._mark, self._marked_at = evaluate.best, evaluate.asked
            self._ended_before, self._leaders = len(self._populations.ends), []
        return (evaluate.asked - self._marked_at) / evaluate.space.width.size

    def _agrees(self, end: Score) -> bool:
        return end.violation == 0 and not self._evaluate.best.gains_on(end, self._margin)

    def _settled(self, end: Point) -> Score | None:
        """Go on from the end of a search until it converges. None if it is still on its way."""
        for _ in range(ROUNDS):
            if self._agrees(end.score):
                return end.score
            before, (_, end) = end.score, self._local.settle(end)
            if not end.score.gains_on(before, 1e-3 * (before.f - self._evaluate.best.f)):
                return end.score
        return end.score if self._agrees(end.score) else None

    def _tally(self, ends: list[Score | None]) -> tuple[int, int]:
        """How many agree with the best point, and how many have converged."""
        converged = [end for end in ends if end is not None]
        return sum(map(self._agrees, converged)), len(converged)

    def is_on_plateau(self) -> bool:
        """The best point lies in a flat region so large that a random start has hit it."""
        gaps = (abs(start.score.f - self._evaluate.best.f) for start, _ in self._local.fresh)
        return self._flat and any(gap <= self._margin for gap in gaps)

    def awaits_fresh_searches(self) -> bool:
        """Those so far may yet become a majority that agrees."""
        agreeing, count = self._tally(self._searches)
        dissenting, unconverged = count - agreeing, len(self._searches) - count
        hopeful = dissenting <= (1 - MAJORITY) * max(count, TRIES) and unconverged <= TRIES
        possible = self._is_strict_minimum and self._evaluate.space.continuous.size > 0
        wanted = agreeing < max(AGREEING, MAJORITY * count) and self._quiet() > QUIET / 2
        return possible and hopeful and wanted

    def _settle_new_ends(self) -> None:
        for _, end in self._local.fresh[len(self._searches) :]:
            if not self.awaits_fresh_searches():
                break
            self._searches.append(self._settled(end))
        if self._quiet() >= QUIET and self._is_strict_minimum:
            for x in self._populations.ends[self._ended_before + len(self._leaders) :]:
                self._leaders.append(self._settled(self._evaluate(x)))

    def reason(self) -> str:
        """Why to stop, or an empty string."""
        self._settle_new_ends()
        if self._quiet() < (PLATEAU_QUIET if self.is_on_plateau() else QUIET):
            return ""
        agreeing, count = self._tally(self._searches)
        if self._is_strict_minimum and agreeing >= max(AGREEING, MAJORITY * count):
            others = len(self._searches) - count
            aside = f", not counting {others} that did not converge" if others else ""
            return f"{OPENING} {agreeing} of {count} local searches reached the same value{aside}."
        agreeing, _ = self._tally(self._leaders)
        count = len(self._populations.ends) - self._ended_before
        ended = f"{OPENING} {count} populations have ended since the last improvement"
        if count >= POPULATIONS and self._evaluate.best.violation > 0:
            return f"{ended}."
        if count >= POPULATIONS and self._is_strict_minimum and agreeing >= 2:
            return f"{ended}, {agreeing} of them at the best value."
        if count >= 2 * POPULATIONS:
            why = "The objective is flat around x" if self._flat else "They do not agree on x"
            return f"{ended}. {why}, so {UNSURE}"
        return ""

    def is_running_away(self) -> bool:
        evaluate, (f, violation) = self._evaluate, self._evaluate.best
        overflowing = not evaluate.space.closed and f < -LARGEST
        return violation == 0 and (overflowing or evaluate.space.is_far_out(evaluate.best_x))

    def doubt(self, stop_early: bool) -> str:
        """At the end of a run, a sign that the best point is no minimum, or an empty string."""
        evaluate, driver = self._evaluate, self._evaluate.driver
        if evaluate.best.violation > 0 or evaluate.exhausted:
            return ""
        if self.is_running_away():
            return "The objective keeps falling towards an open bound, so it may have no minimum."
        level = abs(self._populations.highest - evaluate.best.f) <= self._margin
        constrained = any(each.size for each in driver.constraints())  # it may be all that is asked
        if self._flat and level and not constrained:
            return "No random point had another objective than x, which may lie on a plateau."
        quiet = self._quiet() * evaluate.space.width.size
        if stop_early and evaluate.spent == driver.budget and quiet < LATELY * driver.budget:
            return "The best point was still improving."
        return ""
