"""A ray from the feasible reference point to the surface of the box, and the constraints on it.

A place on the ray is a number t in [0, 1]. The ray is cut into equal pieces, and the constraints
are measured where those end. Piece k lies between `places[k]` and `places[k + 1]`.
"""

import math
from typing import NamedTuple

import numpy as np

from feasopt.algorithms.parts.lanes import (
    EVERY_LANE,
    WIDTH,
    clip,
    load,
    load_padded,
    padded,
    spread,
    store_padded,
)
from feasopt.compiling.jit import Floats, allocating, helper, inline
from feasopt.engine.rng import U64
from feasopt.engine.run import (
    MAX_CONSTRAINTS,
    Run,
    call_constraints,
    call_pointer,
    equality_count,
    inequality_count,
)

ABOVE, BELOW = 1, 2
LOWER, UPPER, REFERENCE, DIRECTION, POINT = range(5)
FLOOR, CEILING = range(2)


class Ray(NamedTuple):
    pieces: int
    frame: Floats  # the rows LOWER to POINT, padded
    point: Floats  # the last of those, without its padding
    places: Floats
    values: Floats  # a row per constraint, a column per place
    latest: Floats  # the constraints at the point last measured
    limits: Floats  # each constraint is met between its FLOOR and its CEILING
    sweep: int  # the address of a function that fills `values`, or 0


@allocating
def padded_places(pieces: int) -> Floats:
    """The last place is repeated to make whole lanes, and for one more set of lanes."""
    places = np.zeros(padded(pieces + 1) + WIDTH)
    for k in range(places.size):
        places[k] = min(k, pieces) / pieces
    return places


@allocating
def ray_from(
    run: Run, lower: Floats, upper: Floats, reference: Floats, pieces: int, sweep: int
) -> Ray:
    inequalities, m = inequality_count(run), inequality_count(run) + equality_count(run)
    frame, limits = np.zeros((5, padded(lower.size))), np.zeros((2, m))
    places = padded_places(pieces)
    values, latest = np.zeros((m, places.size)), np.zeros(m + MAX_CONSTRAINTS)
    for j in range(lower.size):
        frame[LOWER, j], frame[UPPER, j], frame[REFERENCE, j] = lower[j], upper[j], reference[j]
    measure(run, reference, latest)
    for c in range(m):
        values[c, 0] = latest[c]
        limits[FLOOR, c] = -math.inf if c < inequalities else -run.tolerances[c - inequalities]
        limits[CEILING, c] = 0.0 if c < inequalities else run.tolerances[c - inequalities]
    return Ray(pieces, frame, frame[POINT][: lower.size], places, values, latest, limits, sweep)


@inline
def measure(run: Run, x: Floats, latest: Floats) -> None:
    call_constraints(run, x, latest, latest[U64(inequality_count(run)) :])


@inline
def place(frame: Floats, t: float) -> None:
    """Move the ray's point to t."""
    for j in range(0, frame.shape[1], WIDTH):
        low, high = load_padded(frame[LOWER], j), load_padded(frame[UPPER], j)
        point = load_padded(frame[REFERENCE], j) + spread(t) * load_padded(frame[DIRECTION], j)
        store_padded(frame[POINT], j, clip(point, low, high))


@inline
def aim(frame: Floats, y: Floats, length: float) -> None:
    """Point the ray at the spot on the box that matches y / length on the cube."""
    half = spread(0.5)
    for j in range(0, y.size, WIDTH):
        low, high = load_padded(frame[LOWER], j), load_padded(frame[UPPER], j)
        surface = low + (half + half * load(y, j) / spread(length)) * (high - low)
        direction = clip(surface, low, high) - load_padded(frame[REFERENCE], j)
        store_padded(frame[DIRECTION], j, direction)


@helper
def _measure_one_by_one(run: Run, ray: Ray) -> None:
    for k in range(1, ray.pieces + 1):
        place(ray.frame, ray.places[k])
        measure(run, ray.point, ray.latest)
        for c in range(len(ray.values)):
            ray.values[c, k] = ray.latest[c]


@inline
def measure_along(run: Run, ray: Ray) -> None:
    """Fill `ray.values`."""
    if ray.sweep:
        call_pointer(ray.sweep, ray.frame, ray.values)
        run.constraint_calls += ray.pieces
    else:
        _measure_one_by_one(run, ray)


@inline
def side(value: float, limits: Floats, c: int) -> int:
    """0 if this value meets constraint c, else ABOVE or BELOW.

    Telling the two apart finds the thin band of an equality that one piece jumps across.
    """
    return ABOVE * (not value <= limits[CEILING, c]) | BELOW * (value < limits[FLOOR, c])


@inline
def classify(values: Floats, limits: Floats, first: int) -> tuple[int, int]:
    """Two marks for each of WIDTH pieces from `first` on, as bits.

    A piece is crossed if a constraint is broken at an end, and shut if at both on the same side.
    """
    crossed = shut = 0
    for c in range(len(values)):
        starts, ends = load_padded(values[c], first), load_padded(values[c], first + 1)
        floor, ceiling = spread(limits[FLOOR, c]), spread(limits[CEILING, c])
        start_above, end_above = (starts <= ceiling) ^ EVERY_LANE, (ends <= ceiling) ^ EVERY_LANE
        crossed, shut = crossed | start_above | end_above, shut | start_above & end_above
        if limits[FLOOR, c] > -math.inf:
            start_below, end_below = starts < floor, ends < floor
            crossed, shut = crossed | start_below | end_below, shut | start_below & end_below
    return crossed, shut
