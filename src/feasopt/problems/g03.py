"""g03: a product on the unit sphere."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    product = 10.0**5  # (√n)ⁿ
    for i in range(10):
        product *= x[i]
    return -product


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    squares = 0.0
    for i in range(10):
        squares += x[i] ** 2
    return (squares - 1,)


problem = Benchmark(
    objective,
    bounds=[(0, 1)] * 10,
    equalities=equalities,
    name="g03",
    best_known=-(1.0001**5),
    best_known_loose=-(1.001**5),
    maximised=True,
)
