"""Measuring the problem around a point, one variable at a time.

This gives a search its scales, and the run the margin within which two objectives are the same. No
value far from the point enters that, so neither a wide box nor a penalty elsewhere can widen it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from feasopt.algorithms.chde_sqp.noise import measure_noise
from feasopt.algorithms.chde_sqp.points import EPSILON, Evaluator, Point
from feasopt.compiling.jit import Array, Floats

# Distances are shares of a variable's own size.
SPACINGS = (1e-12, 1e-9, 1e-7, 1e-5, 3e-4)  # between the points at which noise is measured
FINEST = 1e-9  # the first trial step
STEP_GROWTH = 16.0  # the factor from one trial step to the next
ACCURACY = 1e-7  # to which a converged search has found its point, at best
CLEAR = 10.0  # times the noise; no smaller change is told from it


class Survey(NamedTuple):
    """Holds what probing each variable has shown about the problem around a point."""

    point: Point
    noise: float  # a change of the objective that noise or rounding can explain
    inaccuracy: float  # one that the limited accuracy of a converged search can explain
    steps: Floats  # for each variable, a central difference that rises above the noise
    lengths: Floats  # for each variable, the length of a good first step
    flat: bool  # some variable can move far at no cost and without breaking a constraint
    idle: Array  # the variables that were seen to do so


class _Trial(NamedTuple):
    """A step of one variable, to each side that the bounds allow."""

    step: float
    changes: Floats  # of each value, a row per side

    @property
    def effects(self) -> Floats:
        """Return how much each value changed on the gentler side, as the other may be a penalty."""
        least = np.fmin.reduce(abs(self.changes), initial=np.inf)
        return np.where(np.isfinite(least), least, 0)


class _Surveyor:
    """Probes around a point, knowing each value's noise and which constraints are close by."""

    def __init__(self, evaluate: Evaluator, point: Point) -> None:
        self._evaluate, self._space, self._point = evaluate, evaluate.space, point
        self.line = line = measure_noise(
            evaluate, point, np.ones(point.values.size, bool), SPACINGS
        )
        self.sizes = self._space.own_sizes(point.x)
        self.relevant = point.values * line.spacing > -1e-2 * line.shift  # constraints close by
        self.relevant[0] = True
        self.noise = np.maximum(line.noise, EPSILON / 2 * abs(point.values))

    def _trials(self, j: int) -> Iterator[_Trial]:
        """Yield ever longer steps of variable j."""
        space, point, size = self._space, self._point, self.sizes[j]
        longest = min(space.width[j] / 2, 1e3 * max(size, space.unit[j]))
        step = max(FINEST, self.line.spacing[self.relevant].max()) * size
        step = max(step, 8 * EPSILON * abs(point.x[j]))
        while True:
            step = min(step, longest)
            sides = point.x + np.outer([step, -step], np.arange(point.x.size) == j)
            inside = (space.lower[j] <= sides[:, j]) & (sides[:, j] <= space.upper[j])
            values = [self._evaluate(x).values for x in sides[inside]] or [point.values]
            yield _Trial(step, values - point.values)
            if step == longest:
                return
            step *= STEP_GROWTH

    def along(self, j: int) -> tuple[_Trial, bool]:
        """Return the shortest step that rises above the noise, and whether variable j is flat.

        A step of a share s of the size is clear once noise is a share s / CLEAR of its effect: the
        errors from noise and from curvature are then about equal.
        """
        size, noise = self.sizes[j], CLEAR * self.noise
        chosen, flat, waiting = None, False, self.relevant.copy()
        for trial in self._trials(j):
            clear = waiting & (trial.effects * np.clip(trial.step / size, 1e-7, 1e-3) > noise)
            if chosen is None or clear.any():
                chosen = trial
            if waiting[0] and trial.step >= 1e-2 * max(size, self._space.unit[j]):
                flat |= self._is_level(trial, within=0.0)
            waiting &= ~clear
            if not waiting[0] and not trial.effects[waiting].any():
                break
        return chosen or trial, flat or (bool(waiting[0]) and self._is_level(trial, noise[0]))

    def _is_level(self, trial: _Trial, within: float) -> bool:
        """Tell whether, to one side, the objective stays level and no constraint is in the way."""
        harmless = trial.changes[:, 1:] <= np.maximum(-self._point.values[1:], 0)
        level = abs(trial.changes[:, 0]) <= within
        return bool((harmless.all(axis=1) & level).any())

    def first_steps(self, trials: Sequence[_Trial]) -> Floats:
        """Return a first step for each variable: ten times Newton's, but at most about its size."""
        free, steps = self._space.continuous, np.array([trial.step for trial in trials])
        slopes = np.array([trial.effects[0] for trial in trials]) / steps
        curvatures = np.zeros(steps.size)
        for k, trial in enumerate(trials):
            rises = trial.changes[:, 0]
            if rises.size == 2 and CLEAR**2 * self.noise[0] < rises.sum() < np.inf:
                slopes[k], curvatures[k] = np.ptp(rises) / 2 / steps[k], rises.sum() / steps[k] ** 2
        broad = self._space.broad_sizes(self._point.x)
        longest = np.max([self.sizes[free], 0.1 * broad[free], 100 * steps], axis=0)
        fall = np.fmin(slopes * longest, slopes**2 / curvatures).sum()
        return np.maximum(np.fmin(longest, 10 * np.sqrt(fall / curvatures)), steps)

    def inaccuracy(self, sensitivities: Floats) -> float:
        """Return how much the objective changes over the distance to which the point is known."""
        felt = self.relevant[1:] & (sensitivities[1:] > 0)
        uncertain = (CLEAR * self.noise / sensitivities)[1:][felt].max(initial=0)
        ceiling = max(abs(self._point.score.f), 1)  # in a steep penalty, the slope says nothing
        return float(np.clip(uncertain, ACCURACY, 1e-3) * min(sensitivities[0], ceiling))


def _has_level_neighbours(evaluate: Evaluator, point: Point) -> bool:
    """Tell whether no whole step of one variable changes the objective."""
    axes = np.arange(point.x.size)
    neighbours = (point.x + sign * (axes == j) for j in axes for sign in (1, -1))
    return all(evaluate(evaluate.space.inside(x)).score.f == point.score.f for x in neighbours)


def survey(evaluate: Evaluator, point: Point) -> Survey:
    """Measure the noise, the useful step lengths and the flat variables at `point`."""
    space, free = evaluate.space, evaluate.space.continuous
    steps, lengths = FINEST * space.own_sizes(point.x), space.broad_sizes(point.x)
    if point.score.f == np.inf or not free.size:
        level = point.score.f < np.inf and _has_level_neighbours(evaluate, point)
        return Survey(point, 0.0, 0.0, steps, lengths, level, free[:0])
    surveyor = _Surveyor(evaluate, point)
    trials, flats = zip(*map(surveyor.along, free.tolist()), strict=True)
    steps[free], lengths[free] = [trial.step for trial in trials], surveyor.first_steps(trials)
    sensitivities = (surveyor.sizes / steps)[free] @ [trial.effects for trial in trials]
    noise, inaccuracy = CLEAR * float(surveyor.noise[0]), surveyor.inaccuracy(sensitivities)
    level = not any(trial.changes[:, 0].any() for trial in trials)
    return Survey(point, noise, inaccuracy, steps, lengths, level or any(flats), free[[*flats]])
