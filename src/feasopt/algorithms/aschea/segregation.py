"""ASCHEA's survival: places reserved for the feasible, and clearing to keep survivors apart."""

from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Array, Floats, allocating, helper, inline

WAITING, CHOSEN, CLEARED = range(3)


class Niches(NamedTuple):
    scale: Floats  # makes the box a unit cube
    leaders: Floats  # a column per survivor, so that the distances to all of them vectorise
    squares: Floats  # of their distances from the candidate in hand
    fate: Array  # per candidate


@allocating
def niches(lower: Floats, upper: Floats, survivors: int, candidates: int) -> Niches:
    scale = np.zeros(lower.size)
    for j in range(lower.size):
        if upper[j] > lower[j]:
            scale[j] = 1 / (upper[j] - lower[j])
    leaders = np.zeros((lower.size, survivors))
    return Niches(scale, leaders, np.zeros(survivors), np.empty(candidates, np.int64))


@inline
def _neighbours(point: Floats, w: Niches, count: int, radius: float) -> int:
    """How many of the first `count` leaders are near."""
    squares, near = w.squares, 0
    for j in range(point.size):
        row, own = w.leaders[j], point[j] * w.scale[j]
        for k in range(count):
            squares[k] += (row[k] - own) ** 2
    for k in range(count):
        near += squares[k] < radius * radius
        squares[k] = 0.0
    return near


@helper
def select_survivors(
    x: Floats,
    feasible: Array,
    order: Array,
    reserved: int,
    radius: float,
    capacity: int,
    w: Niches,
    survivors: Array,
) -> int:
    """Fill `survivors` from `order`, best first, and return how many were passed over.

    The first `reserved` places go to feasible points, the rest to anyone. A point with `capacity`
    survivors within `radius` is cleared: it gets a place only if some are left at the end.
    """
    for i in range(w.fate.size):
        w.fate[i] = WAITING
    count = cleared = 0
    for places, feasible_only in ((reserved, True), (survivors.size, False)):
        for i in order:
            if count >= places:
                break
            if w.fate[i] != WAITING or (feasible_only and not feasible[i]):
                continue
            if radius > 0 and _neighbours(x[i], w, count, radius) >= capacity:
                w.fate[i], cleared = CLEARED, cleared + 1
                continue
            for j in range(w.scale.size):
                w.leaders[j, count] = x[i, j] * w.scale[j]
            w.fate[i], survivors[count], count = CHOSEN, i, count + 1
    for i in order:
        if count < survivors.size and w.fate[i] == CLEARED:
            survivors[count], count = i, count + 1
    return cleared
