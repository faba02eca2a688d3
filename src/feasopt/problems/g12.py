"""g12: a quadratic that is feasible inside any of 9³ disjoint spheres."""

import numpy as np

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, x3 = x
    return -(100 - (x1 - 5) ** 2 - (x2 - 5) ** 2 - (x3 - 5) ** 2) / 100


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    squared_distance = 0.0
    for i in range(3):
        nearest_centre = min(max(np.rint(x[i]), 1.0), 9.0)
        squared_distance += (x[i] - nearest_centre) ** 2
    return (squared_distance - 0.0625,)


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 3,
    inequalities=inequalities,
    name="g12",
    best_known=-1.0,
    maximised=True,
    alternatives=9**3,
)
