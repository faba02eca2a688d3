"""Faults in the published tables that need no runs to be seen."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

import pandas as pd

from feasopt.algorithms import get_algorithm
from feasopt.analysis.published import papers, possible, structure
from feasopt.analysis.published.papers import PROBLEM, Cell, Figures
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs.summary import sign
from feasopt.problems import get_problem


def runs_needed(row: Row) -> int:
    """The fewest runs that could have this row's mean, worst and deviation.

    By Samuelson's inequality, none of n values lies more than √(n − 1) deviations from their mean.
    """
    gap = max(row.values["worst"].low - row.values["mean"].high, 0)
    return math.ceil((gap / row.values["std"].high) ** 2 + 1)


def best_known(algorithm: str, name: str) -> float:
    """A problem's best known objective, at the tolerance of that algorithm's paper."""
    problem = get_problem(name)
    return problem._best_known_at(get_algorithm(algorithm).settings(problem, {}).tolerance)


def lost_signs(row: Row, optimum: float, side: int) -> dict[str, str]:
    """The statistics of a row that equal the optimum but for their sign, each with a message."""
    return {
        statistic: f"the sign is lost: the optimum is {side * optimum:.8g}"
        for statistic, value in row.without(["std"]).values.items()
        if value.nearest(0) and math.isclose(value.nearest(-optimum), -optimum, rel_tol=1e-3)
    }


def _row_faults(row: Row, algorithm: str, name: str) -> Iterator[tuple[str, str]]:
    """Yield each statistic of a published row that cannot be right, with the reason."""
    optimum, side = best_known(algorithm, name), sign(name)
    for statistic, value in row.without(["std"]).values.items():
        if value.high < optimum - 1e-9 * abs(optimum):
            yield statistic, f"better than the best known value, {side * optimum:.8g}"
    yield from lost_signs(row, optimum, side).items()
    for statistic, (allowed, fits) in possible.ranges(row).items():
        if not fits:
            yield statistic, possible.reason(row, statistic, allowed, side)


def as_count(printed: str) -> str:
    """A printed count in plain digits. Table 1 writes g12's 729 spheres as a power."""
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
    """Each cell of the two papers that cannot be right, with the reason."""
    return faults(papers.figures())


def deviations() -> pd.DataFrame:
    """What each deviation of CHDE's Table 2 could be, and whether it fits as printed or times √2.

    √2 is the factor that a divisor of 58, in place of 29, would need.
    """
    rows = []
    for problem in papers.problems_in("chde_table2"):
        row = papers.row(papers.figures(), "chde", problem)
        allowed, std = possible.deviation_range(row), row.values["std"]
        fits = [std.high * k >= allowed.low and std.low * k <= allowed.high for k in (1, 2**0.5)]
        text = papers.figures()["chde", problem, "std"]
        rows.append((problem, text, *allowed, runs_needed(row), *fits))
    columns = ["problem", "published", "low", "high", "runs_needed", "fits", "fits_rescaled"]
    return pd.DataFrame(rows, columns=columns)


def too_small_in_any_order() -> list[str]:
    """The problems on which CHDE's deviation is too small, however its runs were ranked."""
    rows = {name: papers.row(papers.figures(), "chde", name) for name in papers.rows_of("chde")}
    return [
        name
        for name, row in rows.items()
        if row.values["std"].high < possible.deviation_range(replace(row, ranked=False)).low
    ]


def common_factor() -> Interval:
    """The factors that, applied to all of CHDE's deviations, make each of them possible.

    The range holds only if the runs were ranked by objective, so that none lies beyond the printed
    worst. Under the feasibility rules, the worst run is the most infeasible one.
    """
    rows = [papers.row(papers.figures(), "chde", name) for name in papers.rows_of("chde")]
    pairs = [(possible.deviation_range(row), row.values["std"]) for row in rows]
    return Interval(
        max(allowed.low / std.high for allowed, std in pairs),
        min(allowed.high / std.low for allowed, std in pairs if std.low > 0),
    )
