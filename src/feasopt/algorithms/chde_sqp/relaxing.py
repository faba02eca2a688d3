"""Giving an equality a band for as long as the searches show that it can be met only nearly."""

from collections.abc import Callable

import numpy as np

from feasopt.algorithms.chde_sqp.chart import Chart, Scales
from feasopt.algorithms.chde_sqp.descent import approach, descend
from feasopt.algorithms.chde_sqp.equalities import loose_band, meets, negligible
from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.compiling.jit import Floats

NEAR = 1e-2  # a search that ends with more violation has simply failed
NOTE = "An equality could not be met exactly, so a negligible residual counts as met; see maxcv."


class Relaxing:
    """`price` is how much of the objective the run's band accounts for."""

    def __init__(self, evaluate: Evaluator, scales: Callable[[Floats], Scales]) -> None:
        self._evaluate, self._scales, self.price = evaluate, scales, 0.0

    def rescue(self, end: Point) -> Point:
        """Go on within a band from the infeasible end of a search, and then close the band.

        The run keeps what will not close, if that gains more than the band's width explains.
        """
        evaluate = self._evaluate
        if not (evaluate.exact and end.h.size and 0 < end.score.violation < NEAR):
            return end
        widest = loose_band(evaluate, end)
        for band in (np.maximum(widest / 10, evaluate.band), widest):  # the narrower, the truer
            loose = descend(Chart(evaluate, end, self._scales(end.x), band=band))
            if loose.score.violation == 0:
                break
        else:
            return end
        point, band, price = self._closed(loose, band, evaluate.band)
        opened = band > evaluate.band
        if not opened.any():
            return evaluate.admit(point)
        if not loose.score.gains_on(evaluate.best, 3 * price):
            return loose
        roomy = np.minimum(2 * band, 1e6 * abs(point.h))  # what only rounding needs stays narrow
        band = np.where(opened, negligible(evaluate, point, abs(point.x)).clip(max=roomy), band)
        return self._adopt(point, band, price) if meets(evaluate, point, band) else end

    def rescue_remembered(self) -> None:
        """On a grid, the best point within a band need not be one that a search began from."""
        known = self._evaluate.known.values()
        band = loose_band(self._evaluate, self._evaluate(self._evaluate.best_x))
        self.rescue(min(known, key=lambda point: point.within(band).score[::-1]))

    def retract(self) -> None:
        """A band that one point needed may be of no use at a better one."""
        evaluate, wide = self._evaluate, self._evaluate.band
        if evaluate.exact and wide.any():
            point, band, price = self._closed(evaluate(evaluate.best_x), wide, 0 * wide)
            if (band < wide).any():
                self._adopt(point, band, price)

    def _closed(self, start: Point, band: Floats, least: Floats) -> tuple[Point, Floats, float]:
        """Narrow each band in turn to the least, if Newton steps can follow and leave room.

        Also returns the most that the objective rose on the way.
        """
        point, price, scales = start, 0.0, self._scales(start.x)._replace(central=True)
        dust = 1e-10 * band  # a double root has no slope, and hardly any noise to measure
        for k in np.flatnonzero(band > least):
            closed = np.where(np.arange(band.size) == k, least, band)
            aim = np.maximum(closed / 2, least)
            nearest = approach(Chart(self._evaluate, point, scales, band=aim))
            price = max(price, nearest.score.f - start.score.f)
            if meets(self._evaluate, nearest, np.maximum(aim, dust)):
                point, band = nearest, closed
        return point.within(least), band, price

    def _adopt(self, point: Point, band: Floats, price: float) -> Point:
        self._evaluate.driver.note, self.price = (NOTE, price) if band.any() else ("", 0.0)
        return self._evaluate.change_band(band, point)
