"""Meeting equalities without a tolerance: as closely as their own scale and precision allow.

The driver then judges with a band of zero. A point whose residuals are no more than the rounding
or noise measured at that very point is admitted as feasible.
"""

from functools import cached_property

import numpy as np

from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.algorithms.chde_sqp.survey import SPACINGS, Texture, texture
from feasopt.jit import Floats

DEVIATIONS = 8.0  # of the noise
GRAIN = 1e-9  # of what one whole step changes
FAR = 1e6  # units from zero, beyond which rounding could swallow an equality's smaller terms
LOOSE = 1e-5  # of an equality's terms


class ExactEqualities:
    def __init__(self, evaluate: Evaluator, rng: np.random.Generator) -> None:
        self._evaluate, self._rng, self._space = evaluate, rng, evaluate.space

    def allow_for_whole_numbers(self) -> None:
        """An equality of whole numbers alone has no noise to measure, so it gets a narrow band."""
        evaluate, space = self._evaluate, self._space
        whole = np.flatnonzero(space.whole & (space.width > 0))
        if not whole.size:
            return
        base, other = self._near_zero(), self._near_zero()
        continuous = evaluate(np.where(space.whole, base.x, other.x)).h != base.h
        steps = np.where(base.x < space.upper, 1, -1)
        with np.errstate(invalid="ignore"):
            changes = abs(
                np.array([evaluate(base.x + steps * (np.arange(steps.size) == j)).h for j in whole])
                - base.h
            )
        grain = changes.min(axis=0, where=changes > 0, initial=np.inf)
        band = np.where(continuous | (grain == np.inf), 0, GRAIN * grain)
        evaluate.driver.run["tolerances"][: band.size] = band
        evaluate.forget()

    def judged(self, point: Point) -> Point:
        """`point`, as a feasible one if nothing but rounding or noise keeps it from being so."""
        if not point.repairable or point.score.f == np.inf or (point.g > 0).any():
            return point
        missed = abs(point.h) > self._evaluate.driver.run["tolerances"][: point.h.size]
        allowed = DEVIATIONS * self._texture(point, missed).bend
        if (abs(point.x) / FAR > self._space.unit).any():
            allowed = np.fmin(allowed, 1e-3 * self._values_near_zero)
        return self._evaluate.admit(point) if (abs(point.h) <= allowed)[missed].all() else point

    def loose_band(self, point: Point) -> Floats:
        """One in which a population can live, judging by the equalities around `point`."""
        line = self._texture(point, np.ones(point.h.size, bool))
        terms = np.divide(line.shift, line.spacing, out=0 * line.shift, where=line.spacing > 0)
        own = self._evaluate.driver.run["tolerances"][: point.h.size]
        noisy = line.shift < 100 * line.noise
        return np.maximum(own, np.where(noisy, DEVIATIONS * line.noise, LOOSE * terms))

    def _texture(self, point: Point, wanted: Floats) -> Texture:
        rows = np.concatenate([np.zeros(point.values.size - wanted.size, bool), wanted])
        with np.errstate(all="ignore"):
            line = texture(self._evaluate, self._rng, point, rows, SPACINGS[:-1])
        return Texture(*(each[-wanted.size :] for each in line))

    def _near_zero(self) -> Point:
        return self._evaluate(self._space.inside(self._space.unit_window().sample(self._rng)))

    @cached_property
    def _values_near_zero(self) -> Floats:
        return np.fmax.reduce([abs(self._near_zero().h) for _ in range(3)])
