"""One counter of evaluations for every solver."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Floats
from feasopt.experiment.field.tasks import Task

TOLERANCE = 1e-4  # of an equality
REMEMBERED = 20  # points per variable: more than a population, or the probes of a gradient


class Over(BaseException):
    """The target is reached, or the budget is spent."""


class Values(NamedTuple):
    f: float
    g: Floats
    h: Floats
    c: Floats  # all constraints as c <= 0, of which an equality makes two


class Referee:
    """An evaluation is a point. Asking again for a recent one, as for its constraints, is free."""

    def __init__(self, task: Task, budget: int) -> None:
        self.task, self.budget, self.evaluations, self.solved = task, budget, 0, False
        self._recent = lru_cache(REMEMBERED * task.lower.size)(self._evaluate)

    def __call__(self, x: Floats) -> Values:
        return self._recent(x.tobytes())

    def _evaluate(self, point: bytes) -> Values:
        if self.solved or self.evaluations == self.budget:
            raise Over
        self.evaluations += 1
        task = self.task  # a point outside the box counts as the nearest one inside
        f, g, h = task.evaluate(
            np.minimum(np.maximum(np.frombuffer(point), task.lower), task.upper)
        )
        c = np.concatenate((g, h - TOLERANCE, -h - TOLERANCE)) if h.size else g
        if -np.inf < f <= task.target and (c <= 0).all():
            self.solved = True
            raise Over
        return Values(f, g, h, c)
