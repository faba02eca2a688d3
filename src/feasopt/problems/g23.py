"""g23: a pooling problem: the linear cost of blending two products, under bilinear constraints."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, _x3, _x4, x5, x6, x7, x8, _x9 = x
    return -9 * x5 - 15 * x8 + 6 * x1 + 16 * x2 + 10 * (x6 + x7)


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    _x1, _x2, x3, x4, x5, x6, x7, x8, x9 = x
    return x9 * x3 + 0.02 * x6 - 0.025 * x5, x9 * x4 + 0.02 * x7 - 0.015 * x8


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return x1 + x2 - x3 - x4, 0.03 * x1 + 0.01 * x2 - x9 * (x3 + x4), x3 + x6 - x5, x4 + x7 - x8


problem = Benchmark(
    objective,
    bounds=[(0, upper) for upper in (300, 300, 100, 200, 100, 300, 100, 200)] + [(0.01, 0.03)],
    inequalities=inequalities,
    equalities=equalities,
    name="g23",
    best_known=-400.0551,
)
