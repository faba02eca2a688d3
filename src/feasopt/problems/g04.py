"""g04: Himmelblau's problem, a quadratic with three two-sided constraints."""

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, _x2, x3, _x4, x5 = x
    return 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5 = x
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    return u - 92, -u, v - 110, 90 - v, w - 25, 20 - w


problem = Benchmark(
    objective,
    bounds=[(78, 102), (33, 45)] + [(27, 45)] * 3,
    inequalities=inequalities,
    name="g04",
    best_known=-30665.538671783317,
)
