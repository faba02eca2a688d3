"""Faults in the published tables that need no runs to be seen."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize

from feasopt.algorithms import get_algorithm
from feasopt.analysis.published import papers, structure
from feasopt.analysis.published.papers import PROBLEM, Cell, Figures, Interval, Row
from feasopt.analysis.runs.summary import sign
from feasopt.problems import get_problem


def smallest_deviation(row: Row) -> float:
    """The least sample deviation of any `row.runs` numbers with that best, mean, median and worst.

    A convex quadratic programme over the sorted numbers, scaled to [0, 1].
    """
    m, values = row.runs, row.values
    origin, span = values["best"].low, values["worst"].high - values["best"].low
    unit = np.eye(m)
    weights = {
        "best": unit[0],
        "mean": np.full(m, 1 / m),
        "median": (unit[(m - 1) // 2] + unit[m // 2]) / 2,
        "worst": unit[-1],
    }
    stated = [name for name in weights if name in values]
    low, high = (np.array([values[name] for name in stated]).T - origin) / span
    solution = optimize.minimize(
        lambda x: (np.sum((x - x.mean()) ** 2), 2 * (x - x.mean())),
        np.linspace(0, 1, m),
        jac=True,
        method="SLSQP",
        constraints=[
            optimize.LinearConstraint([weights[name] for name in stated], low, high),
            optimize.LinearConstraint(np.diff(unit, axis=0), 0, np.inf),
        ],
        options={"ftol": 1e-12, "maxiter": 500},
    )
    # Without a solution nothing is proved, so no deviation is ruled out.
    return span * math.sqrt(solution.fun / (m - 1)) if solution.success else 0.0


def deviation_range(row: Row) -> Interval:
    """Whether the divisor was n or n − 1. The upper end is the Bhatia–Davis bound."""
    m, best, worst = row.runs, row.values["best"].low, row.values["worst"].high
    mean = row.values["mean"].nearest(0.5 * (best + worst))
    largest = math.sqrt(max((worst - mean) * (mean - best), 0) * m / (m - 1))
    return Interval(smallest_deviation(row) * math.sqrt((m - 1) / m), largest)


def runs_needed(row: Row) -> int:
    """By Samuelson's inequality, no value lies more than √(n − 1) deviations from the mean."""
    gap = max(row.values["worst"].low - row.values["mean"].high, 0)
    return math.ceil((gap / row.values["std"].high) ** 2 + 1)


def _mean_range(row: Row) -> Interval:
    """One run at the best, one at the worst, and all the others at either."""
    m, best = row.runs, row.values["best"]
    worst = row.values.get("worst", Interval(best.low, math.inf))
    return Interval(((m - 1) * best.low + worst.low) / m, (best.high + (m - 1) * worst.high) / m)


def best_known(algorithm: str, name: str) -> float:
    """Of a problem, at the tolerance of that algorithm's paper."""
    problem = get_problem(name)
    return problem._best_known_at(get_algorithm(algorithm).settings(problem, {}).tolerance)


def _row_faults(row: Row, algorithm: str, name: str) -> Iterator[tuple[str, str]]:
    optimum, side = best_known(algorithm, name), sign(name)
    for statistic, value in row.values.items():
        if statistic == "std":
            continue
        if math.isclose(value.middle, -optimum, rel_tol=1e-3):
            yield statistic, f"the sign is lost: the optimum is {side * optimum:.8g}"
        elif value.high < optimum - 1e-9 * abs(optimum):
            yield statistic, f"better than the best known value, {side * optimum:.8g}"
    if not {"best", "mean"} <= row.values.keys():
        return
    allowed, mean = _mean_range(row), row.values["mean"]
    if mean.high < allowed.low or mean.low > allowed.high:
        ends = sorted(side * end for end in allowed)
        span = f"{ends[0]:.6g} to {ends[1]:.6g}"
        yield "mean", f"{row.runs} runs with that best and worst have a mean from {span}"
    elif {"worst", "std"} <= row.values.keys():
        allowed, std = deviation_range(row), row.values["std"]
        if std.high < allowed.low or std.low > allowed.high:
            span = f"{allowed.low:.4g} to {allowed.high:.4g}"
            yield "std", f"{row.runs} runs with the rest of that row have a deviation from {span}"


def as_count(printed: str) -> str:
    """Table 1 writes g12's 729 spheres as a power."""
    base, _, exponent = printed.partition("^")
    return str(int(base) ** int(exponent)) if exponent else printed


def faults(printed: Figures) -> dict[Cell, str]:
    """Each cell that cannot be right, with the reason."""
    found = {}
    for (algorithm, problem, fact), text in printed.items():
        if algorithm == PROBLEM and fact in structure.FACTS:
            actual = structure.describe(problem)[fact]
            if as_count(text) != actual:
                found[algorithm, problem, fact] = f"the problem's definition gives {actual}"
    for algorithm, problem in dict.fromkeys(cell[:2] for cell in printed if cell[0] != PROBLEM):
        row = papers.row(printed, algorithm, problem)
        for statistic, reason in _row_faults(row, algorithm, problem):
            found[algorithm, problem, statistic] = reason
    return found


@cache
def published_faults() -> Mapping[Cell, str]:
    return faults(papers.figures())


def deviations() -> pd.DataFrame:
    """CHDE's Table 2: what each deviation could be, and whether it fits once multiplied by √2.

    That factor is what dividing by the population size, 60, in place of the 30 runs would do.
    """
    rows = []
    for problem in papers.problems_in("chde_table2"):
        row = papers.row(papers.figures(), "chde", problem)
        allowed, std = deviation_range(row), row.values["std"]
        fits = [std.high * k >= allowed.low and std.low * k <= allowed.high for k in (1, 2**0.5)]
        text = papers.figures()["chde", problem, "std"]
        rows.append((problem, text, *allowed, runs_needed(row), *fits))
    columns = ["problem", "published", "low", "high", "runs_needed", "fits", "fits_rescaled"]
    return pd.DataFrame(rows, columns=columns)


def common_factor() -> Interval:
    """The factors that, applied to all of CHDE's deviations, make each of them possible."""
    rows = [papers.row(papers.figures(), "chde", name) for name in papers.rows_of("chde")]
    pairs = [(deviation_range(row), row.values["std"]) for row in rows]
    return Interval(
        max(allowed.low / std.high for allowed, std in pairs),
        min(allowed.high / std.low for allowed, std in pairs if std.low > 0),
    )
