"""Where, within one piece of a ray, a constraint stops being met."""

import math

from feasopt.algorithms.hm.ray import ABOVE, CEILING, FLOOR, Ray, measure, place, side
from feasopt.compiling.jit import inline
from feasopt.engine.rng import U64
from feasopt.engine.run import Run

PRECISION = 1e-9  # of a boundary's place on the ray; a gene resolves 6e-8
PATIENCE = 13  # steps, after which a search that has not closed in only bisects


@inline
def _parabola_root(at_good: float, at_bad: float, bend: float) -> float:
    """Of the parabola with these values at 0 and 1 and this second difference."""
    slope = at_bad - at_good - 0.5 * bend
    return -2 * at_good / (slope + math.sqrt(slope * slope - 2 * bend * at_good))


@inline
def _damping(new: float, old: float) -> float:
    return 1 - new / old if new / old < 1 else 0.5


@inline
def boundary(run: Run, ray: Ray, c: int, met: int, broken: int) -> tuple[float, float]:
    """The last place from column `met` towards column `broken` at which constraint c still holds.

    Also returns the last place tried, whose constraints it leaves in `ray.latest`.
    It narrows a bracket, as bisection does. The first two tries lie just either side of the root
    of a parabola through the measured values, which settles a linear or quadratic constraint.
    Any others follow the Anderson–Björck method.
    """
    values, k, bend = ray.values[c], min(met, broken) or 1, 0.0
    above = side(values[U64(broken)], ray.limits, c) == ABOVE
    sign, limit = 1.0 if above else -1.0, ray.limits[CEILING if above else FLOOR, c]
    good, at_good = ray.places[U64(met)], sign * (values[U64(met)] - limit)
    bad, at_bad = ray.places[U64(broken)], sign * (values[U64(broken)] - limit)
    if k < ray.pieces:
        bend = sign * (values[U64(k - 1)] - 2 * values[U64(k)] + values[U64(k + 1)])
    guess = good + _parabola_root(at_good, at_bad, bend) * (bad - good)
    nudge = 0.25 * PRECISION * (broken - met)

    close = PRECISION * ray.pieces * (at_bad - at_good)  # a value this small is next to the root
    t, value, last_side, steps = math.nan, 0.0, 0, 0
    while abs(bad - good) > PRECISION:
        t = guess + nudge if steps else guess - nudge
        if steps >= 2 or not (abs(value) <= close and (t - good) * (bad - t) > 0):
            share = at_good / (at_good - at_bad)
            if steps >= PATIENCE or not (math.isfinite(at_bad) and 0 <= share <= 1):
                share = 0.5
            margin = 0.5 * PRECISION / abs(bad - good)  # just past the root closes the bracket
            t = good + min(max(share, margin), 1 - margin) * (bad - good)
        place(ray.frame, t)
        measure(run, ray.point, ray.latest)
        value, steps = sign * (ray.latest[c] - limit), steps + 1
        if value <= 0:
            at_bad *= _damping(value, at_good) if last_side < 0 else 1.0
            good, at_good, last_side = t, value, -1
        else:
            at_good *= _damping(value, at_bad) if last_side > 0 else 1.0
            bad, at_bad, last_side = t, value, 1
    return good, t
