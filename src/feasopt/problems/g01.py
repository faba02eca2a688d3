"""g01: a concave quadratic over a polytope."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    total = 0.0
    for i in range(4):
        total += 5 * x[i] - 5 * x[i] ** 2
    for i in range(4, 13):
        total -= x[i]
    return total


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, _x13 = x
    return (
        2 * x1 + 2 * x2 + x10 + x11 - 10,
        2 * x1 + 2 * x3 + x10 + x12 - 10,
        2 * x2 + 2 * x3 + x11 + x12 - 10,
        -8 * x1 + x10,
        -8 * x2 + x11,
        -8 * x3 + x12,
        -2 * x4 - x5 + x10,
        -2 * x6 - x7 + x11,
        -2 * x8 - x9 + x12,
    )


problem = Benchmark(
    objective,
    bounds=[(0, 1)] * 9 + [(0, 100)] * 3 + [(0, 1)],
    inequalities=inequalities,
    name="g01",
    best_known=-15.0,
)
