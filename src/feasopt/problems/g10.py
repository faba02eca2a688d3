"""g10: a heat exchanger design, whose constraints differ in scale by a million."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    return x[0] + x[1] + x[2]


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6, x7, x8 = x
    return (
        -1 + 0.0025 * (x4 + x6),
        -1 + 0.0025 * (x5 + x7 - x4),
        -1 + 0.01 * (x8 - x5),
        -x1 * x6 + 833.33252 * x4 + 100 * x1 - 83333.333,
        -x2 * x7 + 1250 * x5 + x2 * x4 - 1250 * x4,
        -x3 * x8 + 1250000 + x3 * x5 - 2500 * x5,
    )


problem = Benchmark(
    objective,
    bounds=[(100, 10000)] + [(1000, 10000)] * 2 + [(10, 1000)] * 5,
    inequalities=inequalities,
    name="g10",
    best_known=7049.24802052867,
)
