"""Normal numbers by the hundred: the Box–Muller method has no branches, so it vectorises."""

import math

import numpy as np

from feasopt.algorithms.parts.vector_math import log, sin_cos
from feasopt.compiling.jit import Floats, helper, inline
from feasopt.engine.rng import U64, Rng, bits, normal

_ONE = U64(0x3FF << 52)  # the bits of 1.0
_RADIUS = U64(2**52 - 2**12)  # 40 bits of a word, which reach to 7.5 deviations
_ANGLE = U64(2**52 - 2**28)  # the other 24, once they are rotated to this place


@inline
def _share(mantissa: np.uint64) -> float:
    return U64(mantissa | _ONE).view(np.float64) - 1.0


@helper
def fill_normals(rng: Rng, out: Floats) -> None:
    """Standard normal numbers, two from each random word."""
    pairs = out.size // 2
    first, second = out[:pairs], out[pairs:]
    for k in range(pairs):
        first[k] = U64(bits(rng)).view(np.float64)
    for k in range(pairs):
        word = np.float64(first[k]).view(np.uint64)
        radius = math.sqrt(-2 * log(_share(word & _RADIUS) + 2.0**-41))
        turn = _share((word << U64(40) | word >> U64(24)) & _ANGLE) + 2.0**-25
        sine, cosine = sin_cos(2 * math.pi * (turn - 0.5))
        first[k], second[k] = radius * sine, radius * cosine
    if out.size % 2:
        out[-1] = normal(rng)
