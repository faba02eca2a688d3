"""The global stage: CHDE+, a few generations at a time.

It takes no point from the local stage, so that no local optimum can draw it in.
"""

import math

import numpy as np

from feasopt.algorithms.chde_plus.algorithm import (
    PATIENCE,
    ChdePlusParameters,
    empty_population,
    evolve,
)
from feasopt.algorithms.chde_plus.newton import workspace
from feasopt.algorithms.chde_sqp.equalities import search_band
from feasopt.algorithms.chde_sqp.points import ROUNDING, Evaluator, Score
from feasopt.algorithms.chde_sqp.space import Window
from feasopt.algorithms.chde_sqp.survey import Survey
from feasopt.compiling.jit import Floats, kernel
from feasopt.core.bounds import widened
from feasopt.core.problem import Problem
from feasopt.engine.driver import Driver

# Python allocates, which leaves numba only the evolution itself to compile.
_evolve = kernel(evolve.py_func)  # type: ignore[attr-defined]
_empty_population = empty_population.py_func  # type: ignore[attr-defined]
_workspace = workspace.py_func  # type: ignore[attr-defined]


class _DirectProblem:
    """Gives a population the problem as it is, so that it is evaluated at compiled speed."""

    def __init__(self, evaluate: Evaluator) -> None:
        space = evaluate.space
        self._evaluate, self.driver = evaluate, evaluate.driver
        self.box = widened(space.lower, space.upper, space.whole)

    def point(self, coordinates: Floats) -> Floats:
        return self._evaluate.space.inside(coordinates)


class _WindowedProblem:
    """Gives a population the problem in a window's coordinates, through a driver of its own."""

    def __init__(self, evaluate: Evaluator, window: Window, band: Floats) -> None:
        self._evaluate, self._window, self.box = evaluate, window, window.box
        problem = Problem(
            lambda u: self._last.score.f,
            np.transpose(self.box),
            self._inequalities,  # the driver calls these first
            (lambda u: self._last.h) if band.size else None,
        )
        generator = np.random.SFC64(evaluate.rng.integers(2**63))
        self.driver = Driver(problem, generator, 2**60, tuple(band))

    def point(self, coordinates: Floats) -> Floats:
        return self._evaluate.space.inside(self._window.point(coordinates))

    def _inequalities(self, coordinates: Floats) -> Floats:
        self._last = self._evaluate(self.point(coordinates))
        return self._last.g


class GlobalStage:
    """Evolves one population of CHDE+ after another.

    Attributes:
        starts: The number of populations begun.
        ends: The best member of each that has converged or stalled.
        highest: The highest objective of a member of any initial population.
    """

    def __init__(self, evaluate: Evaluator, p: ChdePlusParameters) -> None:
        self._evaluate, self._p = evaluate, p
        # CHDE+ would judge convergence by the level of the objective, so it is judged here.
        self._record = p.model_copy(update={"restarts": False}).as_record()
        self._alive, self.starts, self.highest = False, 0, -math.inf
        self.ends: list[Floats] = []

    def _next_problem(self) -> _DirectProblem | _WindowedProblem:
        """Choose the coordinates in which the next population sees the problem.

        They are logarithmic for an open box and, for every other population, for a wide one.
        """
        evaluate, space, x = self._evaluate, self._evaluate.space, self._evaluate.best_x
        if not space.closed or (self.starts % 2 and space.is_wide(x).any()):
            window = space.fitted_window(x)
        elif evaluate.exact or evaluate.grid_size:
            window = space.whole_window(x)
        else:
            return _DirectProblem(evaluate)
        band = search_band(evaluate, evaluate(x)) if evaluate.exact else evaluate.band
        return _WindowedProblem(evaluate, window, band)

    def _begin(self) -> None:
        """Draw and evaluate a new population."""
        space, p = self._evaluate.space, self._p
        self._alive, self.starts = True, self.starts + 1
        self._problem = problem = self._next_problem()
        self._population = population = _empty_population(
            space.width.size, p.base_population, p.population_per_variable
        )
        population.x[:] = self._evaluate.rng.uniform(*problem.box, population.x.shape)
        for i, member in enumerate(population.x):
            population.f[i], population.violation[i] = problem.driver.evaluate(member)
        self.highest = population.f.max(where=population.f < np.inf, initial=self.highest)
        newton = _workspace(space.width.size, sum(map(len, problem.driver.constraints())))
        self._newton = newton._replace(held=space.whole | (space.width == 0), gives_up=True)
        self._mark = Score(math.inf, math.inf)
        self._marked_at = int(problem.driver.run["evaluations"])

    def advance(self, evaluations: int, near: Survey | None) -> None:
        """Evolve for about so many evaluations. `near` is the survey of the best point."""
        evaluate, until = self._evaluate, self._evaluate.asked + evaluations
        margin = 0.1 * near.noise + 0.01 * near.inaccuracy if near else 0.0
        while not self._alive:  # on a plateau they end as they begin, which makes a random search
            self._begin()
            self._end_if_done(margin)
            if evaluate.asked >= until:
                return
        driver, population = self._problem.driver, self._population
        until += int(driver.run["evaluations"]) - evaluate.asked
        driver.execute(_evolve, population, self._newton, self._record, until)
        if driver is evaluate.driver:
            evaluate.known.clear()
            if np.array_equal(self._problem.point(population.child), evaluate.best_x):
                evaluate.remember(evaluate.best_x, evaluate.best)
        self._end_if_done(margin)

    def _end_if_done(self, margin: float) -> None:
        """End the population if its better half agrees within `margin`, or if it has stalled."""
        (x, leader), (_, median) = self.member(0), self.member(0.5)
        now = int(self._problem.driver.run["evaluations"])
        nearer = leader.violation < 0.999 * self._mark.violation
        if nearer or leader.gains_on(self._mark, margin):
            self._mark, self._marked_at = leader, now
        margin = max(margin, ROUNDING * abs(leader.f))
        converged = median.violation == 0 and median.f - leader.f <= margin
        stalled = now - self._marked_at > PATIENCE * self._population.x.size
        if self._p.restarts and (converged or stalled):
            self.ends.append(x)
            self._alive = False

    def member(self, rank: float) -> tuple[Floats, Score]:
        """Return a member of the latest population, by rank from 0 (best) towards 1 (worst)."""
        x, f, violation, *_ = self._population
        i = np.lexsort((f, violation))[int(rank * f.size)]
        return self._problem.point(x[i]), Score(float(f[i]), float(violation[i]))
