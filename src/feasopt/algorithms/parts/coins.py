"""Biased coins in bulk."""

import numpy as np

from feasopt.compiling.jit import Array, allocating, helper, inline
from feasopt.engine.rng import U64, Rng, bits


@inline
def biased_bits(rng: Rng, probability: float) -> np.uint64:
    """64 independent bits, each 1 with exactly this probability.

    Each lane compares a uniform number with the probability, binary digit by binary digit, until
    they differ. That takes about seven words rather than 64.
    """
    ones, undecided = U64(0), ~U64(0)
    while undecided:
        for _ in range(4):
            probability *= 2
            digit = probability >= 1
            probability -= digit
            differs = undecided & bits(rng)
            ones |= differs if digit else U64(0)
            undecided ^= differs
    return ones


@allocating
def coin_tray(count: int) -> Array:
    """Room for at least so many coins."""
    return np.empty(-(-count // 64) * 64, np.bool_)


@helper
def toss(rng: Rng, probability: float, coins: Array) -> None:
    """Set each coin of a `coin_tray` to `uniform() < probability`, in distribution."""
    for start in range(0, coins.size, 64):
        word, block = biased_bits(rng, probability), coins[start:]
        for k in range(64):
            block[k] = (word >> U64(k)) & U64(1)
