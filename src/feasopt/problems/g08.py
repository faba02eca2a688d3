"""g08: a wave with its optimum inside the feasible region. Undefined at x1 = 0."""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2 = x
    return -(math.sin(2 * math.pi * x1) ** 3) * math.sin(2 * math.pi * x2) / (x1**3 * (x1 + x2))


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2 = x
    return x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 2,
    inequalities=inequalities,
    name="g08",
    best_known=-0.0958250414180359,
    maximised=True,
)
