"""Choosing the individuals from which differential evolution builds a mutant."""

from feasopt.algorithms.base import Choice
from feasopt.compiling.jit import inline
from feasopt.engine.rng import Rng, below


class Donors(Choice):
    """Readings of "select randomly r1 ≠ r2 ≠ r3"."""

    DISTINCT = 0  # from each other and from the target, as is usual in DE
    MAY_BE_TARGET = 1
    CHAINED = 2  # the formula to the letter: r1 may equal r3, and any may be the target
    INDEPENDENT = 3  # no check at all


@inline
def other_than(rng: Rng, size: int, a: int, b: int, c: int) -> int:
    while True:
        r = below(rng, size)
        if (r != a) & (r != b) & (r != c):
            return r


@inline
def pick_donors(rng: Rng, size: int, target: int, rule: int) -> tuple[int, int, int]:
    nobody = -1
    i = target if rule == Donors.DISTINCT else nobody
    r1 = other_than(rng, size, i, nobody, nobody)
    if rule == Donors.INDEPENDENT:
        return r1, below(rng, size), below(rng, size)
    r2 = other_than(rng, size, i, r1, nobody)
    r3 = other_than(rng, size, i, nobody if rule == Donors.CHAINED else r1, r2)
    return r1, r2, r3
