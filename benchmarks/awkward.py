"""Problems on which a gradient misleads, each with its minimum on a constraint."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

CENTRE = np.array([1.3, -0.7, 2.1, 0.4, -1.9, 0.9])
BOX = [(-5, 5)] * CENTRE.size


class Case(NamedTuple):
    objective: Callable
    bounds: list
    inequalities: Callable
    target: float
    noise: float = 0.0  # the standard deviation of a factor on the objective
    integrality: list | None = None


def half_space(x):
    return [np.sum(CENTRE - x)]


def rastrigin(x):
    z = x - CENTRE
    return np.sum(z**2 + 10 * (1 - np.cos(2 * np.pi * z)))


def ellipsoid(x):
    return np.arange(1, x.size + 1) @ (x - CENTRE) ** 2


def staircase(x):
    return np.sum(np.round(10 * (x - CENTRE)) ** 2)


def vessel_cost(x):
    """A pressure vessel whose plates come in sixteenths of an inch."""
    shell, head, radius, length = x[0] / 16, x[1] / 16, x[2], x[3]
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    return material + shell**2 * (3.1661 * length + 19.84 * radius)


def vessel_limits(x):
    shell, head, radius, length = x[0] / 16, x[1] / 16, x[2], x[3]
    volume = np.pi * radius**2 * (length + 4 / 3 * radius)
    return [0.0193 * radius - shell, 0.00954 * radius - head, 1_296_000 - volume]


AWKWARD = {
    "rugged": Case(rastrigin, BOX, half_space, 1e-4),
    "noisy": Case(ellipsoid, BOX, half_space, 1e-4, noise=0.1),
    "stepped": Case(staircase, BOX, half_space, 0),
    "mixed-integer": Case(
        vessel_cost,
        [(1, 99), (1, 99), (10, 200), (10, 200)],
        vessel_limits,
        6059.7144,
        integrality=[True, True, False, False],
    ),
}
