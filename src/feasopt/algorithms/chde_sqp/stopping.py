"""When further starts no longer find anything better, and what the run may then claim."""

import math
from statistics import median

from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.local_stage import LocalStage
from feasopt.algorithms.chde_sqp.points import Evaluator, Point, Score
from feasopt.algorithms.chde_sqp.space import FAR, LARGEST

MANY = 25  # variables; with more, the wait grows no longer and fewer searches need agree
AGREEING, MAJORITY = 9, 0.75  # searches from random points that reached the best value; their share
OFTEN, WARY = 20, 5  # so many suffice without a majority, after a wait so many times as long
RARE = 10  # once fewer than one in so many reach it, the populations must decide
POPULATIONS = 3  # ended since the last better point; twice as many unless two of them agree
RUNAWAY = 1e100  # units out on an open side
LATELY = 0.02  # of the budget
OPENING = "Further starts found nothing better:"
UNSURE = "the run cannot tell whether a better point exists."


class Stopping:
    """Compares the ends of independent searches, within the margin surveyed at the best point."""

    def __init__(self, evaluate: Evaluator, local: LocalStage, populations: GlobalStage) -> None:
        self._evaluate, self._local, self._populations = evaluate, local, populations
        self._mark, self._marked_at, self._ended_before = Score(math.inf, math.inf), 0, 0
        # Where they settled: the fresh searches, and the populations since the last better point.
        self._searches: list[Score] = []
        self._leaders: list[Score] = []
        n = evaluate.space.width.size
        # Evaluations that must pass without a better point.
        self._wait, self._plateau_wait = 400 + 200 * min(n, MANY), 10_000 * min(n, MANY)
        self._share = min(max(MANY / n, 1 / 3), 1)  # of the searches that must agree

    @property
    def _margin(self) -> float:
        return near.noise + near.blur if (near := self._local.near) else 0.0

    @property
    def _flat(self) -> bool:
        """It then means little that searches end at the same value."""
        return bool(self._local.near and self._local.near.flat)

    def _quiet(self) -> int:
        """Evaluations since the last better point, which starts the count anew."""
        evaluate = self._evaluate
        if evaluate.best.gains_on(self._mark, self._margin):
            self._mark, self._marked_at = evaluate.best, evaluate.asked
            self._ended_before, self._leaders = len(self._populations.ends), []
        return evaluate.asked - self._marked_at

    def _gap(self, end: Score) -> float:
        return math.inf if end.violation > 0 else end.f - self._evaluate.best.f

    def _hits(self, ends: list[Score]) -> int:
        """An end is not refined as the best point is, so it gets ten times the blur."""
        near = self._local.near
        leeway = self._local.relaxing.price + (near.noise + 10 * near.blur if near else 0.0)
        return sum(self._gap(end) <= leeway for end in ends)

    def _settled(self, end: Point) -> Score:
        """An end that falls short of the best value gets one more search, on measured scales."""
        return end.score if self._hits([end.score]) else self._local.settle(end)[1].score

    def _agreement(self) -> tuple[bool, bool]:
        """Whether a majority of the searches has reached the best value, and whether many have."""
        hits, count = self._hits(self._searches), len(self._searches)
        majority = not self._flat and hits >= max(self._share * AGREEING, MAJORITY * count)
        return majority, hits >= self._share * OFTEN and not self.is_on_plateau()

    def is_on_plateau(self) -> bool:
        """The best point lies in a flat region so large that a random start has hit it."""
        gaps = (abs(start.score.f - self._evaluate.best.f) for start, _ in self._local.fresh)
        return self._flat and any(gap <= self._margin for gap in gaps)

    def awaits_fresh_searches(self) -> bool:
        """Those so far do not agree yet, but may."""
        hopeful = len(self._searches) < RARE * (1 + self._hits(self._searches))
        possible = self._evaluate.best.violation == 0 and self._evaluate.space.continuous.size > 0
        telling = self._local.near is not None and not self.is_on_plateau()
        return possible and hopeful and telling and not any(self._agreement())

    def _note_new_ends(self) -> None:
        searches = self._searches
        if self._local.near is None or self._evaluate.best.violation > 0:
            return
        for _, end in self._local.fresh[len(searches) :]:
            # Once a majority is out of reach, only an end unlike the other misses is worth it.
            misses = [self._gap(each) for each in searches if not self._hits([each])]
            worthwhile = len(misses) < AGREEING / 2 or self._gap(end.score) < median(misses) / 100
            searches.append(self._settled(end) if worthwhile else end.score)
        if self._quiet() >= self._wait and not self._flat:
            for x in self._populations.ends[self._ended_before + len(self._leaders) :]:
                self._leaders.append(self._settled(self._evaluate(x)))

    def reason(self) -> str:
        """Why to stop, or an empty string."""
        self._note_new_ends()
        if self._quiet() < (self._plateau_wait if self.is_on_plateau() else self._wait):
            return ""
        flat, (majority, often) = "The objective is flat around x", self._agreement()
        if majority or (often and self._quiet() >= WARY * self._wait):
            reached = f"{self._hits(self._searches)} of {len(self._searches)} local searches"
            if self._flat:
                return f"{OPENING} {reached} did as well. {flat}, so {UNSURE}"
            return f"{OPENING} {reached} reached the same value."
        hits, count = self._hits(self._leaders), len(self._populations.ends) - self._ended_before
        ended = f"{OPENING} {count} populations have ended since the last improvement"
        if count >= POPULATIONS and self._evaluate.best.violation > 0:
            return f"{ended}."
        if count >= POPULATIONS and hits >= 2 and not self._flat:
            return f"{ended}, {hits} of them at the best value."
        if count >= 2 * POPULATIONS:
            return f"{ended}. {flat if self._flat else 'They do not agree on x'}, so {UNSURE}"
        return ""

    def is_running_away(self, searches: int = 3) -> bool:
        """The objective falls along an open side until floats overflow, or lose the constraints."""
        evaluate, space = self._evaluate, self._evaluate.space
        if space.closed or evaluate.best.violation > 0:
            return False
        out = space.distance_out(evaluate.best_x)
        lower = (end.x for end in evaluate.unresolved if end.score.f < evaluate.best.f)
        lost = out > FAR and sum(space.distance_out(x) > 2 * out for x in lower) >= searches
        return lost or out > RUNAWAY or evaluate.best.f < -LARGEST

    def doubt(self, stop_early: bool) -> str:
        """At the end of a run, a sign that the best point is no minimum, or an empty string."""
        evaluate, driver = self._evaluate, self._evaluate.driver
        if evaluate.best.violation > 0 and evaluate.exact and evaluate.band.size:
            return "Without a tolerance, a residual must be negligible beside its equality's terms."
        if evaluate.best.violation > 0 or evaluate.exhausted:
            return ""
        if self.is_running_away(searches=1):
            return "The objective keeps falling towards an open bound, so it may have no minimum."
        level = abs(self._populations.highest - evaluate.best.f) <= self._margin
        constrained = any(each.size for each in driver.constraints())  # it may be all that is asked
        if self._flat and level and not constrained:
            return "No random point had another objective than x, which may lie on a plateau."
        lately = self._quiet() < LATELY * driver.budget
        if stop_early and driver.run["evaluations"] == driver.budget and lately:
            return "The best point was still improving."
        return ""
