"""Putting a generation in order.

Ranks are found by counting, which has no branches and so vectorises.
"""

from feasopt.compiling.jit import Array, Floats, helper
from feasopt.core.rules import better
from feasopt.engine.rng import U64

PIVOTS = 32


@helper
def rank_by_value(values: Floats, among: Floats, ranks: Array) -> None:
    """How many of `among` are lower than each value."""
    for i in range(values.size):
        own, lower = values[i], 0
        for k in range(among.size):
            lower += among[k] < own
        ranks[i] = lower


@helper
def rank_by_rules(f: Floats, violation: Floats, ranks: Array) -> None:
    """How many points beat each under the feasibility rules."""
    for i in range(f.size):
        own_f, own_violation, winners = f[i], violation[i], 0
        for k in range(f.size):
            winners += better(f[k], violation[k], own_f, own_violation)
        ranks[i] = winners


@helper
def order_from_ranks(ranks: Array, order: Array) -> None:
    """The indices from best to worst. Ties keep their order."""
    # The first place of each tie counts the members still to be placed, and is filled last.
    for k in range(ranks.size):
        order[k] = 0
    for i in range(ranks.size):
        order[ranks[i]] += 1
    for i in range(ranks.size - 1, -1, -1):
        first = ranks[i]
        order[first] -= 1
        order[first + order[first]] = i


@helper
def sort_by_value(values: Floats, work: Array, order: Array) -> None:
    """The indices from the lowest value to the highest. Ties keep their order; none may be NaN.

    The first few values mark off buckets, and each index is inserted into its own. `work` has three
    rows, each one longer than `values`.
    """
    bucket, start, end, pivots = work[0], work[1], work[2], values[:PIVOTS]
    rank_by_value(values, pivots, bucket)
    for b in range(pivots.size + 1):
        end[b] = 0
    for i in range(values.size):
        end[U64(bucket[i])] += 1
    filled = 0
    for b in range(pivots.size + 1):
        start[b], end[b], filled = filled, filled, filled + end[b]
    for i in range(values.size):
        at, first = end[U64(bucket[i])], start[U64(bucket[i])]
        end[U64(bucket[i])] += 1
        while at > first and values[U64(order[U64(at - 1)])] > values[i]:
            order[U64(at)], at = order[U64(at - 1)], at - 1
        order[U64(at)] = i
