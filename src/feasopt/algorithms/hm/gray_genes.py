"""A genetic algorithm's operators on Gray-coded chromosomes: a row of integers, one per gene."""

import math

import numpy as np

from feasopt.algorithms.base import Choice
from feasopt.compiling.jit import Array, Floats, allocating, helper, inline
from feasopt.engine.rng import U64, Rng, below, uniform


class Scaling(Choice):
    """How objectives become shares of the roulette wheel."""

    WINDOW = 0  # the distance from the generation's worst
    SIGMA = 1  # the distance from some deviations worse than the mean; zero beyond that
    LINEAR = 2  # a line on which the best gets some multiple of the mean's share; never below zero


@helper
def to_cube(genes: Array, bits: int, y: Floats) -> None:
    """Undo the Gray code, and map each gene of a flat array onto [−1, 1]."""
    for j in range(genes.size):
        value = genes[j]
        for shift in (1, 2, 4, 8, 16):
            value ^= value >> shift
        y[j] = 2 * value / ((1 << bits) - 1) - 1


@helper
def scale(f: Floats, how: int, deviations: float, multiple: float, chance: Floats) -> None:
    """Set `chance` in proportion to scaled fitness, with 1 for the best and 0 for the undefined."""
    best, worst = math.inf, -math.inf
    for value in f:
        best = value if value < best else best
        worst = value if worst < value < math.inf else worst
    reach = worst - best
    if how != Scaling.WINDOW:
        total, squares, count = 0.0, 0.0, 0
        for value in f:
            if value < math.inf:
                gap = value - best
                total, squares, count = total + gap, squares + gap * gap, count + 1
        mean = total / count
        if how == Scaling.SIGMA:
            reach = mean + deviations * math.sqrt(max(squares / count - mean * mean, 0.0))
        else:
            reach = mean * multiple / (multiple - 1)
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
def cross_at(
    cut: int, bits: int, mother: Array, father: Array, first: Array, second: Array
) -> None:
    """One-point crossover: each child has `cut` bits of one parent, then the rest of the other."""
    for j in range(mother.size):
        tail = min(max((j + 1) * bits - cut, 0), bits)
        own, other = mother[j], father[j]
        exchanged = (own ^ other) & ((1 << tail) - 1)
        first[j], second[j] = own ^ exchanged, other ^ exchanged


@helper
def flip_bits(rng: Rng, rate: float, bits: int, genes: Array) -> None:
    """Flip each bit of a flat array with probability `rate`, by drawing the gaps between flips."""
    position, log_keep = -1.0, math.log1p(-rate)
    while True:
        position += 1 + np.floor(math.log(1 - uniform(rng)) / log_keep)
        if not position < genes.size * bits:
            return
        genes[U64(position) // U64(bits)] ^= 1 << np.int64(U64(position) % U64(bits))


@allocating
def nothing_seen(rows: int, n: int) -> Array:
    """An empty table for `claim_slot`: no gene is negative."""
    seen = np.zeros((rows, n), np.int64)
    for slot in range(rows):
        seen[slot, 0] = -1
    return seen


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
