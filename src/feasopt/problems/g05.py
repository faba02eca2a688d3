"""g05: a cubic on a curve that three trigonometric equalities cut out."""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, _x3, _x4 = x
    return 3 * x1 + 0.000001 * x1**3 + 2 * x2 + (0.000002 / 3) * x2**3


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    _x1, _x2, x3, x4 = x
    return -x4 + x3 - 0.55, -x3 + x4 - 0.55


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4 = x
    return (
        1000 * math.sin(-x3 - 0.25) + 1000 * math.sin(-x4 - 0.25) + 894.8 - x1,
        1000 * math.sin(x3 - 0.25) + 1000 * math.sin(x3 - x4 - 0.25) + 894.8 - x2,
        1000 * math.sin(x4 - 0.25) + 1000 * math.sin(x4 - x3 - 0.25) + 1294.8,
    )


problem = Benchmark(
    objective,
    bounds=[(0, 1200)] * 2 + [(-0.55, 0.55)] * 2,
    inequalities=inequalities,
    equalities=equalities,
    name="g05",
    best_known=5126.4967140071,
)
