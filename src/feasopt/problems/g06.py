"""g06: a cubic on a thin crescent between two circles."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2 = x
    return (x1 - 10) ** 3 + (x2 - 20) ** 3


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2 = x
    return -((x1 - 5) ** 2) - (x2 - 5) ** 2 + 100, (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81


problem = Benchmark(
    objective,
    bounds=[(13, 100), (0, 100)],
    inequalities=inequalities,
    name="g06",
    best_known=-6961.81387558015,
)
