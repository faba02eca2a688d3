"""g16: a process model in five variables, with limits on 17 quantities that follow from them."""

from feasopt.compiling.jit import Floats, formula, inline
from feasopt.problems.benchmark import Benchmark


@inline
def _quantities(x: Floats) -> tuple[tuple[float, ...], float]:
    """Return the quantities y1 to y17 of the definition, and its c12."""
    x1, x2, x3, x4, x5 = x
    y1 = x2 + x3 + 41.6
    y2 = 12.5 / (0.024 * x4 - 4.62) + 12
    c2 = 0.0003535 * x1**2 + 0.5311 * x1 + 0.08705 * y2 * x1
    y3 = c2 / (0.052 * x1 + 78 + 0.002377 * y2 * x1)
    y4 = 19 * y3
    c4 = 0.04782 * (x1 - y3) + 0.1956 * (x1 - y3) ** 2 / x2 + 0.6376 * y4 + 1.594 * y3
    y5 = (x1 - y3 - y4) * (0.95 - c4 / (100 * x2))
    y6 = x1 - y5 - y4 - y3
    c8 = 0.995 * (y5 + y4)
    y7 = c8 / y1
    y8 = c8 / 3798
    y9 = 96.82 / (y7 - 0.0663 * y7 / y8 - 0.3153) + 0.321 * y1
    y10 = 1.29 * y5 + 1.258 * y4 + 2.29 * y3 + 1.71 * y6
    y11 = 1.71 * x1 - 0.452 * y4 + 0.58 * y3
    c12 = 0.995 * y10 + 1998
    y12 = 12.3 / 752.3 * x1 + 1.75 * y2 * 0.995 * x1 / c12
    y13 = c12 - 1.75 * y2
    y14 = 3623 + 64.4 * x2 + 58.4 * x3 + 146312 / (y9 + x5)
    y15 = y13 / (0.995 * y10 + 60.8 * x2 + 48 * x4 - 0.1121 * y14 - 5095)
    y16 = 148000 - 331000 * y15 + 40 * y13 - 61 * y15 * y13
    y17 = 14130000 - 1328 * y10 - 531 * y11 + (2324 * y10 - 28740000 * y2) / c12
    return (y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, y12, y13, y14, y15, y16, y17), c12


@formula
def objective(x: Floats) -> float:
    y, c12 = _quantities(x)
    y2, y5 = y[1], y[4]
    y12, y13, y14, y15, y16, y17 = y[11:]
    c15, c16 = y13 / y15 - y13 / 0.52, 1.104 - 0.72 * y15
    return (
        0.000117 * y14
        + 0.1365
        + 0.00002358 * y13
        + 0.000001502 * y16
        + 0.0321 * y12
        + 0.004324 * y5
        + 0.0001 * c15 / c16
        + 37.48 * y2 / c12
        - 0.0000005843 * y17
    )


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    _x1, x2, x3, _x4, x5 = x
    (y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, y12, y13, y14, y15, y16, y17), c12 = _quantities(
        x
    )
    return (
        0.28 / 0.72 * y5 - y4,
        x3 - 1.5 * x2,
        3496 * y2 / c12 - 21,
        110.6 + y1 - 62212 / (y9 + x5),
        213.1 - y1,
        y1 - 405.23,
        17.505 - y2,
        y2 - 1053.6667,
        11.275 - y3,
        y3 - 35.03,
        214.228 - y4,
        y4 - 665.585,
        7.458 - y5,
        y5 - 584.463,
        0.961 - y6,
        y6 - 265.916,
        1.612 - y7,
        y7 - 7.046,
        0.146 - y8,
        y8 - 0.222,
        107.99 - y9,
        y9 - 273.366,
        922.693 - y10,
        y10 - 1286.105,
        926.832 - y11,
        y11 - 1444.046,
        18.766 - y12,
        y12 - 537.141,
        1072.163 - y13,
        y13 - 3247.039,
        8961.448 - y14,
        y14 - 26844.086,
        0.063 - y15,
        y15 - 0.386,
        71084.33 - y16,
        y16 - 140000,
        2802713 - y17,
        y17 - 12146108,
    )


problem = Benchmark(
    objective,
    bounds=[(704.4148, 906.3855), (68.6, 288.88), (0, 134.75), (193, 287.0966), (25, 84.1988)],
    inequalities=inequalities,
    name="g16",
    best_known=-1.90515525853479,
)
