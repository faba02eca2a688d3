"""Runarsson and Yao's stochastic bubble sort, with its sweeps overlapped.

Written plainly it is:

    repeat at most λ times, ending after a sweep without a swap:
        for j in 0 … λ − 2:
            by objective if both j and j + 1 are feasible, or with probability Pf;
            otherwise by violation: swap them if j is the worse

Sweep s + 1 can trail sweep s by two places without ever touching the same pair. So at step t,
sweep s compares place t − 2s with its neighbour, and all the comparisons of a step are one
vector operation. Given the same coins, the result is the plain one.

A point is one integer: its rank by objective, its rank by the feasibility rules (which is "by
violation, unless both are feasible") and its index. A coin is the mask that picks a rank.
"""

from typing import NamedTuple

import numpy as np

from feasopt.algorithms.parts.coins import biased_bits
from feasopt.algorithms.parts.ranking import order_from_ranks, rank_by_rules, rank_by_value
from feasopt.compiling.jit import Array, Floats, allocating, helper, inline
from feasopt.engine.rng import U64, Rng

MAX_POINTS = 1024
INDEX, BY_RULES, BY_OBJECTIVE = 1023, 1023 << 10, 1023 << 20
LANES = 32  # comparisons per block; one 32-bit word holds a block's coins


class Workspace(NamedTuple):
    by_objective: Array
    by_rules: Array
    points: Array  # the even places, then the odd places
    coins: Array  # per step and block, a bit per comparison: 1 is "by objective"
    swapped: Array  # per sweep, from the last to the first


@allocating
def workspace(size: int) -> Workspace:
    blocks = size // (2 * LANES) + 2
    return Workspace(
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.zeros((2, size // 2 + 2 * LANES), np.int32),
        np.empty((4 * size, blocks), np.uint32),
        np.empty(size + 2 * LANES, np.int32),
    )


@inline
def _pairs_of_step(step: int, size: int, sweeps: int) -> tuple[int, int]:
    """Pair k is the places 2k + step % 2 and the next. Returns the first pair, and how many."""
    first = max(0, step // 2 - sweeps + 1)
    return first, min(step // 2, (size - 2 - step % 2) // 2) - first + 1


@helper
def toss_coins(rng: Rng, probability: float, size: int, coins: Array) -> None:
    word, spare = U64(0), False
    for step in range(3 * size - 3):
        for block in range((_pairs_of_step(step, size, size)[1] + LANES - 1) // LANES):
            word = word >> U64(32) if spare else biased_bits(rng, probability)
            coins[step, block], spare = np.uint32(word), not spare


@inline
def _low_bits(count: int) -> int:
    return (1 << min(max(count, 0), LANES)) - 1


@inline
def _compare_block(
    left: Array, right: Array, swapped: Array, coins: int, start: int, stop: int
) -> None:
    """Order the pairs (left[k], right[k]) for start <= k < stop. A fixed length vectorises."""
    wanted = np.uint32(_low_bits(stop) & ~_low_bits(start))
    for k in range(LANES):
        lane = np.uint32(1 << k)
        mask = np.int32(BY_OBJECTIVE if np.uint32(coins & lane) else BY_RULES)
        mask = mask if np.uint32(wanted & lane) else np.int32(0)
        a, b = left[k], right[k]
        swap = np.int32(a & mask) > np.int32(b & mask)
        left[k], right[k] = (b, a) if swap else (a, b)
        swapped[k] |= swap


@helper
def _sweep(size: int, sweeps: int, w: Workspace) -> int:
    """Do so many sweeps from the original order. Returns how many came before an idle one."""
    for i in range(size):
        w.points[i % 2, i // 2] = (w.by_objective[i] << 20) | (w.by_rules[i] << 10) | i
    w.swapped[:] = 0
    for step in range(2 * sweeps + size - 3):
        first, count = _pairs_of_step(step, size, size)
        unwanted = _pairs_of_step(step, size, sweeps)[0] - first
        odd = step % 2
        for block in range((count + LANES - 1) // LANES):
            k = first + block * LANES
            _compare_block(
                w.points[odd, k:],
                w.points[1 - odd, k + odd :],
                w.swapped[size - 1 - step // 2 + k :],
                w.coins[step, block],
                unwanted - block * LANES,
                count - block * LANES,
            )
    for sweep in range(sweeps):
        if not w.swapped[size - 1 - sweep]:
            return sweep
    return sweeps


@helper
def sort_with_coins(size: int, w: Workspace, order: Array) -> None:
    busy_sweeps = _sweep(size, size, w)
    if busy_sweeps < size:  # the plain sort would have ended there
        _sweep(size, busy_sweeps, w)
    for i in range(size):
        order[i] = w.points[i % 2, i // 2] & INDEX


@helper
def stochastic_sort(
    rng: Rng, f: Floats, violation: Floats, pf: float, w: Workspace, order: Array
) -> None:
    """Fill `order` with the indices from best to worst."""
    rank_by_value(f, f, w.by_objective)
    if not violation.any():  # no coin matters, and a bubble sort is a stable sort
        order_from_ranks(w.by_objective, order)
        return
    rank_by_rules(f, violation, w.by_rules)
    toss_coins(rng, pf, f.size, w.coins)
    sort_with_coins(f.size, w, order)
