"""ASCHEA's survival: places reserved for the feasible, and clearing to keep survivors apart."""

from typing import NamedTuple

import numpy as np

from feasopt.jit import Array, Floats, allocating, helper, inline

WAITING, CHOSEN, CLEARED = range(3)


class Niches(NamedTuple):
    scale: Floats  # makes the box a unit cube
    leaders: Floats  # a column per survivor, so that the distances to all of them vectorise
    distances: Floats
    fate: Array  # per candidate


@allocating
def niches(lower: Floats, upper: Floats, survivors: int, candidates: int) -> Niches:
    scale = np.zeros(lower.size)
    for j in range(lower.size):
        if upper[j] > lower[j]:
            scale[j] = 1 / (upper[j] - lower[j])
    padded = -(-survivors // 32) * 32
    return Niches(
        scale, np.empty((lower.size, padded)), np.empty(padded), np.empty(candidates, np.int64)
    )


@inline
def _neighbours(x: Floats, leaders: int, radius: float, w: Niches) -> int:
    padded = -(-leaders // 32) * 32  # whole vectors; the columns not yet taken are far away
    for k in range(padded):
        w.distances[k] = 0.0
    for j in range(x.size):
        own, others = x[j] * w.scale[j], w.leaders[j]
        for k in range(padded):
            w.distances[k] += (others[k] - own) ** 2
    count = 0
    for k in range(padded):
        count += w.distances[k] < radius * radius
    return count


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
    w.fate[:] = WAITING
    w.leaders[:] = np.inf
    count = cleared = 0
    for places, feasible_only in ((reserved, True), (survivors.size, False)):
        for i in order:
            if count >= places:
                break
            if w.fate[i] != WAITING or (feasible_only and not feasible[i]):
                continue
            if radius > 0 and _neighbours(x[i], count, radius, w) >= capacity:
                w.fate[i], cleared = CLEARED, cleared + 1
                continue
            for j in range(w.scale.size):
                w.leaders[j, count] = x[i, j] * w.scale[j]
            w.fate[i], survivors[count], count = CHOSEN, i, count + 1
    for i in order:
        if count < survivors.size and w.fate[i] == CLEARED:
            survivors[count], count = i, count + 1
    return cleared
