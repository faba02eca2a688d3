"""The operators of a self-adaptive evolution strategy. Each works on a whole generation."""

import math

import numpy as np

from feasopt.algorithms.parts.vector_math import exp, sin_cos
from feasopt.engine.rng import Rng, below, fill_normal, normal
from feasopt.engine.run import copy
from feasopt.jit import Array, Floats, helper

SMALLEST_SIGMA = 1e-290  # below this, steps are denormal numbers, which are slow


@helper
def take(source: Array, order: Array, destination: Array) -> None:
    """Fill `destination` with the rows `order[0]`, `order[1]`, … of `source`."""
    for k in range(len(destination)):
        copy(source[order[k]], destination[k])


@helper
def promote(rows: Floats, order: Array, parents: int, spare: Floats) -> None:
    """Make the first of `order` the new parents, which are the last rows. `spare` is flat."""
    width = rows.shape[1]
    chosen = spare[: parents * width].reshape(parents, width)
    take(rows, order, chosen)
    copy(spare[: chosen.size], rows.reshape(rows.size)[rows.size - chosen.size :])


@helper
def recombine_discretely(rng: Rng, parents: Floats, children: Floats) -> None:
    """Panmictic: each entry comes from a parent drawn for that entry."""
    for k in range(len(children)):
        for j in range(children.shape[1]):
            children[k, j] = parents[below(rng, len(parents)), j]


@helper
def mutate_step_sizes(rng: Rng, sigma: Floats, scratch: Floats) -> None:
    """σ ← σ exp(τ′ N + τ Nⱼ), with τ′ = 1/√(2n) and τ = 1/√(2√n). `scratch` is shaped like σ."""
    n = sigma.shape[1]
    tau_shared, tau = 1 / math.sqrt(2 * n), 1 / math.sqrt(2 * math.sqrt(n))
    for k in range(len(sigma)):
        shared = tau_shared * normal(rng)
        for j in range(n):
            scratch[k, j] = shared + tau * normal(rng)
    steps, logarithms = sigma.reshape(sigma.size), scratch.reshape(sigma.size)
    for k in range(sigma.size):
        steps[k] = max(steps[k] * exp(logarithms[k]), SMALLEST_SIGMA)


@helper
def mutate_angles(rng: Rng, angles: Floats, step: float, scratch: Floats) -> None:
    """α ← α + step N, wrapped into [−π, π], for one child."""
    fill_normal(rng, scratch)
    for k in range(angles.size):
        turned = angles[k] + step * scratch[k]
        angles[k] = turned - 2 * math.pi * np.rint(turned * (0.5 / math.pi))


@helper
def rotate(z: Floats, angles: Floats, sines: Floats, cosines: Floats) -> None:
    """Turn `z` in each of its n(n − 1)/2 coordinate planes, which correlates its entries."""
    for k in range(angles.size):
        sines[k], cosines[k] = sin_cos(angles[k])
    k = 0
    for i in range(z.size - 1):
        first = z[i]
        for j in range(i + 1, z.size):
            second = z[j]
            z[j] = first * sines[k] + second * cosines[k]
            first = first * cosines[k] - second * sines[k]
            k += 1
        z[i] = first
