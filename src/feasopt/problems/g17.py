"""g17: a cost with jumps, of the power in an electrical network that four equalities describe.

The objective is the formula of the CEC 2006 report: a rate times x1 plus a rate times x2. The
suite's C code, and pagmo with it, multiplies the rates by x1 + h1 and x2 + h2 instead. At a
feasible point the two differ by up to 0.006. The report's best value, 8853.53967, is that of the C
code. The formula reaches 8853.53387 at the report's point, once x1 is lowered until h1 = 1e-4.
"""

import math

from feasopt.compiling.jit import Floats, formula
from feasopt.problems.benchmark import Benchmark


@formula
def objective(x: Floats) -> float:
    x1, x2 = x[0], x[1]
    rate1 = 30 if x1 < 300 else 31
    rate2 = 28 if x2 < 100 else 29 if x2 < 200 else 30
    return rate1 * x1 + rate2 * x2


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    x1, x2, x3, x4, x5, x6 = x
    mutual = x3 * x4 / 131.078
    own3, own4 = 0.90798 * x3**2 / 131.078, 0.90798 * x4**2 / 131.078
    return (
        300 - x1 - mutual * math.cos(1.48477 - x6) + own3 * math.cos(1.47588),
        -x2 - mutual * math.cos(1.48477 + x6) + own4 * math.cos(1.47588),
        -x5 - mutual * math.sin(1.48477 + x6) + own4 * math.sin(1.47588),
        200 - mutual * math.sin(1.48477 - x6) + own3 * math.sin(1.47588),
    )


problem = Benchmark(
    objective,
    bounds=[(0, 400), (0, 1000), (340, 420), (340, 420), (-1000, 1000), (0, 0.5236)],
    equalities=equalities,
    name="g17",
    best_known=8853.5338748065,
)
