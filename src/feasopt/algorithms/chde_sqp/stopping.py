"""Decides when further starts no longer find anything better, and what the run may then claim.

A run first has to go on for a while without a better point, which is called the wait. It then
stops if enough local searches from random points, or enough populations, have ended at the best
value. An end at the best value is a hit, and any other is a miss.
"""

import math
from statistics import median

from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.local_stage import LocalStage
from feasopt.algorithms.chde_sqp.points import Evaluator, Point, Score
from feasopt.algorithms.chde_sqp.space import FAR, LARGEST

# The wait is this many evaluations, and this many more for each variable.
BASE_WAIT, WAIT_PER_VARIABLE = 400, 200
# On a plateau only a random point can be better, so the wait is this long for each variable.
PLATEAU_WAIT_PER_VARIABLE = 10_000
# Beyond this many variables the wait grows no longer, and fewer hits are asked of the searches.
MANY_VARIABLES = 25
# However many variables there are, this share of the usual number of hits is still asked for.
LEAST_SHARE_OF_HITS = 1 / 3

# The searches from random points have a majority if at least this share of them are hits.
MAJORITY = 0.75
# A majority stops the run only if it has at least this many hits.
HITS_WITH_MAJORITY = 9
# Without a majority, this many hits stop the run.
HITS_WITHOUT_MAJORITY = 20
# Without a majority, the wait is multiplied by this.
WAIT_FACTOR_WITHOUT_MAJORITY = 5
# Once a hit takes this many searches, the run stops favouring them and the populations decide.
MOST_SEARCHES_PER_HIT = 10
# An end is less refined than the best point, so it may miss by this many times its inaccuracy.
INACCURACY_FACTOR = 10
# After many misses, an end is polished only if it is this many times nearer than the median miss.
PROMISING_FACTOR = 100

# The run may stop when this many populations have ended since the last better point.
ENDED_POPULATIONS = 3
# At least this many of those populations must be hits, unless no point is feasible.
POPULATION_HITS = 2
# When this many have ended the run stops in any case, and says that it cannot be sure.
ENDED_POPULATIONS_WITHOUT_AGREEMENT = 6

# A best point this many units out along an open bound shows that the objective has no minimum.
RUNAWAY_DISTANCE = 1e100
# A run was still improving if its last gain lies within this last share of its budget.
LAST_SHARE_OF_BUDGET = 0.02

NOTHING_BETTER = "Further starts found nothing better:"
UNSURE = "the run cannot tell whether a better point exists."


class StoppingRule:
    """Compares the ends of independent searches with the best point, and says when to stop."""

    def __init__(self, evaluate: Evaluator, local: LocalStage, populations: GlobalStage) -> None:
        self._evaluate, self._local, self._populations = evaluate, local, populations
        # At the last gain: the best score, the evaluations made, and the populations ended.
        self._score_at_gain = Score(math.inf, math.inf)
        self._asked_at_gain = self._ended_at_gain = 0
        self._search_ends: list[Score] = []  # of all the searches from random points
        self._population_ends: list[Score] = []  # of the populations since the last gain
        n = evaluate.space.width.size
        self._wait = BASE_WAIT + WAIT_PER_VARIABLE * min(n, MANY_VARIABLES)
        self._plateau_wait = PLATEAU_WAIT_PER_VARIABLE * min(n, MANY_VARIABLES)
        share = min(max(MANY_VARIABLES / n, LEAST_SHARE_OF_HITS), 1)
        self._hits_with_majority = share * HITS_WITH_MAJORITY
        self._hits_without_majority = share * HITS_WITHOUT_MAJORITY

    @property
    def _margin(self) -> float:
        """The change of the objective that noise and inaccuracy explain at the best point."""
        return near.noise + near.inaccuracy if (near := self._local.near) else 0.0

    @property
    def _flat(self) -> bool:
        """Tell whether the objective is flat at the best point, so that equal ends mean little."""
        return bool(self._local.near and self._local.near.flat)

    @property
    def _evaluations_since_gain(self) -> int:
        """The points asked for since the last gain that was noted."""
        return self._evaluate.asked - self._asked_at_gain

    def _note_gain(self) -> None:
        """Restart the wait and the count of populations if the best point has clearly improved."""
        evaluate = self._evaluate
        if evaluate.best.gains_on(self._score_at_gain, self._margin):
            self._score_at_gain, self._asked_at_gain = evaluate.best, evaluate.asked
            self._ended_at_gain, self._population_ends = len(self._populations.ends), []

    def _gap(self, end: Score) -> float:
        """Return how far `end` lies above the best value, or infinity if it is infeasible."""
        return math.inf if end.violation > 0 else end.f - self._evaluate.best.f

    def _hits(self, ends: list[Score]) -> int:
        """Count the `ends` that reached the best value."""
        near = self._local.near
        leeway = self._local.relaxation.objective_gain + (
            near.noise + INACCURACY_FACTOR * near.inaccuracy if near else 0.0
        )
        return sum(self._gap(end) <= leeway for end in ends)

    def _polish_if_missed(self, end: Point) -> Score:
        """Search once more from `end` if it falls short of the best value, and return the score."""
        return end.score if self._hits([end.score]) else self._local.polish(end)[1].score

    def _has_majority(self) -> bool:
        """Tell whether most searches from random points are hits, and the best point not flat."""
        needed = max(self._hits_with_majority, MAJORITY * len(self._search_ends))
        return not self._flat and self._hits(self._search_ends) >= needed

    def _has_many_hits(self) -> bool:
        """Tell whether the searches from random points have enough hits to need no majority."""
        enough = self._hits(self._search_ends) >= self._hits_without_majority
        return enough and not self.is_on_plateau()

    def is_on_plateau(self) -> bool:
        """Tell whether the best point lies in a flat region so large that a random start hit it."""
        gaps = (abs(start.score.f - self._evaluate.best.f) for start, _ in self._local.fresh)
        return self._flat and any(gap <= self._margin for gap in gaps)

    def awaits_fresh_searches(self) -> bool:
        """Tell whether the searches from random points do not agree yet, but more of them might."""
        searches = self._search_ends
        if self._evaluate.best.violation != 0 or not self._evaluate.space.continuous.size:
            return False
        if self._local.near is None or self.is_on_plateau():
            return False
        hits_are_rare = len(searches) >= MOST_SEARCHES_PER_HIT * (1 + self._hits(searches))
        return not (hits_are_rare or self._has_majority() or self._has_many_hits())

    def _note_new_ends(self) -> None:
        """Record the scores of the searches and populations that have ended since the last call."""
        searches = self._search_ends
        if self._local.near is None or self._evaluate.best.violation > 0:
            return
        for _, end in self._local.fresh[len(searches) :]:
            # Polishing costs evaluations. Once the misses have put a majority out of reach, they
            # are spent only on an end that is much nearer to the best value than those misses.
            misses = [self._gap(each) for each in searches if not self._hits([each])]
            worthwhile = (
                len(misses) < HITS_WITH_MAJORITY / 2
                or self._gap(end.score) < median(misses) / PROMISING_FACTOR
            )
            searches.append(self._polish_if_missed(end) if worthwhile else end.score)
        self._note_gain()
        if self._evaluations_since_gain >= self._wait and not self._flat:
            for x in self._populations.ends[self._ended_at_gain + len(self._population_ends) :]:
                self._population_ends.append(self._polish_if_missed(self._evaluate(x)))

    def decide(self) -> str:
        """Take in the latest ends, and return the reason to stop, or an empty string to go on."""
        self._note_new_ends()
        self._note_gain()
        waited = self._evaluations_since_gain
        if waited < (self._plateau_wait if self.is_on_plateau() else self._wait):
            return ""
        flat = "The objective is flat around x"
        waited_longer = waited >= WAIT_FACTOR_WITHOUT_MAJORITY * self._wait
        if self._has_majority() or (self._has_many_hits() and waited_longer):
            reached = f"{self._hits(self._search_ends)} of {len(self._search_ends)} local searches"
            if self._flat:
                return f"{NOTHING_BETTER} {reached} did as well. {flat}, so {UNSURE}"
            return f"{NOTHING_BETTER} {reached} reached the same value."
        hits = self._hits(self._population_ends)
        count = len(self._populations.ends) - self._ended_at_gain
        ended = f"{NOTHING_BETTER} {count} populations have ended since the last improvement"
        if count >= ENDED_POPULATIONS and self._evaluate.best.violation > 0:
            return f"{ended}."
        if count >= ENDED_POPULATIONS and hits >= POPULATION_HITS and not self._flat:
            return f"{ended}, {hits} of them at the best value."
        if count >= ENDED_POPULATIONS_WITHOUT_AGREEMENT:
            return f"{ended}. {flat if self._flat else 'They do not agree on x'}, so {UNSURE}"
        return ""

    def is_running_away(self, searches: int = 3) -> bool:
        """Tell whether the objective falls along an open side for as far as floats can follow.

        Far out, rounding keeps searches from ending feasible. It counts as a sign if at least
        `searches` of those ended with a lower objective, at over twice the best point's distance.
        """
        evaluate, space = self._evaluate, self._evaluate.space
        if space.closed or evaluate.best.violation > 0:
            return False
        out = space.distance_out(evaluate.best_x)
        lower = (end.x for end in evaluate.unresolved if end.score.f < evaluate.best.f)
        lost = out > FAR and sum(space.distance_out(x) > 2 * out for x in lower) >= searches
        return lost or out > RUNAWAY_DISTANCE or evaluate.best.f < -LARGEST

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
        # With constraints a constant objective is no fault: a feasible point may be all one wants.
        constrained = any(each.size for each in driver.constraints())
        if self._flat and level and not constrained:
            return "No random point had another objective than x, which may lie on a plateau."
        self._note_gain()
        lately = self._evaluations_since_gain < LAST_SHARE_OF_BUDGET * driver.budget
        if stop_early and driver.run["evaluations"] == driver.budget and lately:
            return "The best point was still improving."
        return ""
