"""The papers' figures as printed."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import pandas as pd

from feasopt import problems
from feasopt.algorithms import get_algorithm
from feasopt.analysis.published.printed import Row
from feasopt.analysis.runs.summary import STATISTICS, sign
from feasopt.experiment.originals import ORIGINALS, is_published

DATA = Path(__file__).parent / "data"
PROBLEM = "problem"  # in place of an algorithm, for what Table 1 says of a problem
RUNS = {name: get_algorithm(name).runs for name in ORIGINALS}  # unconfirmed but for CHDE
SUBJECTS = (*RUNS, PROBLEM)  # of the published tables
RHO_SAMPLES = 1_000_000

Cell = tuple[str, str, str]  # algorithm, problem, statistic
Figures = Mapping[Cell, str]


@cache
def table() -> pd.DataFrame:
    return pd.read_csv(DATA / "published.csv", dtype=str, keep_default_na=False, comment="#")


@cache
def figures(source: str = "") -> Figures:
    """The cells of one table, or of all. Where two tables print a cell, the longer form wins."""
    rows = table()[table().sources.str.contains(source)]
    ordered = sorted(rows.itertuples(), key=lambda row: len(row.printed))
    printed = {(row.algorithm, row.problem, row.statistic): row.printed for row in ordered}
    return {
        cell: printed[cell]
        for cell in zip(rows.algorithm, rows.problem, rows.statistic, strict=True)
    }


def problems_in(source: str) -> list[str]:
    return sorted({problem for _, problem, _ in figures(source)})


def problems_of(subject: str) -> list[str]:
    """Those on which some table has a row for this algorithm, be it only a dash."""
    return sorted({problem for name, problem, _ in figures() if name == subject})


def is_number(printed: str) -> bool:
    return re.fullmatch(r"-?\d+(\.\d+)?", printed) is not None


def last_digit(printed: str) -> float:
    """A bare "1" or "0" is read to six decimals, like its neighbours: its zeros were dropped."""
    return 10.0 ** -(len(printed.partition(".")[2]) or 6)


def row(printed: Figures, algorithm: str, problem: str) -> Row:
    texts = {
        statistic: text
        for statistic in STATISTICS
        if is_number(text := printed.get((algorithm, problem, statistic), ""))
    }
    values = {name: float(text) for name, text in texts.items()}
    digits = {name: last_digit(text) for name, text in texts.items()}
    single = ORIGINALS[algorithm].single_precision
    return Row.of(RUNS[algorithm], values, digits, sign(problem), single)


def rows_of(algorithm: str) -> list[str]:
    """The problems for which the papers print a result of this algorithm."""
    return [name for name in problems.NAMES if is_published(algorithm, name)]


def claims() -> pd.DataFrame:
    """The lists of problems in section 6 of the CHDE paper."""
    return pd.read_csv(DATA / "published_claims.csv", comment="#")


def cec2006() -> pd.DataFrame:
    """Mean evaluations to success at CEC 2006, for its winner and for the best on each problem."""
    return pd.read_csv(DATA / "published_cec2006.csv", index_col="problem", comment="#")
