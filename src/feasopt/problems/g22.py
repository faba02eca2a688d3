"""g22: a linear objective in 22 variables, under 19 equalities of very different scales.

Hardly any method finds a feasible point. CEC 2006 lists 236.430976 as the best value. `best_known`
is lower: it is what the equalities give when they are solved in turn from x8 = 130 and x9 = 170.
"""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    return x[0]


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4 = x[0], x[1], x[2], x[3]
    return (-x1 + x2**0.6 + x3**0.6 + x4**0.6,)


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12 = x[1:12]
    x13, x14, x15, x16, x17, x18, x19, x20, x21, x22 = x[12:]
    return (
        x5 - 1e5 * x8 + 1e7,
        x6 + 1e5 * x8 - 1e5 * x9,
        x7 + 1e5 * x9 - 5e7,
        x5 + 1e5 * x10 - 3.3e7,
        x6 + 1e5 * x11 - 4.4e7,
        x7 + 1e5 * x12 - 6.6e7,
        x5 - 120 * x2 * x13,
        x6 - 80 * x3 * x14,
        x7 - 40 * x4 * x15,
        x8 - x11 + x16,
        x9 - x12 + x17,
        -x18 + math.log(x10 - 100),
        -x19 + math.log(300 - x8),
        -x20 + math.log(x16),
        -x21 + math.log(400 - x9),
        -x22 + math.log(x17),
        -x8 - x10 + x13 * x18 - x13 * x19 + 400,
        x8 - x9 - x11 + x14 * x20 - x14 * x21 + 400,
        x9 - x12 - 4.60517 * x15 + x15 * x22 + 100,
    )


problem = Benchmark(
    objective,
    bounds=[
        (0, 20000),
        *[(0, 1e6)] * 3,
        *[(0, 4e7)] * 3,
        (100, 299.99),
        (100, 399.99),
        (100.01, 300),
        (100, 400),
        (100, 600),
        *[(0, 500)] * 3,
        (0.01, 300),
        (0.01, 400),
        *[(-4.7, 6.25)] * 5,
    ],
    inequalities=inequalities,
    equalities=equalities,
    name="g22",
    best_known=236.370313314566,
)
