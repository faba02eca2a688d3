"""An equality gets a band of tolerance for as long as it seems that it cannot be met exactly."""

from collections.abc import Callable

import numpy as np

from feasopt.algorithms.chde_sqp.descent import approach, descend
from feasopt.algorithms.chde_sqp.equalities import meets, negligible, search_band
from feasopt.algorithms.chde_sqp.neighbourhood import Neighbourhood, Scales
from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.compiling.jit import Floats

NEAR = 1e-2  # a search that ends with more violation has simply failed
NOTE = "An equality could not be met exactly, so a negligible residual counts as met; see maxcv."


class Relaxation:
    """Opens and closes the run's bands of tolerance.

    `objective_gain` is how much lower the objective is because of the present bands.
    """

    def __init__(self, evaluate: Evaluator, scales: Callable[[Floats], Scales]) -> None:
        self._evaluate, self._scales, self.objective_gain = evaluate, scales, 0.0

    def retry_within_band(self, end: Point) -> Point:
        """Go on within a band from the infeasible end of a search, and then close the band.

        The run keeps what will not close, if that gains more than the band's width explains.
        """
        evaluate = self._evaluate
        if not (evaluate.exact and end.h.size and 0 < end.score.violation < NEAR):
            return end
        widest = search_band(evaluate, end)
        for band in (np.maximum(widest / 10, evaluate.band), widest):  # the narrower, the truer
            loose = descend(Neighbourhood(evaluate, end, self._scales(end.x), band=band))
            if loose.score.violation == 0:
                break
        else:
            return end
        point, band, objective_gain = self._narrowed(loose, band, evaluate.band)
        opened = band > evaluate.band
        if not opened.any():
            return evaluate.admit(point)
        if not loose.score.gains_on(evaluate.best, 3 * objective_gain):
            return loose
        roomy = np.minimum(2 * band, 1e6 * abs(point.h))  # what only rounding needs stays narrow
        band = np.where(opened, negligible(evaluate, point, abs(point.x)).clip(max=roomy), band)
        return self._adopt(point, band, objective_gain) if meets(evaluate, point, band) else end

    def retry_on_grid(self) -> None:
        """Retry from the grid's best point within a band, which no search may have started from."""
        known = self._evaluate.known.values()
        band = search_band(self._evaluate, self._evaluate(self._evaluate.best_x))
        self.retry_within_band(min(known, key=lambda point: point.within(band).score[::-1]))

    def narrow_at_best(self) -> None:
        """Close the bands that an earlier point needed and that the best point does without."""
        evaluate, wide = self._evaluate, self._evaluate.band
        if evaluate.exact and wide.any():
            point, band, objective_gain = self._narrowed(evaluate(evaluate.best_x), wide, 0 * wide)
            if (band < wide).any():
                self._adopt(point, band, objective_gain)

    def _narrowed(self, start: Point, band: Floats, least: Floats) -> tuple[Point, Floats, float]:
        """Narrow each band in turn to the least, if Newton steps can follow and leave room.

        Also returns the most that the objective rose on the way.
        """
        point, objective_gain, scales = start, 0.0, self._scales(start.x)._replace(central=True)
        # A double root has no slope, and hardly any noise to measure.
        least_measurable = 1e-10 * band
        for k in np.flatnonzero(band > least):
            closed = np.where(np.arange(band.size) == k, least, band)
            aim = np.maximum(closed / 2, least)
            nearest = approach(Neighbourhood(self._evaluate, point, scales, band=aim))
            objective_gain = max(objective_gain, nearest.score.f - start.score.f)
            if meets(self._evaluate, nearest, np.maximum(aim, least_measurable)):
                point, band = nearest, closed
        return point.within(least), band, objective_gain

    def _adopt(self, point: Point, band: Floats, objective_gain: float) -> Point:
        """Make `band` the run's tolerances, and have the result's message say so."""
        self._evaluate.driver.note, self.objective_gain = (
            (NOTE, objective_gain) if band.any() else ("", 0.0)
        )
        return self._evaluate.change_band(band, point)
