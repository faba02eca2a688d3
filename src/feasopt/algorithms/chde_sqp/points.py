"""Points that are evaluated from Python, and keep the value of each constraint."""

import itertools
import math
from contextvars import copy_context
from typing import NamedTuple

import numpy as np

from feasopt.algorithms.chde_sqp.space import Space
from feasopt.compiling.jit import Floats
from feasopt.core.rules import better
from feasopt.engine.driver import Driver
from feasopt.engine.run import EQUALITIES

EPSILON = float(np.finfo(np.float64).eps)
ROUNDING = 8 * EPSILON  # a relative fall of the objective that is no gain
SMALL_GRID = 100_000  # points; in a box with no more than these, each is evaluated at most once


class Score(NamedTuple):
    """The objective and the violation of a point, which the feasibility rules compare."""

    f: float
    violation: float

    def beats(self, rival: "Score") -> bool:
        return better.py_func(*self, *rival)  # type: ignore[attr-defined]

    def gains_on(self, rival: "Score", margin: float = 0.0) -> bool:
        """Tell whether this wins clearly: by `margin`, or by a tenth of the rival's violation."""
        if rival.violation > 0:
            return self.violation < 0.9 * rival.violation
        return self.violation == 0 and self.f < rival.f - max(margin, ROUNDING * abs(rival.f))


class Point(NamedTuple):
    """An evaluated point, with the values of its objective and of all its constraints."""

    x: Floats
    score: Score
    values: Floats  # the objective, then constraints c <= 0, of which an equality makes two
    h: Floats  # the equalities as they were returned

    @property
    def repairable(self) -> bool:
        """Tell whether the point is infeasible by a finite amount, which steps could reduce."""
        return 0 < self.score.violation < math.inf

    @property
    def g(self) -> Floats:
        return self.values[1 : self.values.size - 2 * self.h.size]

    def within(self, band: Floats) -> "Point":
        """Return the same point, judged with another tolerance for each equality."""
        f, values = self.score.f, _values(self.score.f, self.g, self.h, band)
        violation = float(np.maximum(values[1:], 0).sum())
        defined = violation > 0 or (violation == 0 and f < math.inf)
        return Point(self.x, Score(f, violation if defined else math.inf), values, self.h)


def _values(f: float, g: Floats, h: Floats, band: Floats) -> Floats:
    return np.concatenate(([f], g, h - band, -h - band))


class Evaluator:
    """Evaluates points of the box, and remembers the last one or, on a small grid, all of them.

    Attributes:
        exact: There are equalities, and no tolerance was given for them.
        grid_size: How many points the box holds, if it is a small grid; otherwise 0.
        repeats: How often a point was asked for that was remembered.
        known: The points that are remembered.
        unresolved: The ends of searches that rounding alone kept from being feasible.
    """

    def __init__(self, driver: Driver, exact: bool) -> None:
        self.driver, self.exact, self.space = driver, exact, Space(driver.problem, driver.x0)
        self.rng = np.random.Generator(driver.generator).spawn(1)[0]
        size = math.prod((self.space.width + 1).tolist())
        self.grid_size = int(size) if size <= SMALL_GRID and not self.space.continuous.size else 0
        self.repeats = self._repeats_replaced = 0
        ranges = map(np.arange, self.space.lower, self.space.upper + 1) if self.grid_size else ()
        self._grid = map(np.array, itertools.product(*ranges))
        self.unresolved: list[Point] = []
        self.known: dict[bytes, Point] = {}
        self._context = copy_context()  # the user's functions keep the user's `numpy.errstate`

    def __call__(self, x: Floats) -> Point:
        if point := self.known.get(x.tobytes()):
            self.repeats += 1
            return point
        return self.remember(x, Score(*self._context.run(self.driver.evaluate, x)))

    def remember(self, x: Floats, score: Score) -> Point:
        """Take `x` as the point that the driver has just evaluated."""
        key, (g, h) = x.tobytes(), self.driver.constraints()
        if (
            self.exact
            and score.f < math.inf
            and np.array_equal(x, self.driver.run["best_x"][: x.size])
        ):
            score = Score(score.f, min(score.violation, self.best.violation))  # it may be admitted
        if not self.grid_size:
            self.known.clear()
        self.known[key] = Point(x, score, _values(score.f, g, h, self.band), h)
        return self.known[key]

    def admit(self, point: Point) -> Point:
        """Count `point` as feasible from now on."""
        self.driver.admit(point.x, point.score.f, point.h)
        self.known[point.x.tobytes()] = admitted = point._replace(score=Score(point.score.f, 0.0))
        return admitted

    def change_band(self, band: Floats, best: Point) -> Point:
        """Make `band` the tolerance of the run, and judge anew the points that are remembered."""
        self.band[:], self.driver.run["best_violation"] = band, math.inf
        for key, point in self.known.items():
            self.known[key] = point = point.within(band)
            if point.score.violation == 0:
                self.admit(point)
        return self.admit(best.within(band))

    def visit_new_grid_points(self) -> None:
        """On a grid that the budget can cover, evaluate a new point for each that was repeated."""
        if 0 < self.grid_size <= 2 * self.driver.budget:
            unvisited = (x for x in self._grid if x.tobytes() not in self.known)
            for x in itertools.islice(unvisited, self.repeats - self._repeats_replaced):
                self(x)
            self._repeats_replaced = self.repeats

    @property
    def exhausted(self) -> bool:
        """Tell whether every point of the box has been evaluated."""
        return 0 < self.grid_size == len(self.known)

    @property
    def band(self) -> Floats:
        """Return the driver's own array of the equalities' tolerances."""
        return self.driver.run["tolerances"][: max(self.driver.run["counts"][EQUALITIES], 0)]

    @property
    def asked(self) -> int:
        """Count the points asked for so far, including those that were answered from memory."""
        return int(self.driver.run["evaluations"]) + self.repeats

    @property
    def best(self) -> Score:
        return Score(float(self.driver.run["best_f"]), float(self.driver.run["best_violation"]))

    @property
    def best_x(self) -> Floats:
        return self.space.inside(self.driver.run["best_x"][: self.space.width.size])
