"""g14: the free energy of a chemical mixture, under three linear balances.

CEC 2006 defines it for x > 0, but a search may land on the bound. There the term x log x takes its
limit, 0, where the suite's C code returns NaN.
"""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark

C = (-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179)


@formula
def objective(x: Floats) -> float:
    total, energy = 0.0, 0.0
    for i in range(10):
        total += x[i]
    for i in range(10):
        share = x[i] / total
        if share > 0:
            energy += x[i] * (C[i] + math.log(share))
    return energy


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    return (
        x1 + 2 * x2 + 2 * x3 + x6 + x10 - 2,
        x4 + 2 * x5 + x6 + x7 - 1,
        x3 + x7 + x8 + 2 * x9 + x10 - 1,
    )


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 10,
    equalities=equalities,
    name="g14",
    best_known=-47.7648884594915,
)
