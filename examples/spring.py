"""A problem of your own: the lightest coil spring that meets four design limits.

x is the wire's diameter, the coil's diameter and the number of active coils. `@njit` is optional:
it only makes the runs faster.
"""

from numba import njit

from feasopt import Problem


@njit
def weight(x):
    wire, coil, turns = x
    return (turns + 2) * coil * wire * wire


@njit
def limits(x):
    wire, coil, turns = x
    deflection = 1 - coil**3 * turns / (71785 * wire**4)
    shear = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4))
    stress = shear + 1 / (5108 * wire**2) - 1
    surge = 1 - 140.45 * wire / (coil**2 * turns)
    diameter = (wire + coil) / 1.5 - 1
    return deflection, stress, surge, diameter


problem = Problem(weight, bounds=[(0.05, 0.2), (0.25, 1.3), (2, 15)], inequalities=limits)
