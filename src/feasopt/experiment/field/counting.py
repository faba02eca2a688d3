"""Counting evaluations in the same way for every solver, and ending each solver's run."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Floats
from feasopt.experiment.field.problems import FieldProblem

TOLERANCE = 1e-4  # of an equality
REMEMBERED = 20  # points per variable: more than a population, or the probes of a gradient


class SolverStopped(BaseException):
    """Ends a solver's run, once the target is reached or the budget is spent."""


class Values(NamedTuple):
    """The objective, the inequalities and the equalities at one point."""

    f: float
    g: Floats
    h: Floats
    c: Floats  # all constraints as c <= 0, of which an equality makes two


class CountedProblem:
    """A problem that counts the points at which it is called, until one solves it or none is left.

    Asking again for a recent point, as solvers do for its constraints, is free.
    """

    def __init__(self, problem: FieldProblem, budget: int) -> None:
        self.problem, self.budget, self.evaluations, self.solved = problem, budget, 0, False
        self._recent = lru_cache(REMEMBERED * problem.lower.size)(self._evaluate)

    def __call__(self, x: Floats) -> Values:
        return self._recent(x.tobytes())

    def _evaluate(self, point: bytes) -> Values:
        if self.solved or self.evaluations == self.budget:
            raise SolverStopped
        self.evaluations += 1
        problem = self.problem  # a point outside the box counts as the nearest one inside
        f, g, h = problem.evaluate(
            np.minimum(np.maximum(np.frombuffer(point), problem.lower), problem.upper)
        )
        c = np.concatenate((g, h - TOLERANCE, -h - TOLERANCE)) if h.size else g
        if -np.inf < f <= problem.target and (c <= 0).all():
            self.solved = True
            raise SolverStopped
        return Values(f, g, h, c)
