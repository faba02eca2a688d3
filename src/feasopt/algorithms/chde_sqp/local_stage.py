"""The local stage: where the next search starts, and on what scale it looks."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from feasopt.algorithms.chde_sqp.chart import Scales
from feasopt.algorithms.chde_sqp.descent import descend
from feasopt.algorithms.chde_sqp.global_stage import GlobalStage
from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.jit import Floats

MOST_VARIABLES = 1000  # in one search; SLSQP's memory grows with their square
DECADES = 1e3  # a positive range this many times its lower bound may be meant logarithmically


class Move(Enum):
    FRESH = auto()  # from a random point
    CONFIRM = auto()  # the same, but always on the scale of the box, as the first search is
    REFINE = auto()  # from the best point, along its active constraints
    HOP = auto()  # from the best point with some variables shaken
    SMOOTH = auto()  # from the best point, with differences that span ripples, steps and noise
    MEMBER = auto()  # from a good member of the population


class Reach(NamedTuple):
    """Ranges of powers of ten, as shares of a variable's size, from which each search draws."""

    length: tuple[float, float]
    step: tuple[float, float] = (-8, -8)  # about the square root of a float's precision
    central: bool = False


TAKING_TURNS = [move for move in Move if move is not Move.CONFIRM]
SHAKE = (-2, 0)
REACH = {
    Move.FRESH: Reach((-0.5, 1.5)),
    Move.CONFIRM: Reach((-0.5, 1.5)),
    Move.REFINE: Reach((-2, 1), step=(-10, -5), central=True),
    Move.HOP: Reach((-3, -1)),
    Move.SMOOTH: Reach((-1, 0), step=(-3, -0.7), central=True),
    Move.MEMBER: Reach((-3, -1)),
}


class LocalStage:
    def __init__(self, evaluate: Evaluator, rng: np.random.Generator, other: GlobalStage) -> None:
        self._evaluate, self._rng, self._global = evaluate, rng, other
        self._problem = problem = evaluate.problem
        self._width = problem.upper - problem.lower
        self._continuous = np.flatnonzero((self._width > 0) & ~problem.integrality)
        self._fruitless = dict.fromkeys(Move, 0)  # evaluations since each last gained
        self.searches = 0

    def next_move(self) -> Move:
        return min(TAKING_TURNS, key=self._fruitless.__getitem__)

    def search(self, move: Move, x: Floats | None = None) -> tuple[Point, Point]:
        """Where the search began, and the best point that it found."""
        evaluate, self.searches = self._evaluate, self.searches + 1
        before, spent = evaluate.best, evaluate.spent
        start = evaluate(evaluate.inside(self._start(move) if x is None else x))
        end = descend(evaluate, start, self._scales(move, start.x), move is Move.REFINE)
        self._fruitless[move] += evaluate.spent - spent + 1
        if evaluate.best.gains_on(before):
            self._fruitless[move] = self._fruitless[self.next_move()]
        return start, end

    def _power(self, low: float, high: float) -> float:
        return 10 ** self._rng.uniform(low, high)

    def _sizes(self, x: Floats) -> Floats:
        """The box's widths or, as often, the variables' own sizes: either may be the true scale."""
        if self.searches == 1 or self._rng.random() < 0.5:
            return self._width
        return np.where(x == 0, self._width, np.clip(abs(x), 1e-12 * self._width, self._width))

    def _start(self, move: Move) -> Floats:
        if move is Move.MEMBER and (member := self._global.good_member()) is not None:
            return member
        if move in (Move.FRESH, Move.CONFIRM, Move.MEMBER):
            return self._random_point()
        best = self._evaluate.best_x
        return self._shaken(best) if move is Move.HOP else best

    def _random_point(self) -> Floats:
        lower, upper = self._evaluate.box
        x = self._rng.uniform(lower, upper)
        if self._rng.random() < 0.5:
            wide = (lower > 0) & (upper / DECADES > lower)
            x[wide] = np.exp(self._rng.uniform(np.log(lower[wide]), np.log(upper[wide])))
        return x

    def _shaken(self, x: Floats) -> Floats:
        rng = self._rng
        chosen = rng.random(x.size) < rng.random() ** 2
        chosen[rng.integers(x.size)] = True
        shift = self._power(*SHAKE) * self._sizes(x) * rng.normal(size=x.size)
        shift = np.where(self._problem.integrality, np.sign(shift) * np.ceil(abs(shift)), shift)
        return x + chosen * shift

    def _scales(self, move: Move, x: Floats) -> Scales:
        free = self._continuous
        if free.size > MOST_VARIABLES:
            free = np.sort(self._rng.choice(free, MOST_VARIABLES, replace=False))
        reach, sizes = REACH[move], (self._width if move is Move.CONFIRM else self._sizes(x))[free]
        length, step = self._power(*reach.length), self._power(*reach.step)
        return Scales(free, length * sizes, step * sizes, reach.central)
