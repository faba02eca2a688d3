"""A stable sort for a few hundred values: count within buckets, which takes few branches."""

import math
from typing import NamedTuple

import numpy as np

from feasopt.algorithms.parts.lanes import WIDTH, how_many, load_padded, spread
from feasopt.algorithms.parts.ranking import order_from_ranks
from feasopt.compiling.jit import Array, Floats, allocating, helper, inline
from feasopt.engine.rng import U64

PIVOTS = 4 * WIDTH


class Buckets(NamedTuple):
    pivots: Floats  # a value's bucket is the number of these below it
    ends: Array  # of the buckets, in the next two
    members: Array
    values: Floats  # the members', then infinities
    ranks: Array


@allocating
def buckets(size: int) -> Buckets:
    values = np.zeros(size + 2 * WIDTH)
    for k in range(size, values.size):
        values[k] = math.inf
    ends, members = np.empty(PIVOTS + 1, np.int64), np.empty(size, np.int64)
    return Buckets(np.zeros(PIVOTS), ends, members, values, np.empty(size, np.int64))


@inline
def _count_lower(values: Floats, start: int, stop: int, own: float) -> int:
    """It reads a little beyond `stop`, where no value may be lower."""
    count = 0
    while start < stop:
        count += how_many(load_padded(values, start) < spread(own))
        count += how_many(load_padded(values, start + WIDTH) < spread(own))
        start += 2 * WIDTH
    return count


@inline
def _deal(values: Floats, w: Buckets) -> None:
    pivots, ends, bucket = w.pivots, w.ends, w.ranks
    for k in range(PIVOTS):
        pivots[k], ends[k] = values[k * values.size // PIVOTS], 0
    ends[PIVOTS] = start = 0
    for i in range(values.size):
        bucket[i] = _count_lower(pivots, 0, PIVOTS, values[i])
        ends[U64(bucket[i])] += 1
    for k in range(ends.size):
        ends[k], start = start, start + ends[k]
    for i in range(values.size):
        at = ends[U64(bucket[i])]
        ends[U64(bucket[i])], w.members[U64(at)], w.values[U64(at)] = at + 1, i, values[i]


@helper
def sort_by_value(values: Floats, w: Buckets, order: Array) -> None:
    """The indices from the lowest value to the highest. Ties keep their order; none may be NaN."""
    _deal(values, w)
    start = 0
    for stop in w.ends:
        previous, rank = math.nan, 0
        for at in range(start, stop):
            own = w.values[U64(at)]
            if own != previous:  # a converged population is one long tie
                previous, rank = own, start + _count_lower(w.values, start, stop, own)
            w.ranks[U64(w.members[U64(at)])] = rank
        start = stop
    order_from_ranks(w.ranks, order)
