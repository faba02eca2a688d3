"""The local stage chooses where each local search starts, and on what scale it moves."""

from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from feasopt.algorithms.chde_sqp.descent import descend
from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.neighbourhood import Neighbourhood, Scales
from feasopt.algorithms.chde_sqp.points import Evaluator, Point, Score
from feasopt.algorithms.chde_sqp.relaxation import Relaxation
from feasopt.algorithms.chde_sqp.survey import Survey, survey
from feasopt.compiling.jit import Array, Floats

MOST_VARIABLES = 1000  # in one search; SLSQP's memory grows with their square
# Refining gets at most two thirds of the stage, beyond this many evaluations per variable.
REFINING_ALLOWANCE = 200


class Move(Enum):
    """Says where a local search starts."""

    FRESH = auto()  # from a random point
    REFINE = auto()  # from the best point, along its active constraints
    HOP = auto()  # from the best point with some variables shaken
    SMOOTH = auto()  # from the best point, with differences that span ripples, steps and noise
    MEMBER = auto()  # from a good member of the population


class ScaleRanges(NamedTuple):
    """Each search draws its scales from these ranges, in powers of ten of a variable's size."""

    length: tuple[float, float]
    step: tuple[float, float] = (-8, -8)  # about the square root of a float's precision
    central: bool = False


SHAKE = (-2, 0)
SCALE_RANGES = {
    Move.FRESH: ScaleRanges((-0.5, 1.5)),
    Move.REFINE: ScaleRanges((-2, 1), step=(-10, -5), central=True),
    Move.HOP: ScaleRanges((-3, -1)),
    Move.SMOOTH: ScaleRanges((-1, 0), step=(-3, -0.7), central=True),
    Move.MEMBER: ScaleRanges((-3, -1)),
}


class LocalStage:
    """Makes local searches, one at a time.

    Attributes:
        confirming: Searches are to confirm the best value, so they keep to the box's scale.
        near: The latest survey of the best point.
        fresh: Where each search from a random point began and ended.
    """

    def __init__(self, evaluate: Evaluator, populations: GlobalStage) -> None:
        self._evaluate, self._space, self._rng = evaluate, evaluate.space, evaluate.rng
        self._populations = populations
        self.relaxation = Relaxation(evaluate, partial(self._scales, Move.MEMBER))
        self._spent_since_gain = dict.fromkeys(Move, 0)  # evaluations since each last gained
        self._spent = dict.fromkeys(Move, 0)
        self.searches = 0
        self.confirming = False
        self.near: Survey | None = None
        self.fresh: list[tuple[Point, Point]] = []

    def next_move(self, after_gain: bool) -> Move:
        """Choose to refine a gain, or else the move that has spent least since it last gained.

        Refining gives way to the other moves once it has had more than its share of evaluations.
        """
        if not after_gain:
            return min(Move, key=self._spent_since_gain.__getitem__)
        spent = self._spent
        others = sum(spent.values()) - spent[Move.REFINE]
        if spent[Move.REFINE] < 2 * others + REFINING_ALLOWANCE * self._space.width.size:
            return Move.REFINE
        return Move.FRESH if 2 * spent[Move.FRESH] < others else min(Move, key=spent.__getitem__)

    def has_gained_on(self, old: Score) -> bool:
        """Tell whether the best point now beats `old` by more than noise."""
        return self._evaluate.best.gains_on(old, self.near.noise if self.near else 0.0)

    def search(self, move: Move, x: Floats | None = None) -> None:
        """Make one local search from `x` or, without it, from where the move says."""
        evaluate, self.searches = self._evaluate, self.searches + 1
        before, asked = evaluate.best, evaluate.asked
        start = evaluate(self._space.inside(self._start(move) if x is None else x))
        scales = self._scales(move, start.x)
        end = self._descend(start, scales, move is Move.REFINE)
        if move is Move.FRESH and x is None:
            self.fresh.append((start, end))
        self._spent[move] += evaluate.asked - asked
        self._spent_since_gain[move] += evaluate.asked - asked
        if self.has_gained_on(before):
            self._spent_since_gain[move] = min(self._spent_since_gain.values())

    def _descend(self, start: Point, scales: Scales, along_constraints: bool) -> Point:
        end = descend(Neighbourhood(self._evaluate, start, scales), along_constraints)
        return self.relaxation.retry_within_band(end)

    def polish(self, start: Point) -> tuple[Survey, Point]:
        """Survey `start`, and search from it on the scales that the survey has measured."""
        self.searches += 1
        found, free = survey(self._evaluate, start), self._free()
        scales = Scales(free, found.lengths[free], found.steps[free], central=True)
        return found, self._descend(start, scales, True)

    def polish_best(self) -> None:
        """Polish the best point, if it has improved since the last time."""
        evaluate, near = self._evaluate, self.near
        if near is None and evaluate.driver.x0 is not None:  # its search may have misjudged it
            self.polish(evaluate(evaluate.driver.x0))
        if near is None or evaluate.best.gains_on(near.point.score, near.noise + near.inaccuracy):
            self.relaxation.narrow_at_best()
            asked = evaluate.asked
            self.near, _ = self.polish(evaluate(evaluate.best_x))
            self._scan_decades(self.near)
            self._spent[Move.REFINE] += evaluate.asked - asked

    def _scan_decades(self, near: Survey) -> None:
        """Try each variable that has no effect at the best point in every decade of its range."""
        x = near.point.x
        for j in near.idle:
            for value in self._space.decades(x, j, self._rng.random()):
                self._evaluate(self._space.inside(np.where(np.arange(x.size) == j, value, x)))

    def _power(self, low: float, high: float) -> float:
        return 10 ** self._rng.uniform(low, high)

    def _sizes(self, x: Floats) -> Floats:
        """Return the box's widths or, as often, the variables' sizes: either may be the scale."""
        if self.searches == 1 or self.confirming or self._rng.random() < 0.5:
            return self._space.broad_sizes(x)
        return self._space.own_sizes(x)

    def _start(self, move: Move) -> Floats:
        if move is Move.MEMBER and self._populations.starts:
            return self._populations.member(self._rng.random() ** 4)[0]
        best = self._evaluate.best_x
        if move in (Move.FRESH, Move.MEMBER):
            return self._random_point(best)
        return self._shaken(best) if move is Move.HOP else best

    def _random_point(self, best: Floats) -> Floats:
        """Draw a start, two times in three from the whole box and otherwise from any decade.

        In a wide box the shares are reversed, and the first start is near zero.
        """
        space, wide = self._space, self._space.is_wide(best).any()
        if wide and not self.fresh:
            window = space.unit_window()
        elif len(self.fresh) % 3 in ((0, 1) if wide else (2,)):
            window = space.random_window(best, self._rng)
        else:
            window = space.whole_window(best)
        return window.sample(self._rng)

    def _shaken(self, x: Floats) -> Floats:
        """Return `x` with a random choice of its variables shifted at random."""
        rng = self._rng
        chosen = rng.random(x.size) < rng.random() ** 2
        chosen[rng.integers(x.size)] = True
        shift = self._power(*SHAKE) * self._sizes(x) * rng.normal(size=x.size)
        shift = np.where(self._space.whole, np.sign(shift) * np.ceil(abs(shift)), shift)
        return x + chosen * shift

    def _free(self) -> Array:
        """Choose the variables that the next search may move."""
        free = self._space.continuous
        if free.size > MOST_VARIABLES:
            return np.sort(self._rng.choice(free, MOST_VARIABLES, replace=False))
        return free

    def _scales(self, move: Move, x: Floats) -> Scales:
        free, ranges, sizes = self._free(), SCALE_RANGES[move], self._sizes(x)
        lengths, steps = self._power(*ranges.length) * sizes, self._power(*ranges.step) * sizes
        if self.near:  # shorter steps would drown in noise
            steps = np.maximum(steps, 0.01 * self.near.steps)
        return Scales(free, lengths[free], steps[free], ranges.central)
