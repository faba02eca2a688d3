"""ASCHEA's survival: places reserved for the feasible, and clearing to keep survivors apart."""

from typing import Any, NamedTuple

import numpy as np

from feasopt.algorithms.parts.lanes import WIDTH, how_many, load, load_padded, spread, store
from feasopt.compiling.jit import Array, Floats, allocating, helper, inline

WAITING, CHOSEN, CLEARED = range(3)
AT_ONCE = 4 * WIDTH  # survivors whose distances from a candidate are summed side by side


class Niches(NamedTuple):
    scale: Floats  # makes the box a unit cube
    leaders: Floats  # a column per survivor, so that the distances to all of them vectorise
    own: Floats  # the candidate in hand, scaled
    fate: Array  # per candidate


@allocating
def niches(lower: Floats, upper: Floats, survivors: int, candidates: int) -> Niches:
    scale = np.zeros(lower.size)
    for j in range(lower.size):
        if upper[j] > lower[j]:
            scale[j] = 1 / (upper[j] - lower[j])
    leaders = np.zeros((lower.size, (survivors // AT_ONCE + 1) * AT_ONCE))
    return Niches(scale, leaders, np.zeros(lower.size), np.empty(candidates, np.int64))


@inline
def _square(row: Floats, k: int, own: Any) -> Any:
    gap = load_padded(row, k) - own
    return gap * gap


@inline
def _crowded(own: Floats, leaders: Floats, count: int, radius: float, capacity: int) -> bool:
    """Whether `capacity` of the first `count` leaders are near. The columns after them are far."""
    neighbours, reach = 0, spread(radius * radius)
    for k in range(0, count, AT_ONCE):
        a = b = c = d = spread(0.0)
        for j in range(own.size):
            row, value = leaders[j], spread(own[j])
            a, b = a + _square(row, k, value), b + _square(row, k + WIDTH, value)
            c, d = c + _square(row, k + 2 * WIDTH, value), d + _square(row, k + 3 * WIDTH, value)
        neighbours += how_many(a < reach) + how_many(b < reach)
        neighbours += how_many(c < reach) + how_many(d < reach)
    return neighbours >= capacity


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
    for k in range(w.leaders.shape[1]):
        w.leaders[0, k] = np.inf
    count = cleared = 0
    for places, feasible_only in ((reserved, True), (survivors.size, False)):
        for i in order:
            if count >= places:
                break
            if w.fate[i] != WAITING or (feasible_only and not feasible[i]):
                continue
            for j in range(0, w.own.size, WIDTH):
                store(w.own, j, load(x[i], j) * load(w.scale, j))
            if radius > 0 and _crowded(w.own, w.leaders, count, radius, capacity):
                w.fate[i], cleared = CLEARED, cleared + 1
                continue
            for j in range(w.scale.size):
                w.leaders[j, count] = w.own[j]
            w.fate[i], survivors[count], count = CHOSEN, i, count + 1
    for i in order:
        if count < survivors.size and w.fate[i] == CLEARED:
            survivors[count], count = i, count + 1
    return cleared
