"""Evaluating from Python, with the value of each constraint kept."""

import math
from contextvars import copy_context
from typing import NamedTuple

import numpy as np

from feasopt.core.bounds import widened
from feasopt.core.rules import better
from feasopt.engine.driver import Driver
from feasopt.jit import Floats

ROUNDING = 1e-12  # a relative fall of the objective that is no gain


class Score(NamedTuple):
    f: float
    violation: float

    def beats(self, rival: "Score") -> bool:
        return better.py_func(*self, *rival)  # type: ignore[attr-defined]

    def gains_on(self, rival: "Score", margin: float = 0.0) -> bool:
        """Whether it wins clearly: by `margin`, or by a tenth of the rival's violation."""
        if rival.violation > 0:
            return self.violation < 0.9 * rival.violation
        return self.violation == 0 and self.f < rival.f - max(margin, ROUNDING * abs(rival.f))


class Point(NamedTuple):
    x: Floats
    score: Score
    values: Floats  # the objective, then constraints c <= 0, of which an equality makes two

    @property
    def repairable(self) -> bool:
        """It is infeasible, and its constraints say by how much."""
        return 0 < self.score.violation < math.inf


class Evaluator:
    """Called with a point of the box. Asking twice in a row for the same one costs once."""

    def __init__(self, driver: Driver) -> None:
        self.driver, self.problem = driver, driver.problem
        self.box = widened(self.problem.lower, self.problem.upper, self.problem.integrality)
        self._last: Point | None = None
        self._context = copy_context()  # the user's functions keep the user's `numpy.errstate`

    def __call__(self, x: Floats) -> Point:
        if self._last is None or self._last.x.tobytes() != x.tobytes():
            return self.remember(x, Score(*self._context.run(self.driver.evaluate, x)))
        return self._last

    def remember(self, x: Floats, score: Score) -> Point:
        """Take `x` as the point that the driver has just evaluated."""
        g, h = self.driver.constraints()
        band = self.driver.run["tolerances"][: h.size]
        self._last = Point(x, score, np.concatenate(([score.f], g, h - band, -h - band)))
        return self._last

    def forget(self) -> None:
        self._last = None

    def inside(self, x: Floats) -> Floats:
        """The nearest point of the box that has whole numbers where it must."""
        return self.problem._rounded(np.clip(x, self.problem.lower, self.problem.upper))

    @property
    def spent(self) -> int:
        return int(self.driver.run["evaluations"])

    @property
    def best(self) -> Score:
        return Score(float(self.driver.run["best_f"]), float(self.driver.run["best_violation"]))

    @property
    def best_x(self) -> Floats:
        return self.inside(self.driver.run["best_x"][: self.problem.lower.size])
