"""g02: Keane's bump, with very many local optima. The objective is undefined at x = 0."""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    fourth_powers, squares, weighted = 0.0, 1.0, 0.0
    for i in range(20):
        square = math.cos(x[i]) ** 2
        fourth_powers += square**2
        squares *= square
        weighted += (i + 1) * x[i] ** 2
    return -abs((fourth_powers - 2 * squares) / math.sqrt(weighted))


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    product, total = 1.0, 0.0
    for i in range(20):
        product *= x[i]
        total += x[i]
    return 0.75 - product, total - 7.5 * 20


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 20,
    inequalities=inequalities,
    name="g02",
    best_known=-0.80361910412559,
    maximised=True,
)
