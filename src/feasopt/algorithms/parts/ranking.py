"""Putting a generation in order.

Ranks are found by counting, which for a few hundred points beats sorting: it has no branches,
so it vectorises.
"""

from feasopt.compiling.jit import Array, Floats, helper
from feasopt.core.rules import better


@helper
def rank_by_value(values: Floats, ranks: Array) -> None:
    """How many values are lower than each."""
    for i in range(values.size):
        own, lower = values[i], 0
        for k in range(values.size):
            lower += values[k] < own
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
