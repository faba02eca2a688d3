"""Meeting equalities without a tolerance: as closely as their own scale and precision allow.

The driver then judges with a band of zero. A point whose residuals are no more than the rounding
or noise measured at that very point is admitted as feasible.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from feasopt.algorithms.chde_sqp.points import ROUNDING, Evaluator, Point
from feasopt.algorithms.chde_sqp.survey import Texture, texture
from feasopt.compiling.jit import Array, Floats

SPACINGS = (1e-9, 1e-7, 1e-5)  # of a line; wider ones would take a staircase's steps for noise
DEVIATIONS = 8.0  # of the noise
GRAIN = 1e-11  # of what one whole step changes
FAR = 1e6  # units from zero, beyond which rounding could swallow an equality's smaller terms
LOOSE = 1e-5  # of an equality's terms


class ExactEqualities:
    def __init__(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self._evaluate, self._rng, self._space = evaluate, rng, evaluate.space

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
        fixed = abs(space.lower[space.width == 0]).max(initial=0)
        band = np.where(grain < np.inf, GRAIN * grain, DEVIATIONS * ROUNDING * fixed)
        evaluate.band[:] = np.where(movable, 0, band)
        evaluate.forget()

    def judged(self, point: Point) -> Point:
        """`point`, as a feasible one if nothing but rounding or noise keeps it from being so."""
        if not point.repairable or point.score.f == np.inf or (point.g > 0).any():
            return point
        missed = abs(point.h) > self._evaluate.band
        line = self._texture(point, missed)
        double_root = line.shift < 100 * line.bend  # it has no slope, so half the digits are lost
        allowed = DEVIATIONS * np.where(double_root, np.maximum(line.bend, line.noise), line.noise)
        if (abs(point.x) / FAR > self._space.unit).any():
            allowed = np.fmin(allowed, 1e-3 * self._values_near_zero)
        return self._evaluate.admit(point) if (abs(point.h) <= allowed)[missed].all() else point

    def loose_band(self, point: Point) -> Floats:
        """One in which a population can live, judging by the equalities around `point`."""
        line = self._texture(point, np.ones(point.h.size, bool))
        terms = np.divide(line.shift, line.spacing, out=0 * line.shift, where=line.spacing > 0)
        own = self._evaluate.band
        noisy = line.shift < 100 * line.noise
        return np.maximum(own, np.where(noisy, DEVIATIONS * line.noise, LOOSE * terms))

    def _texture(self, point: Point, wanted: Array) -> Texture:
        rows = np.concatenate([np.zeros(point.values.size - wanted.size, bool), wanted])
        with np.errstate(all="ignore"):
            line = texture(self._evaluate, self._rng, point, rows, SPACINGS)
        return Texture(*(each[-wanted.size :] for each in line))

    def _near_zero(self) -> Point:
        return self._evaluate(self._space.inside(self._space.unit_window().sample(self._rng)))

    @cached_property
    def _values_near_zero(self) -> Floats:
        return np.fmax.reduce([abs(self._near_zero().h) for _ in range(3)])
