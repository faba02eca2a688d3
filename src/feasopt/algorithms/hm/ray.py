"""A ray from the feasible reference point to the surface of the box, and the constraints on it.

A place on the ray is a number t in [0, 1]. The ray is cut into equal pieces, and the constraints
are measured where those end. Piece k lies between `places[k]` and `places[k + 1]`.
"""

import math
from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Array, Floats, allocating, inline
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
CROSSED, SHUT = 1, 2
LOWER, UPPER, REFERENCE, DIRECTION, POINT = range(5)
FLOOR, CEILING = range(2)


class Ray(NamedTuple):
    pieces: int
    frame: Floats  # the rows LOWER to POINT
    point: Floats  # the last of those
    places: Floats
    points: Floats  # a row per variable, a column per place
    values: Floats  # a row per constraint; the rest of the same table
    marks: Array  # per piece; see `classify`
    latest: Floats  # the constraints at the point last measured
    limits: Floats  # each constraint is met between its FLOOR and its CEILING
    sweep: int  # the address of a function that fills `values`, or 0


@allocating
def ray_from(
    run: Run, lower: Floats, upper: Floats, reference: Floats, pieces: int, sweep: int
) -> Ray:
    inequalities, m = inequality_count(run), inequality_count(run) + equality_count(run)
    frame, limits = np.zeros((5, lower.size)), np.zeros((2, m))
    places, marks = np.zeros(pieces + 1), np.zeros(pieces, np.int64)
    for k in range(places.size):
        places[k] = k / pieces
    table, latest = np.zeros((lower.size + m, places.size)), np.zeros(m + MAX_CONSTRAINTS)
    points, values = table[: lower.size], table[lower.size :]
    for j in range(lower.size):
        frame[LOWER, j], frame[UPPER, j], frame[REFERENCE, j] = lower[j], upper[j], reference[j]
    measure(run, reference, latest)
    for c in range(m):
        values[c, 0] = latest[c]
        limits[FLOOR, c] = -math.inf if c < inequalities else -run.tolerances[c - inequalities]
        limits[CEILING, c] = 0.0 if c < inequalities else run.tolerances[c - inequalities]
    return Ray(pieces, frame, frame[POINT], places, points, values, marks, latest, limits, sweep)


@inline
def measure(run: Run, x: Floats, latest: Floats) -> None:
    call_constraints(run, x, latest, latest[U64(inequality_count(run)) :])


@inline
def place(frame: Floats, t: float) -> None:
    """Move the ray's point to t."""
    for j in range(frame.shape[1]):
        value = frame[REFERENCE, j] + t * frame[DIRECTION, j]
        frame[POINT, j] = min(frame[UPPER, j], max(frame[LOWER, j], value))


@inline
def aim(frame: Floats, y: Floats, length: float) -> None:
    """Point the ray at the spot on the box that matches y / length on the cube."""
    for j in range(y.size):
        low, high = frame[LOWER, j], frame[UPPER, j]
        surface = low + (0.5 + 0.5 * y[j] / length) * (high - low)
        frame[DIRECTION, j] = min(high, max(low, surface)) - frame[REFERENCE, j]


@inline
def measure_along(run: Run, ray: Ray) -> None:
    """Fill `ray.values`."""
    frame, places = ray.frame, ray.places[1:]
    for j in range(len(ray.points)):
        row, low, high = ray.points[j, 1:], frame[LOWER, j], frame[UPPER, j]
        origin, direction = frame[REFERENCE, j], frame[DIRECTION, j]
        for k in range(row.size):
            row[k] = min(high, max(low, origin + places[k] * direction))
    if ray.sweep:
        call_pointer(ray.sweep, ray.points, run.f)
        run.constraint_calls += ray.pieces
        return
    for k in range(1, ray.pieces + 1):
        for j in range(ray.point.size):
            ray.point[j] = ray.points[j, k]
        measure(run, ray.point, ray.latest)
        for c in range(len(ray.values)):
            ray.values[c, k] = ray.latest[c]


@inline
def side(value: float, limits: Floats, c: int) -> int:
    """0 if this value meets constraint c, else ABOVE or BELOW.

    Telling the two apart finds the thin band of an equality that one piece jumps across.
    """
    return ABOVE * (not value <= limits[CEILING, c]) | BELOW * (value < limits[FLOOR, c])


@inline
def _mark(start_broken: bool, end_broken: bool) -> int:
    return (CROSSED if start_broken | end_broken else 0) | (
        SHUT if start_broken & end_broken else 0
    )


@inline
def classify(values: Floats, limits: Floats, marks: Array) -> None:
    """A piece is CROSSED if a constraint is broken at an end, and SHUT if at both, on one side."""
    for k in range(marks.size):
        marks[k] = 0
    for c in range(len(values)):
        row, floor, ceiling = values[c], limits[FLOOR, c], limits[CEILING, c]
        for k in range(marks.size):
            marks[k] |= _mark(not row[k] <= ceiling, not row[k + 1] <= ceiling)
        for k in range(marks.size if floor > -math.inf else 0):
            marks[k] |= _mark(row[k] < floor, row[k + 1] < floor)
