"""Decides when further starts no longer find anything better, and what the run may then claim."""

import math
from statistics import median

from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.local_stage import LocalStage
from feasopt.algorithms.chde_sqp.points import Evaluator, Point, Score
from feasopt.algorithms.chde_sqp.space import FAR, LARGEST

MANY = 25  # variables; with more, the wait grows no longer and fewer searches need agree
AGREEING, MAJORITY = 9, 0.75  # searches from random points that reached the best value; their share
OFTEN, LONGER_WAIT = 20, 5  # so many suffice without a majority, after a wait so many times as long
RARE = 10  # once fewer than one in so many reach it, the populations must decide
POPULATIONS = 3  # ended since the last better point; twice as many unless two of them agree
RUNAWAY = 1e100  # units out on an open side
LATELY = 0.02  # of the budget
OPENING = "Further starts found nothing better:"
UNSURE = "the run cannot tell whether a better point exists."


class StoppingRule:
    """Compares the ends of independent searches, within the margin surveyed at the best point."""

    def __init__(self, evaluate: Evaluator, local: LocalStage, populations: GlobalStage) -> None:
        self._evaluate, self._local, self._populations = evaluate, local, populations
        self._mark, self._marked_at, self._ended_before = Score(math.inf, math.inf), 0, 0
        # Where they settled: the fresh searches, and the populations since the last better point.
        self._search_ends: list[Score] = []
        self._population_ends: list[Score] = []
        n = evaluate.space.width.size
        # Evaluations that must pass without a better point.
        self._wait, self._plateau_wait = 400 + 200 * min(n, MANY), 10_000 * min(n, MANY)
        self._share = min(max(MANY / n, 1 / 3), 1)  # of the searches that must agree

    @property
    def _margin(self) -> float:
        return near.noise + near.inaccuracy if (near := self._local.near) else 0.0

    @property
    def _flat(self) -> bool:
        """Tell whether the objective is flat at the best point, so that equal ends mean little."""
        return bool(self._local.near and self._local.near.flat)

    def _since_gain(self) -> int:
        """Count the evaluations since the last better point. A new one restarts the count."""
        evaluate = self._evaluate
        if evaluate.best.gains_on(self._mark, self._margin):
            self._mark, self._marked_at = evaluate.best, evaluate.asked
            self._ended_before, self._population_ends = len(self._populations.ends), []
        return evaluate.asked - self._marked_at

    def _gap(self, end: Score) -> float:
        return math.inf if end.violation > 0 else end.f - self._evaluate.best.f

    def _hits(self, ends: list[Score]) -> int:
        """Count the `ends` that reached the best value.

        They are less refined than the best point, so they get ten times its inaccuracy.
        """
        near = self._local.near
        leeway = self._local.relaxation.objective_gain + (
            near.noise + 10 * near.inaccuracy if near else 0.0
        )
        return sum(self._gap(end) <= leeway for end in ends)

    def _polished(self, end: Point) -> Score:
        """Return the score of `end`, after one more search if it falls short of the best value."""
        return end.score if self._hits([end.score]) else self._local.polish(end)[1].score

    def _agreement(self) -> tuple[bool, bool]:
        """Tell whether most searches have reached the best value, and whether many have."""
        hits, count = self._hits(self._search_ends), len(self._search_ends)
        majority = not self._flat and hits >= max(self._share * AGREEING, MAJORITY * count)
        return majority, hits >= self._share * OFTEN and not self.is_on_plateau()

    def is_on_plateau(self) -> bool:
        """Tell whether the best point lies in a flat region so large that a random start hit it."""
        gaps = (abs(start.score.f - self._evaluate.best.f) for start, _ in self._local.fresh)
        return self._flat and any(gap <= self._margin for gap in gaps)

    def awaits_fresh_searches(self) -> bool:
        """Tell whether the searches from random points do not agree yet, but more of them might."""
        hopeful = len(self._search_ends) < RARE * (1 + self._hits(self._search_ends))
        possible = self._evaluate.best.violation == 0 and self._evaluate.space.continuous.size > 0
        telling = self._local.near is not None and not self.is_on_plateau()
        return possible and hopeful and telling and not any(self._agreement())

    def _note_new_ends(self) -> None:
        """Record the scores of the searches and populations that have ended since the last call."""
        searches = self._search_ends
        if self._local.near is None or self._evaluate.best.violation > 0:
            return
        for _, end in self._local.fresh[len(searches) :]:
            # Once a majority is out of reach, only an end unlike the other misses is worth it.
            misses = [self._gap(each) for each in searches if not self._hits([each])]
            worthwhile = len(misses) < AGREEING / 2 or self._gap(end.score) < median(misses) / 100
            searches.append(self._polished(end) if worthwhile else end.score)
        if self._since_gain() >= self._wait and not self._flat:
            for x in self._populations.ends[self._ended_before + len(self._population_ends) :]:
                self._population_ends.append(self._polished(self._evaluate(x)))

    def reason(self) -> str:
        """Return the reason to stop, or an empty string if the run should go on."""
        self._note_new_ends()
        if self._since_gain() < (self._plateau_wait if self.is_on_plateau() else self._wait):
            return ""
        flat, (majority, often) = "The objective is flat around x", self._agreement()
        if majority or (often and self._since_gain() >= LONGER_WAIT * self._wait):
            reached = f"{self._hits(self._search_ends)} of {len(self._search_ends)} local searches"
            if self._flat:
                return f"{OPENING} {reached} did as well. {flat}, so {UNSURE}"
            return f"{OPENING} {reached} reached the same value."
        hits, count = (
            self._hits(self._population_ends),
            len(self._populations.ends) - self._ended_before,
        )
        ended = f"{OPENING} {count} populations have ended since the last improvement"
        if count >= POPULATIONS and self._evaluate.best.violation > 0:
            return f"{ended}."
        if count >= POPULATIONS and hits >= 2 and not self._flat:
            return f"{ended}, {hits} of them at the best value."
        if count >= 2 * POPULATIONS:
            return f"{ended}. {flat if self._flat else 'They do not agree on x'}, so {UNSURE}"
        return ""

    def is_running_away(self, searches: int = 3) -> bool:
        """Tell whether the objective falls along an open side for as far as floats can follow."""
        evaluate, space = self._evaluate, self._evaluate.space
        if space.closed or evaluate.best.violation > 0:
            return False
        out = space.distance_out(evaluate.best_x)
        lower = (end.x for end in evaluate.unresolved if end.score.f < evaluate.best.f)
        lost = out > FAR and sum(space.distance_out(x) > 2 * out for x in lower) >= searches
        return lost or out > RUNAWAY or evaluate.best.f < -LARGEST

    def doubt(self, stop_early: bool) -> str:
        """Return a sign that the final best point is no minimum, or an empty string."""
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
        lately = self._since_gain() < LATELY * driver.budget
        if stop_early and driver.run["evaluations"] == driver.budget and lately:
            return "The best point was still improving."
        return ""
