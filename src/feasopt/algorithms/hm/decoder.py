"""The homomorphous map: from the cube [−1, 1]ⁿ onto the feasible region, convex or not.

A genotype y names a ray from a feasible reference point to the surface of the box, and a fraction
max|y| of the way along the feasible parts of that ray. Those are found piece by piece, supposing
that no constraint changes sign twice within a piece.
"""

import math

from feasopt.algorithms.hm.boundary import PRECISION, boundary
from feasopt.algorithms.hm.ray import CROSSED, SHUT, Ray, aim, classify, measure_along, place, side
from feasopt.compiling.jit import Floats, helper, inline
from feasopt.engine.rng import U64
from feasopt.engine.run import Run, copy, violation_at


@inline
def _feasible_part(run: Run, ray: Ray, k: int) -> tuple[float, float]:
    """Of a crossed piece. There is none if the start comes out beyond the end."""
    start, end, tried = ray.places[k], ray.places[k + 1], math.nan
    for c in range(len(ray.values)):
        for met in range(k + 1, k - 1, -1):
            broken = 2 * k + 1 - met
            how = side(ray.values[c, U64(broken)], ray.limits, c)
            if not how:
                continue
            ruled_out = tried <= start if broken == k else tried >= end
            if ruled_out and side(ray.latest[c], ray.limits, c) != how:
                continue  # its boundary lies in the part that another constraint has ruled out
            t, tried = boundary(run, ray, c, met, broken)
            start, end = (max(start, t), end) if broken == k else (start, min(end, t))
    return start, end


@inline
def _find_intervals(run: Run, ray: Ray, intervals: Floats) -> int:
    """Put the feasible parts of the ray into rows (from, to), and return their number."""
    measure_along(run, ray)
    classify(ray.values, ray.limits, ray.marks)
    count, reached = 0, math.nan
    for k in range(ray.pieces):
        if ray.marks[k] & SHUT:
            continue
        start, end = ray.places[k], ray.places[k + 1]
        if ray.marks[k] & CROSSED:
            start, end = _feasible_part(run, ray, k)
        if start <= end:
            if start != reached:
                intervals[U64(count), 0], count = start, count + 1
            intervals[U64(count - 1), 1] = reached = end
    return count


@inline
def _is_feasible(run: Run, frame: Floats, t: float, x: Floats) -> bool:
    place(frame, t)
    return violation_at(run, x) == 0


@helper
def _retreat(run: Run, frame: Floats, start: float, t: float, x: Floats) -> None:
    """The supposition failed and t is infeasible: bisect back to a feasible place."""
    good = start if _is_feasible(run, frame, start, x) else 0.0
    while t - good > PRECISION:
        middle = 0.5 * (good + t)
        good, t = (middle, t) if _is_feasible(run, frame, middle, x) else (good, middle)
    place(frame, good)


@inline
def decode(run: Run, ray: Ray, intervals: Floats, y: Floats, x: Floats) -> None:
    """Set `x` to the feasible point that `y` stands for. `intervals` has a row per piece."""
    fraction = 0.0
    for j in range(y.size):
        fraction = abs(y[j]) if abs(y[j]) > fraction else fraction
    aim(ray.frame, y, fraction or 1.0)
    count, length = _find_intervals(run, ray, intervals), 0.0
    for k in range(count):
        length += intervals[k, 1] - intervals[k, 0]

    to_go, start, t = fraction * length, 0.0, 0.0
    for k in range(count):
        start, end = intervals[k, 0], intervals[k, 1]
        t = min(start + to_go, end)
        to_go -= end - start
        if to_go <= 0:
            break
    if not _is_feasible(run, ray.frame, t, ray.point):
        piece = max(math.ceil(t * ray.pieces) - 1, 0)
        _retreat(run, ray.frame, max(start, ray.places[piece]), t, ray.point)
    copy(ray.point, x)
