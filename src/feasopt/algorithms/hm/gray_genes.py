"""A genetic algorithm's operators on Gray-coded chromosomes: a row of integers, one per gene."""

import math

import numpy as np

from feasopt.algorithms.base import Choice
from feasopt.engine.rng import U64, Rng, below, uniform
from feasopt.jit import Array, Floats, helper, inline


class Scaling(Choice):
    """How objectives become shares of the roulette wheel."""

    WINDOW = 0  # the distance from the generation's worst
    SIGMA = 1  # the distance from some deviations worse than the mean; zero beyond that


@inline
def to_cube(genes: Array, bits: int, y: Floats) -> None:
    """Undo the Gray code, and map each gene onto [−1, 1]."""
    for j in range(genes.size):
        value = genes[j]
        for shift in (1, 2, 4, 8, 16):
            value ^= value >> shift
        y[j] = 2 * value / ((1 << bits) - 1) - 1


@helper
def scale(f: Floats, how: int, deviations: float, chance: Floats) -> None:
    """Set `chance` in proportion to scaled fitness, with 1 for the best and 0 for the undefined."""
    best, worst, total, squares, count = math.inf, -math.inf, 0.0, 0.0, 0
    for value in f:
        if value < math.inf:
            best, worst, count = min(best, value), max(worst, value), count + 1
    for value in f:
        if value < math.inf:
            total, squares = total + (value - best), squares + (value - best) ** 2
    mean = total / count
    reach = worst - best
    if how == Scaling.SIGMA:
        reach = mean + deviations * math.sqrt(max(squares / count - mean**2, 0.0))
    for i in range(f.size):
        share = 1 - (f[i] - best) / reach
        chance[i] = 1.0 if f[i] == best else share if share > 0 else 0.0


@inline
def spin_wheel(rng: Rng, chance: Floats) -> int:
    """Proportional selection, by accepting a random individual with its chance."""
    while True:
        i = below(rng, chance.size)
        if uniform(rng) < chance[i]:
            return i


@inline
def cross_at(cut: int, bits: int, first: Array, second: Array) -> None:
    """One-point crossover: exchange all but the first `cut` bits."""
    gene, kept = divmod(cut, bits)
    tail = (1 << (bits - kept)) - 1
    for j in range(gene, first.size):
        differences = (first[j] ^ second[j]) & tail
        first[j] ^= differences
        second[j] ^= differences
        tail = -1


@helper
def flip_bits(rng: Rng, rate: float, bits: int, genes: Array) -> None:
    """Flip each bit of a flat array with probability `rate`, by drawing the gaps between flips."""
    position, log_keep = -1.0, math.log1p(-rate)
    while True:
        position += 1 + np.floor(math.log1p(-uniform(rng)) / log_keep)
        if not position < genes.size * bits:
            return
        gene, bit = divmod(int(position), bits)
        genes[gene] ^= 1 << bit


@inline
def claim_slot(genes: Array, seen: Array) -> tuple[int, bool]:
    """A chromosome's row in a table of recent ones, and whether it was there already."""
    code = U64(0)
    for j in range(genes.size):
        code = (code + U64(genes[j])) * U64(0x9E3779B97F4A7C15)
    slot, same = np.int64((code >> U64(32)) * U64(len(seen)) >> U64(32)), True
    for j in range(genes.size):
        same &= seen[slot, j] == genes[j]
        seen[slot, j] = genes[j]
    return slot, same  # type: ignore[return-value]
