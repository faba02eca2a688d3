"""The homomorphous map: from the cube [−1, 1]ⁿ onto the feasible region, convex or not.

A genotype y names a ray from a feasible reference point r to the surface of the box, and a
fraction max|y| of the way along the feasible parts of that ray. Places on the ray are t in [0, 1].
"""

import math
from typing import NamedTuple

import numpy as np

from feasopt.engine.rng import U64
from feasopt.engine.run import (
    MAX_CONSTRAINTS,
    Run,
    call_constraints,
    equality_count,
    inequality_count,
    violation_at,
)
from feasopt.jit import Floats, allocating, helper, inline

PRECISION = 1e-9  # of a boundary's place on the ray; a gene resolves 6e-8
ABOVE, BELOW = 1, 2


class Decoder(NamedTuple):
    lower: Floats
    upper: Floats
    reference: Floats
    direction: Floats
    places: Floats  # the ends of the ray's equal pieces
    points: Floats  # those places as points, a row each
    values: Floats  # the constraints there, flat, a row each; then a row for a place between
    floor: Floats  # each constraint is met between its floor and its ceiling
    ceiling: Floats
    intervals: Floats  # the feasible parts of the ray, as rows (from, to)


@inline
def _measure(run: Run, d: Decoder, x: Floats, row: int) -> None:
    start = U64(row * d.floor.size)
    call_constraints(run, x, d.values[start:], d.values[start + U64(inequality_count(run)) :])


@allocating
def decoder(run: Run, lower: Floats, upper: Floats, reference: Floats, pieces: int) -> Decoder:
    m = inequality_count(run) + equality_count(run)
    floor, ceiling = np.full(m, -run.tolerance), np.full(m, run.tolerance)
    for c in range(inequality_count(run)):
        floor[c], ceiling[c] = -math.inf, 0.0
    d = Decoder(
        lower,
        upper,
        reference,
        np.empty(lower.size),
        np.arange(pieces + 1) / pieces,
        np.empty((pieces + 1, lower.size)),
        np.zeros((pieces + 2) * m + MAX_CONSTRAINTS),
        floor,
        ceiling,
        np.empty((pieces, 2)),
    )
    _measure(run, d, reference, 0)
    return d


@inline
def _place(d: Decoder, t: float, x: Floats) -> None:
    for j in range(x.size):
        value = d.reference[j] + t * d.direction[j]
        value = value if value > d.lower[j] else d.lower[j]
        x[j] = value if value < d.upper[j] else d.upper[j]


@inline
def _side(d: Decoder, row: int, c: int) -> int:
    """0 if constraint c is met, else ABOVE or BELOW.

    Telling the two apart finds the thin band of an equality that one piece jumps across.
    """
    value = d.values[U64(row * d.floor.size + c)]
    return ABOVE * (not value <= d.ceiling[U64(c)]) | BELOW * (value < d.floor[U64(c)])


@inline
def _beyond(d: Decoder, row: int, c: int, side: int) -> float:
    value = d.values[U64(row * d.floor.size + c)]
    return value - d.ceiling[U64(c)] if side == ABOVE else d.floor[U64(c)] - value


@inline
def _boundary(run: Run, d: Decoder, c: int, met: int, broken: int, x: Floats) -> float:
    """The last place from row `met` towards row `broken` at which constraint c still holds.

    The Anderson–Björck method: it keeps a bracket, as bisection does, in a sixth of the calls.
    """
    side, probe = _side(d, broken, c), d.places.size
    good, at_good = d.places[met], _beyond(d, met, c, side)
    bad, at_bad = d.places[broken], _beyond(d, broken, c, side)
    last_side = steps = 0
    while abs(bad - good) > PRECISION:
        share = at_good / (at_good - at_bad)
        if steps >= 12 or not (math.isfinite(at_bad) and 0 <= share <= 1):
            share = 0.5
        margin = 0.5 * PRECISION / abs(bad - good)  # a step just past the root closes the bracket
        t = good + min(max(share, margin), 1 - margin) * (bad - good)
        _place(d, t, x)
        _measure(run, d, x, probe)
        value, steps = _beyond(d, probe, c, side), steps + 1
        if value <= 0:
            at_bad *= _damping(value, at_good) if last_side < 0 else 1.0
            good, at_good, last_side = t, value, -1
        else:
            at_good *= _damping(value, at_bad) if last_side > 0 else 1.0
            bad, at_bad, last_side = t, value, 1
    return good


@inline
def _damping(new: float, old: float) -> float:
    return 1 - new / old if new / old < 1 else 0.5


@inline
def _first_broken(d: Decoder, row: int) -> int:
    """The first constraint that is not met; their count if all are."""
    values = d.values[U64(row * d.floor.size) :]
    for c in range(d.floor.size):
        if not d.floor[c] <= values[c] <= d.ceiling[c]:
            return c
    return d.floor.size


@inline
def _feasible_part(run: Run, d: Decoder, k: int, x: Floats) -> tuple[float, float]:
    """Of piece k. There is none if the start comes out beyond the end."""
    start, end = d.places[k], d.places[k + 1]
    for c in range(d.floor.size):
        if _side(d, k, c) & _side(d, k + 1, c):
            return end, start
    for c in range(d.floor.size):
        for met, broken in ((k + 1, k), (k, k + 1)):
            if _side(d, broken, c):
                t = _boundary(run, d, c, met, broken, x)
                start, end = (max(start, t), end) if broken == k else (start, min(end, t))
    return start, end


@inline
def _find_intervals(run: Run, d: Decoder, x: Floats) -> int:
    """Fill `d.intervals`, supposing that no constraint changes sign twice within a piece."""
    pieces, m = len(d.intervals), d.floor.size
    for j in range(x.size):
        origin, slope = d.reference[j], d.direction[j]
        for k in range(1, pieces):  # short of the surface, rounding cannot leave the box
            d.points[k, j] = origin + d.places[k] * slope
    _place(d, 1.0, d.points[pieces])
    for k in range(1, pieces + 1):
        _measure(run, d, d.points[k], k)

    count, after = 0, m
    for k in range(pieces):
        before, after = after, _first_broken(d, k + 1)
        start, end = d.places[k], d.places[k + 1]
        if before < m and _side(d, k, before) == _side(d, k + 1, before):
            continue  # the usual way for a piece to be infeasible throughout
        if min(before, after) < m:
            start, end = _feasible_part(run, d, k, x)
        if start <= end:
            d.intervals[count, 0], d.intervals[count, 1] = start, end
            count += 1
    return count


@inline
def _retreat(run: Run, d: Decoder, start: float, t: float, x: Floats) -> None:
    """The supposition failed and t is infeasible: bisect back to a feasible place."""
    _place(d, start, x)
    good = start if violation_at(run, x) == 0 else 0.0
    while t - good > PRECISION:
        middle = 0.5 * (good + t)
        _place(d, middle, x)
        good, t = (middle, t) if violation_at(run, x) == 0 else (good, middle)
    _place(d, good, x)


@helper
def decode(run: Run, d: Decoder, y: Floats, x: Floats) -> None:
    """Set `x` to the feasible point that `y` stands for."""
    fraction = 0.0
    for j in range(y.size):
        fraction = max(fraction, abs(y[j]))
    for j in range(y.size):
        along = 0.5 + 0.5 * y[j] / fraction if fraction else 0.5
        surface = min(d.lower[j] + along * (d.upper[j] - d.lower[j]), d.upper[j])
        d.direction[j] = surface - d.reference[j]
    count, length = _find_intervals(run, d, x), 0.0
    for k in range(count):
        length += d.intervals[k, 1] - d.intervals[k, 0]

    to_go, start, t = fraction * length, 0.0, 0.0
    for k in range(count):
        start, end = d.intervals[k, 0], d.intervals[k, 1]
        t = min(start + to_go, end)
        to_go -= end - start
        if to_go <= 0:
            break
    _place(d, t, x)
    if violation_at(run, x) > 0:
        _retreat(run, d, start, t, x)
