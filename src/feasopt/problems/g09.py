"""g09: a polynomial of degree six with two of its four constraints active."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2, x3, x4, x5, x6, x7 = x
    return (
        (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2 + 10 * x5**6
        + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7
    )  # fmt: skip


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6, x7 = x
    return (
        -127 + 2 * x1**2 + 3 * x2**4 + x3 + 4 * x4**2 + 5 * x5,
        -282 + 7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5,
        -196 + 23 * x1 + x2**2 + 6 * x6**2 - 8 * x7,
        4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7,
    )


problem = Benchmark(
    objective,
    bounds=[(-10, 10)] * 7,
    inequalities=inequalities,
    name="g09",
    best_known=680.630057374402,
)
