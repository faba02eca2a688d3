"""g15: a concave quadratic on the circle in which a plane cuts a sphere."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, x3 = x
    return 1000 - x1**2 - 2 * x2**2 - x3**2 - x1 * x2 - x1 * x3


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3 = x
    return x1**2 + x2**2 + x3**2 - 25, 8 * x1 + 14 * x2 + 7 * x3 - 56


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 3,
    equalities=equalities,
    name="g15",
    best_known=961.715022289961,
)
