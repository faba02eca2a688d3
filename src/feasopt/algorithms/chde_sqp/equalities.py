"""Meeting equalities without a tolerance: as closely as their own scale and precision allow.

The driver then judges with a band of zero. A point whose residuals are no more than the rounding
or noise measured at that very point is admitted as feasible. See `relaxing` for the rest.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from feasopt.algorithms.chde_sqp.noise import measure_line
from feasopt.algorithms.chde_sqp.points import ROUNDING, Evaluator, Point
from feasopt.algorithms.chde_sqp.space import FAR
from feasopt.compiling.jit import Array, Floats

SPACINGS = (1e-9, 1e-7, 1e-5)  # of a line; wider ones would take a staircase's steps for noise
DEVIATIONS = 8.0  # of the noise
GRAIN = 1e-11  # of what one whole step changes
LOOSEST = 1e-4  # no larger residual is negligible ...
NEGLIGIBLE = 1e-3  # ... nor a larger share of the equality's terms


class ExactEqualities:
    def __init__(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self._evaluate, self._rng, self._space = evaluate, rng, evaluate.space
        self.least_band = np.zeros(1)
        self._fixed = abs(self._space.lower[self._space.width == 0]).max(initial=0)

    def allow_for_immovables(self) -> None:
        """Give a narrow band to each equality of whole or fixed variables alone.

        No small step changes it, so its rounding cannot be measured.
        """
        evaluate, space = self._evaluate, self._space
        if space.continuous.size == space.width.size:
            return
        points = [self._near_zero() for _ in range(4)]
        moved = [evaluate(np.where(space.whole, a.x, b.x)).h != a.h for a, b in pairwise(points)]
        base, movable = points[0], np.any(moved, axis=0)
        steps, grain = np.where(base.x < space.upper, 1, -1), np.full(base.h.size, np.inf)
        for j in np.flatnonzero(space.whole & (space.width > 0)):
            h = evaluate(base.x + steps * (np.arange(steps.size) == j)).h
            changed = np.isfinite(h) & (h != base.h)
            grain[changed] = np.fmin(grain[changed], abs(h[changed] - base.h[changed]))
        band = np.where(grain < np.inf, GRAIN * grain, DEVIATIONS * ROUNDING * self._fixed)
        evaluate.band[:] = self.least_band = np.where(movable, 0, band)
        evaluate.forget()

    def judged(self, point: Point) -> Point:
        """`point`, as a feasible one if nothing but rounding or noise keeps it from being so."""
        met = point.repairable and self.meets(point, self._evaluate.band)
        return self._evaluate.admit(point) if met else point

    def meets(self, point: Point, band: Floats) -> bool:
        """Whether `point` is feasible within `band`, but for rounding or noise."""
        if point.score.f == np.inf or (point.g > 0).any():
            return False
        missed = abs(point.h) > band
        return bool((abs(point.h) <= self._rounding(point, missed))[missed].all())

    def negligible(self, point: Point, sizes: Floats) -> Floats:
        """The largest residuals that are negligible at `point`, if its variables have these sizes.

        A variable's term is its size times its slope, over a step long enough to clear a kink.
        """
        space, terms = self._space, np.zeros(point.h.size)
        steps = np.where(space.whole, 1, 0.01 * space.own_sizes(point.x))
        steps = np.where(point.x + steps <= space.upper, steps, -steps)
        for j in np.flatnonzero((space.width > 0) & (sizes > 0)):
            moved = self._evaluate(space.inside(point.x + steps * (np.arange(steps.size) == j)))
            terms += np.nan_to_num(abs((moved.h - point.h) / steps[j]) * sizes[j], posinf=0)
        terms[(terms == 0) & (self.least_band > 0)] = self._fixed  # their slope cannot be probed
        return np.maximum(np.minimum(NEGLIGIBLE * terms, LOOSEST), self._evaluate.band)

    def loose_band(self, point: Point) -> Floats:
        """One in which a search can live, judging by the equalities around `point`."""
        rounding = self._rounding(point, np.ones(point.h.size, bool))
        return np.maximum(self.negligible(point, self._space.own_sizes(point.x)), rounding)

    def _rounding(self, point: Point, wanted: Array) -> Floats:
        rows = np.concatenate([np.zeros(point.values.size - wanted.size, bool), wanted])
        noise = measure_line(self._evaluate, self._rng, point, rows, SPACINGS).noise
        allowed = DEVIATIONS * noise[noise.size - wanted.size :]
        if (abs(point.x) / FAR > self._space.unit).any():
            return np.fmin(allowed, 1e-3 * self._values_near_zero)
        return allowed

    def _near_zero(self) -> Point:
        return self._evaluate(self._space.inside(self._space.unit_window().sample(self._rng)))

    @cached_property
    def _values_near_zero(self) -> Floats:
        return np.fmax.reduce([abs(self._near_zero().h) for _ in range(3)])
