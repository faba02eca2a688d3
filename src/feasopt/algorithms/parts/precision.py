"""Imitating a program that stores its numbers as C floats."""

import numpy as np

from feasopt.compiling.jit import Floats, helper, inline


@inline
def stored(value: float, single_precision: bool) -> float:
    return np.float64(np.float32(value)) if single_precision else value


@helper
def round_to_single(x: Floats, lower: Floats, upper: Floats) -> None:
    for j in range(x.size):
        x[j] = min(max(stored(x[j], True), lower[j]), upper[j])
