"""g24: a linear objective below two quartic curves, whose feasible region pinches to a point."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2 = x
    return -x1 - x2


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2 = x
    return (
        -2 * x1**4 + 8 * x1**3 - 8 * x1**2 + x2 - 2,
        -4 * x1**4 + 32 * x1**3 - 88 * x1**2 + 96 * x1 + x2 - 36,
    )


problem = Benchmark(
    objective,
    bounds=[(0, 3), (0, 4)],
    inequalities=inequalities,
    name="g24",
    best_known=-5.50801327159536,
)
