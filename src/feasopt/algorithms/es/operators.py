"""Recombination, correlated mutation and selection, each for a whole generation.

In the tables here an individual is a column, so that a loop over the children vectorises.
"""

import math

import numpy as np

from feasopt.algorithms.parts.normals import fill_normals
from feasopt.algorithms.parts.vector_math import sin_cos
from feasopt.compiling.jit import Array, Floats, helper
from feasopt.engine.rng import U64, Rng, below, bits


@helper
def draw_parents(rng: Rng, parents: int, picks: Array) -> None:
    """Fill `picks` with `below(parents)`, four from each random word. Up to three stay unset."""
    surplus = U64(2**16 % parents)  # so many of the products would bias the draw
    for k in range(picks.size // 4):
        word = bits(rng)
        for part in range(4):
            product = (word >> U64(16 * part) & U64(0xFFFF)) * U64(parents)
            fair = product & U64(0xFFFF) >= surplus
            picks[4 * k + part] = product >> U64(16) if fair else U64(below(rng, parents))


@helper
def recombine_discretely(rng: Rng, table: Floats, children: int, picks: Array) -> None:
    """Panmictic: each entry of the first columns comes from a parent drawn for that entry."""
    for j in range(len(table)):
        draw_parents(rng, table.shape[1] - children, picks)
        for k in range(children):
            table[j, k] = table[j, U64(children) + picks[k]]


@helper
def mutate_angles(rng: Rng, angles: Floats, step: float, noise: Floats) -> None:
    """α ← α + step N, wrapped into [−π, π]. `noise` has an entry per child."""
    for plane in range(len(angles)):
        fill_normals(rng, noise)
        for k in range(noise.size):
            turned = angles[plane, k] + step * noise[k]
            angles[plane, k] = turned - 2 * math.pi * np.rint(turned * (0.5 / math.pi))


@helper
def rotate(steps: Floats, angles: Floats, z: Floats) -> None:
    """Turn each row of `steps` in its n(n − 1)/2 coordinate planes, which correlates its entries.

    `z` has room for them as columns.
    """
    for j in range(len(z)):
        for k in range(len(steps)):
            z[j, k] = steps[k, j]
    plane = 0
    for i in range(len(z)):
        for j in range(i + 1, len(z)):
            first, second, angle = z[i], z[U64(j)], angles[U64(plane)]
            for k in range(first.size):
                sine, cosine = sin_cos(angle[k])
                first[k], second[k] = (
                    first[k] * cosine - second[k] * sine,
                    first[k] * sine + second[k] * cosine,
                )
            plane += 1
        for k in range(len(steps)):
            steps[k, i] = z[i, k]


@helper
def selection_keys(f: Floats, violation: Floats, places: int, keys: Floats) -> None:
    """Numbers whose `places` lowest mark the winners under the feasibility rules.

    If the feasible can fill the places they compete by objective. If not, they all get one.
    """
    feasible = 0
    for i in range(keys.size):
        feasible += violation[i] == 0
    for i in range(keys.size):
        by_objective = f[i] if violation[i] == 0 else math.inf
        keys[i] = by_objective if feasible >= places else violation[i]
