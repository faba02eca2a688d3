"""A problem of your own that is maximised: the largest gas tank from 2,000 kg of steel.

The tank is a cylinder with a half sphere at each end. x is its inner radius, the cylinder's length
and the wall's thickness, in metres. Every algorithm minimises, so the objective and `best_known`
are negated here, and `tank.yaml` has the tables restore their sign.
"""

from math import pi

from feasopt import Problem

PRESSURE, ALLOWED_STRESS = 2e6, 140e6  # Pa
DENSITY, STEEL = 7850, 2000  # kg/m³ and kg
LONGEST = 6  # m, inside from end to end


def negated_volume(x):
    radius, length, _ = x
    return -pi * radius**2 * (length + 4 / 3 * radius)


def limits(x):
    radius, length, wall = x
    hoop_stress = PRESSURE * radius / wall
    mass = DENSITY * wall * 2 * pi * radius * (length + 2 * radius)
    return hoop_stress / ALLOWED_STRESS - 1, mass / STEEL - 1, (length + 2 * radius) / LONGEST - 1


# All three limits are active at the optimum, which fixes its three variables.
problem = Problem(
    negated_volume,
    bounds=[(0.2, 1.5), (0, 10), (0.002, 0.05)],
    inequalities=limits,
    best_known=-8.235723118,
)
