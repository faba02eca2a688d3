"""Ordinary problems as people pose them, each with its known minimum.

Those named `hs` are from Hock and Schittkowski's collection. Any release can import this file.
"""

from functools import partial

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint, linprog, nnls, rosen

ORDINARY = {}
ROOT_2 = np.sqrt(2)


class Case:
    """The arguments of `minimize`, and the right value. A `rough` one cannot be met exactly."""

    def __init__(self, minimum, objective, bounds, *, convex=False, rough=False, **options):
        self.minimum, self.convex, self.rough = float(minimum), convex, rough
        self.objective, self.bounds, self.options = objective, bounds, options

    def solve(self, minimize, **changes):
        return minimize(self.objective, bounds=self.bounds, **self.options, **changes)

    def is_right(self, value, accuracy=1e-3):
        """The default is wide enough for a release that allows each equality a band of 1e-4."""
        return abs(value - self.minimum) <= accuracy * (abs(self.minimum) or 1e-3)


def add(name, *arguments, **options):
    ORDINARY[name] = Case(*arguments, **options)


def of(function):
    """A function of x, from one of its entries."""
    return lambda x: function(*x)


def box(n, size=10):
    return [(-size, size)] * n


def distance_to(*point):
    return lambda x: np.sum((x - point) ** 2)


# Hock and Schittkowski

add(
    "hs6",
    0,
    of(lambda a, b: (1 - a) ** 2),
    box(2),
    equalities=of(lambda a, b: 10 * (b - a**2)),
    x0=[-1.2, 1],
)
add(
    "hs7",
    -np.sqrt(3),
    of(lambda a, b: np.log(1 + a**2) - b),
    box(2),
    equalities=of(lambda a, b: (1 + a**2) ** 2 + b**2 - 4),
)
add(
    "hs14",
    9 - 2.875 * np.sqrt(7),
    distance_to(2, 1),
    box(2),
    constraints=[
        {"type": "eq", "fun": of(lambda a, b: a - 2 * b + 1)},
        {"type": "ineq", "fun": of(lambda a, b: 1 - a**2 / 4 - b**2)},
    ],
    x0=[2, 2],
    convex=True,
)
add(
    "hs21",
    -99.96,
    of(lambda a, b: a**2 / 100 + b**2 - 100),
    [(2, 50), (-50, 50)],
    constraints=LinearConstraint([[10, -1]], lb=10),
    convex=True,
)
add(
    "hs26",
    0,
    of(lambda a, b, c: (a - b) ** 2 + (b - c) ** 4),
    box(3),
    equalities=of(lambda a, b, c: (1 + b**2) * a + c**4 - 3),
    x0=[-2.6, 2, 2],
)
add(
    "hs28, no bounds",
    0,
    of(lambda a, b, c: (a + b) ** 2 + (b + c) ** 2),
    None,
    equalities=lambda x: x @ [1, 2, 3] - 1,
    x0=[-4, 1, 1],
    convex=True,
)
add(
    "hs35",
    1 / 9,
    lambda x: 9 - x @ [8, 6, 4] + x @ [[2, 1, 1], [1, 2, 0], [1, 0, 1]] @ x,
    [(0, 10)] * 3,
    inequalities=lambda x: x @ [1, 1, 2] - 3,
    convex=True,
)
add(
    "hs39",
    -1,
    lambda x: -x[0],
    box(4),
    equalities=of(lambda a, b, c, d: [b - a**3 - c**2, a**2 - b - d**2]),
    x0=[2] * 4,
)
add(
    "hs40",
    -0.25,
    lambda x: -x.prod(),
    box(4),
    equalities=of(lambda a, b, c, d: [a**3 + b**2 - 1, a**2 * d - c, d**2 - b]),
    x0=[0.8] * 4,
)
add(
    "hs43",
    -44,
    lambda x: x**2 @ [1, 1, 2, 1] + x @ [-5, -5, -21, 7],
    box(4),
    inequalities=lambda x: [
        x @ x + x @ [1, -1, 1, -1] - 8,
        x**2 @ [1, 2, 1, 2] - x[0] - x[3] - 10,
        x**2 @ [2, 1, 1, 0] + x @ [2, -1, 0, -1] - 5,
    ],
    convex=True,
)
add(
    "hs48",
    0,
    of(lambda a, b, c, d, e: (a - 1) ** 2 + (b - c) ** 2 + (d - e) ** 2),
    box(5),
    constraints=LinearConstraint([[1, 1, 1, 1, 1], [0, 0, 1, -2, -2]], [5, -3], [5, -3]),
    x0=[3, 5, -3, 2, -2],
    convex=True,
)
add(
    "hs63",
    961.7151721,
    of(lambda a, b, c: 1000 - a**2 - 2 * b**2 - c**2 - a * b - a * c),
    [(0, 10)] * 3,
    equalities=lambda x: [x @ [8, 14, 7] - 56, x @ x - 25],
)
add(
    "hs65",
    0.9535288567,
    of(lambda a, b, c: (a - b) ** 2 + (a + b - 10) ** 2 / 9 + (c - 5) ** 2),
    [(-4.5, 4.5), (-4.5, 4.5), (-5, 5)],
    inequalities=lambda x: x @ x - 48,
    convex=True,
)
add(
    "hs71",
    17.0140173,
    of(lambda a, b, c, d: a * d * (a + b + c) + c),
    [(1, 5)] * 4,
    constraints=NonlinearConstraint(lambda x: [x.prod(), x @ x], [25, 40], [np.inf, 40]),
    x0=[1, 5, 5, 1],
)
add(
    "hs77",
    0.24150513,
    lambda x: (x[0] - x[1]) ** 2 + np.sum((x[[0, 2, 3, 4]] - 1) ** [2, 2, 4, 6]),
    box(5),
    equalities=of(
        lambda a, b, c, d, e: [a**2 * d + np.sin(d - e) - 2 * ROOT_2, b + c**4 * d**2 - 8 - ROOT_2]
    ),
    x0=[2] * 5,
)
add(
    "hs78",
    -2.91970041,
    np.prod,
    box(5),
    equalities=lambda x: [x @ x - 10, x[1] * x[2] - 5 * x[3] * x[4], x[0] ** 3 + x[1] ** 3 + 1],
)

# Fits

TIMES = np.linspace(0, 5, 21)
SCATTERED = 1 + 0.5 * TIMES + 0.2 * np.sin(7 * TIMES)
LINE = np.vander(TIMES, 2)
PEAKS = np.exp(-((TIMES[:, None] - [0.5, 2, 3, 4.5]) ** 2))
SPECTRUM = PEAKS @ [0.5, 0.4, -0.1, 0.2]


def squares(model, data):
    return lambda p: np.sum((model(p) - data) ** 2)


def least_deviations():
    """From the dual linear programme."""
    return -linprog(-SCATTERED, A_eq=LINE.T, b_eq=[0, 0], bounds=(-1, 1)).fun


def decay(p):
    return p[0] * np.exp(-p[1] * TIMES) + p[2]


def saturation(p):
    return p[0] * TIMES / (p[1] + TIMES)


add("decay", 0, squares(decay, decay([4, 1.3, 0.7])), [(0, 100)] * 3)
add("saturation", 0, squares(saturation, saturation([210, 0.6])), [(1e-3, 1e3)] * 2, x0=[100, 1])
add(
    "spectrum",
    nnls(PEAKS, SPECTRUM)[1] ** 2,
    squares(PEAKS.dot, SPECTRUM),
    [(0, 1)] * 4,
    convex=True,
)
add(
    "least deviations",
    least_deviations(),
    lambda p: abs(LINE @ p - SCATTERED).sum(),
    box(2),
    convex=True,
)

# Blends

add(
    "cattle feed (hs73)",
    29.894378,
    lambda x: x @ [24.55, 26.75, 39, 40.5],
    [(0, 1)] * 4,
    inequalities=lambda x: [
        5 - x @ [2.3, 5.6, 11.1, 1.3],
        21 - x @ [12, 11.9, 41.8, 52.1] + 1.645 * np.sqrt(x**2 @ [0.28, 0.19, 20.5, 0.62]),
    ],
    equalities=lambda x: x.sum() - 1,
    convex=True,
)
add(
    "pooling (Haverly)",
    -400,
    lambda x: x @ [6, 16, 1, -5, -9, -15, 0],
    [(0, 300)] * 6 + [(1, 3)],
    inequalities=of(
        lambda a, b, c, d, p, q, sulphur: [
            p + c - 100,
            q + d - 200,
            (sulphur - 2.5) * p - 0.5 * c,
            (sulphur - 1.5) * q + 0.5 * d,
        ]
    ),
    equalities=of(lambda a, b, c, d, p, q, sulphur: [a + b - p - q, 3 * a + b - sulphur * (p + q)]),
)
VARIANCES = np.linspace(0.01, 0.08, 8)
add(
    "portfolio",
    1 / np.sum(1 / VARIANCES),
    lambda w: VARIANCES @ w**2,
    [(0, 1)] * 8,
    constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
    x0=np.full(8, 1 / 8),
    convex=True,
)
add(
    "entropy",
    -np.log(6),
    lambda p: p @ np.log(p),
    [(1e-9, 1)] * 6,
    equalities=lambda p: [p.sum() - 1, p @ np.arange(1, 7) - 3.5],
    convex=True,
)


def linear(name, costs, matrix, totals, top, decimals=None, **options):
    """Balances that repeat each other. Typed to so many decimals, they disagree a little."""
    costs, matrix = np.array(costs, float), np.array(matrix, float)
    minimum = linprog(costs, A_eq=matrix, b_eq=totals, bounds=(0, top)).fun
    typed = np.round(totals, decimals) if decimals else totals
    options |= {"equalities": lambda x: matrix @ x - typed, "convex": True, "rough": bool(decimals)}
    add(name, minimum, costs.dot, [(0, top)] * costs.size, **options)


ALLOYS = [[0.1, 0.1, 0.4, 0.6, 0.3], [0.1, 0.3, 0.5, 0.3, 0.3], [0.8, 0.6, 0.1, 0.1, 0.4], [1] * 5]
alloy = partial(linear, costs=[4.1, 4.3, 5.8, 6.0, 7.6], matrix=ALLOYS, top=1)
alloy("alloy", totals=[0.3, 0.3, 0.4, 1])
alloy("alloy, rounded", totals=[1 / 3, 1 / 3, 1 / 3, 1], decimals=5, x0=[0.2] * 5)

# Flows

SUMS = np.vstack([np.kron(np.eye(2), np.ones(3)), np.kron(np.ones(2), np.eye(3))])
transport = partial(linear, costs=[2, 4, 5, 3, 1, 7], matrix=SUMS)
transport("transport", totals=[350, 600, 325, 300, 325], top=1000)
transport("transport, open", totals=[35, 60, 32.5, 30, 32.5], top=None)
transport("transport, rounded", totals=[0.4, 0.6, 1 / 3, 1 / 3, 1 / 3], top=1, decimals=5)
transport("transport, coarse", totals=[4, 6, 10 / 3, 10 / 3, 10 / 3], top=10, decimals=4)
TAILS, HEADS = [0, 0, 0, 1, 1, 2, 3, 2], [1, 2, 3, 2, 4, 4, 4, 3]
INCIDENCE = (np.eye(5)[TAILS] - np.eye(5)[HEADS]).T
linear("network", [2, 3, 9, 1, 4, 2, 8, 5], INCIDENCE, [12, 0, 0, 0, -12], top=8)
add(
    "dispatch",
    6682.5,
    lambda p: 1100 + p @ [5.3, 5.5, 5.8] + p**2 @ [0.004, 0.006, 0.009],
    [(200, 450), (150, 350), (100, 225)],
    equalities=lambda p: p.sum() - 800,
    convex=True,
)

# Constraints that are absent, repeated or not smooth

plane = partial(add, objective=distance_to(3, 1), bounds=box(2), convex=True)
plane("no equalities", 2, inequalities=lambda x: [x.sum() - 2, -x[0] - 5], equalities=lambda x: [])
plane("no inequalities", 2, inequalities=lambda x: [], equalities=lambda x: x.sum() - 2)
plane("said twice", 2, equalities=lambda x: [x.sum() - 2, 0.3 * x.sum() - 0.6])
plane("absolute value", 2, equalities=lambda x: abs(x[0] - x[1]), x0=[0, 0], rough=True)
plane("floor", 2, equalities=lambda x: np.sqrt((x.sum() - 2) ** 2 + 1e-12), rough=True)
plane("square", 2, equalities=lambda x: (x.sum() - 2) ** 2, rough=True)
plane("diamond", 5, inequalities=lambda x: abs(x).sum() - 1)
add(
    "norm",
    4,
    distance_to(1, 2, 3, 4),
    box(4),
    equalities=lambda x: np.linalg.norm([x[0] + x[1] - 1, x[2] - x[3] - 1]),
    convex=True,
    rough=True,
)
add(
    "sum of squares",
    14 / 3,
    distance_to(0, 0, 0),
    box(3),
    equalities=lambda x: (x.sum() - 3) ** 2 + 3 * (x[0] - x[1] - np.sqrt(10 / 3)) ** 2,
    convex=True,
    rough=True,
)
add(
    "shares capped at a third",
    2,
    lambda x: x @ [1, 2, 3],
    [(0, 0.33333)] * 3,
    equalities=lambda x: x.sum() - 1,
    convex=True,
    rough=True,
)

# Whole numbers, designs and larger problems

add(
    "thirds of a batch",
    13,
    lambda k: k @ [3, 5],
    [(0, 9)] * 2,
    equalities=lambda k: k @ [0.33333, 0.66666] - 1.66667,
    integrality=True,
    rough=True,
)
add(
    "can",
    3 * np.cbrt(2 * np.pi * 330**2),
    of(lambda radius, height: 2 * np.pi * radius * (radius + height)),
    [(0.1, 50)] * 2,
    equalities=of(lambda radius, height: np.pi * radius**2 * height - 330),
)
add("valley", 0, rosen, box(5, 5), x0=np.zeros(5))
for n in (30, 200):
    weights = np.geomspace(1, 10, n)
    add(
        f"{n} variables",
        1 / np.sum(1 / weights),
        lambda x, weights: weights @ x**2,
        box(n, 5),
        args=(weights,),
        inequalities=lambda x: 1 - x.sum(),
        convex=True,
    )
