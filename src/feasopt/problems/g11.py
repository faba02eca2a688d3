"""g11: the point of a parabola nearest to (0, 1)."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2 = x
    return x1**2 + (x2 - 1) ** 2


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2 = x
    return (x2 - x1**2,)


problem = Benchmark(
    objective,
    bounds=[(-1, 1)] * 2,
    equalities=equalities,
    name="g11",
    best_known=0.7499,
    best_known_loose=0.749,
)
