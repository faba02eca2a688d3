"""g21: a linear objective under one concave inequality and five nonlinear equalities."""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    return x[0]


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3 = x[0], x[1], x[2]
    return (-x1 + 35 * x2**0.6 + 35 * x3**0.6,)


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    _x1, x2, x3, x4, x5, x6, x7 = x
    return (
        -300 * x3 + 7500 * x5 - 7500 * x6 - 25 * x4 * x5 + 25 * x4 * x6 + x3 * x4,
        100 * x2 + 155.365 * x4 + 2500 * x7 - x2 * x4 - 25 * x4 * x7 - 15536.5,
        -x5 + math.log(900 - x4),
        -x6 + math.log(x4 + 300),
        -x7 + math.log(700 - 2 * x4),
    )


problem = Benchmark(
    objective,
    bounds=[(0, 1000), (0, 40), (0, 40), (100, 300), (6.3, 6.7), (5.9, 6.4), (4.5, 6.25)],
    inequalities=inequalities,
    equalities=equalities,
    name="g21",
    best_known=193.724510070035,
)
