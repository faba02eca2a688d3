"""g18: the area of a hexagon, under limits on the distances between its corners."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return -0.5 * (x1 * x4 - x2 * x3 + x3 * x9 - x5 * x9 + x5 * x8 - x6 * x7)


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    return (
        x3**2 + x4**2 - 1,
        x9**2 - 1,
        x5**2 + x6**2 - 1,
        x1**2 + (x2 - x9) ** 2 - 1,
        (x1 - x5) ** 2 + (x2 - x6) ** 2 - 1,
        (x1 - x7) ** 2 + (x2 - x8) ** 2 - 1,
        (x3 - x5) ** 2 + (x4 - x6) ** 2 - 1,
        (x3 - x7) ** 2 + (x4 - x8) ** 2 - 1,
        x7**2 + (x8 - x9) ** 2 - 1,
        x2 * x3 - x1 * x4,
        -x3 * x9,
        x5 * x9,
        x6 * x7 - x5 * x8,
    )


problem = Benchmark(
    objective,
    bounds=[(-10, 10)] * 8 + [(0, 20)],
    inequalities=inequalities,
    name="g18",
    best_known=-0.866025403784439,
)
