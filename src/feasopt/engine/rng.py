"""The random numbers of one run: SFC64, inlined, with the same stream as numpy's."""

import math
from typing import Protocol

import numpy as np

from feasopt.compiling.jit import Array, Floats, helper, inline

STATE = np.dtype([("a", "u8"), ("b", "u8"), ("c", "u8"), ("counter", "u8")])
U64 = np.uint64


class Rng(Protocol):
    """A record of dtype `STATE`."""

    a: np.uint64
    b: np.uint64
    c: np.uint64
    counter: np.uint64


def bit_generator(algorithm: str, problem: str, seed: int) -> np.random.SFC64:
    """Return the generator of one run, whose stream depends on all three arguments."""
    names = tuple(f"{algorithm}\0{problem}".encode())
    return np.random.SFC64(np.random.SeedSequence(seed, spawn_key=names))


@inline
def bits(rng: Rng) -> np.uint64:
    """Draw 64 random bits."""
    a, b, c = rng.a, rng.b, rng.c
    word = a + b + rng.counter
    rng.counter += U64(1)
    rng.a = b ^ (b >> U64(11))
    rng.b = c + (c << U64(3))
    rng.c = ((c << U64(24)) | (c >> U64(40))) + word
    return word


@inline
def uniform(rng: Rng) -> float:
    """Draw uniformly from [0, 1)."""
    return float(np.int64(bits(rng) >> U64(11))) * 2.0**-53


@inline
def between(rng: Rng, low: float, high: float) -> float:
    """Draw uniformly from [low, high]. Rounding cannot push the number outside."""
    return min(low + (high - low) * uniform(rng), high)


@inline
def below(rng: Rng, n: int) -> int:
    """Draw from 0 … n − 1 without bias, for n < 2³²: multiply, shift and rarely reject."""
    while True:
        product = (bits(rng) >> U64(32)) * U64(n)
        remainder = product & U64(0xFFFFFFFF)
        if remainder >= U64(n) or remainder >= U64(2**32) % U64(n):
            return np.int64(product >> U64(32))  # type: ignore[return-value]


_TAIL = 3.6541528853610088  # where the lowest of 256 layers of equal area ends


def _ziggurat() -> tuple[Array, Floats, Floats]:
    """Tabulate each layer's 52-bit draws that are surely under the curve, its scale and height."""
    height = math.exp(-0.5 * _TAIL**2)
    area = _TAIL * height + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    edges = [_TAIL]
    for _ in range(254):
        edges.insert(0, math.sqrt(-2 * math.log(area / edges[0] + math.exp(-0.5 * edges[0] ** 2))))
    widths = np.array([area / height, *edges])
    inner = np.array([_TAIL, 0.0, *edges[:-1]])
    heights = np.array([1.0, *(math.exp(-0.5 * edge**2) for edge in edges)])
    scales = np.concatenate([widths, -widths]) / 2**52  # the ninth bit picks the sign
    return (inner / widths * 2**52).astype(np.int64), scales, heights


_SURELY_INSIDE, _SCALE, _HEIGHT = _ziggurat()


@inline
def _candidate(rng: Rng) -> tuple[float, np.int64, np.int64]:
    """Draw a point in one of the layers. Return it, the layer, and its 52 bits."""
    word = np.int64(bits(rng))
    size = (word >> 9) & (2**52 - 1)
    return size * _SCALE[word & 511], word & 255, size


@helper
def _normal_near_the_curve(rng: Rng, x: float, layer: np.int64, size: np.int64) -> float:
    """Accept or replace a candidate that is not surely under the curve."""
    while size >= _SURELY_INSIDE[layer]:
        while layer == 0:
            excess = -math.log1p(-uniform(rng)) / _TAIL
            if -2 * math.log1p(-uniform(rng)) > excess * excess:
                return -(_TAIL + excess) if (size >> 8) & 1 else _TAIL + excess
        y = _HEIGHT[layer] + (_HEIGHT[layer - 1] - _HEIGHT[layer]) * uniform(rng)
        if y < math.exp(-0.5 * x * x):
            break
        x, layer, size = _candidate(rng)
    return x


@inline
def normal(rng: Rng) -> float:
    """Draw a standard normal number by the ziggurat method, mostly from a single word."""
    x, layer, size = _candidate(rng)
    if size < _SURELY_INSIDE[layer]:
        return x
    return _normal_near_the_curve(rng, x, layer, size)
