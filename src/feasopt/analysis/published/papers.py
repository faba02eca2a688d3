"""The papers' figures as printed. A table is named as in `published.csv`, such as chde_table2."""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from feasopt.algorithms import get_algorithm
from feasopt.analysis.published.printed import Row
from feasopt.analysis.runs.summary import STATISTICS, sign
from feasopt.experiment.originals import (
    ORIGINALS,
    PUBLISHED_FILE,
    is_number,
    published_pairs,
    published_rows,
)

DATA = PUBLISHED_FILE.parent
PROBLEM = "problem"  # stands in place of an algorithm, for what a table says of a problem itself
RUNS = {name: get_algorithm(name).runs for name in ORIGINALS}  # only CHDE's number is stated
SUBJECTS = (*RUNS, PROBLEM)  # all that the papers print figures about
RHO_SAMPLES = 1_000_000
TABLES = tuple(sorted({name for row in published_rows() for name in row["sources"].split()}))
PROBLEMS_TABLE = "chde_table1"  # it describes the problems; the others hold results

Cell = tuple[str, str, str]  # algorithm, problem, statistic
Figures = Mapping[Cell, str]


@cache
def figures(table: str = "") -> Figures:
    """The printed cells of one table, or of all. Of two forms of a cell, more digits win."""
    printed: dict[Cell, str] = {}
    for row in published_rows():
        if not table or table in row["sources"].split():
            cell = row["algorithm"], row["problem"], row["statistic"]
            printed[cell] = max(row["printed"], printed.get(cell, ""), key=len)
    return printed


def place_of(table: str) -> tuple[str, str]:
    """The paper and the number of a table: ("CHDE", "2") for chde_table2."""
    paper, _, number = table.partition("_table")
    return paper.upper(), number


def algorithms_in(table: str) -> list[str]:
    """The algorithms whose results a table shows, with the paper's own first."""
    shown = {algorithm for algorithm, _, _ in figures(table)}
    return [name for name in ORIGINALS if name in shown]


def problems_in(table: str) -> list[str]:
    """The problems that have a row in this published table."""
    return sorted({problem for _, problem, _ in figures(table)})


def problems_of(subject: str) -> list[str]:
    """The problems that a table lists for this algorithm, even if it prints only dashes there."""
    return sorted({problem for name, problem, _ in figures() if name == subject})


def rows_of(algorithm: str) -> list[str]:
    """The problems on which the papers print at least one number for this algorithm."""
    return sorted(problem for name, problem in published_pairs() if name == algorithm)


def last_digit(printed: str) -> float:
    """The unit of a figure's last digit.

    A bare "1" or "0" is read to six decimals, like its neighbours: its zeros were dropped.
    """
    return 10.0 ** -(len(printed.partition(".")[2]) or 6)


def row(printed: Figures, algorithm: str, problem: str, allowance: bool = True) -> Row:
    """The statistics printed for one algorithm on one problem, as the values they could mean.

    Without the `allowance`, figures that look like C floats are not widened for that.
    """
    texts = {
        statistic: text
        for statistic in STATISTICS
        if is_number(text := printed.get((algorithm, problem, statistic), ""))
    }
    values = {name: float(text) for name, text in texts.items()}
    digits = {name: last_digit(text) for name, text in texts.items()}
    single = allowance and ORIGINALS[algorithm].single_precision
    return Row.of(RUNS[algorithm], values, digits, sign(problem), single)


def claims() -> pd.DataFrame:
    """The problems on which the CHDE paper says that CHDE beats or equals each rival."""
    return pd.read_csv(DATA / "published_claims.csv", comment="#")


def cec2006() -> pd.DataFrame:
    """Mean evaluations to success at CEC 2006, for its winner and for the best on each problem."""
    return pd.read_csv(DATA / "published_cec2006.csv", index_col="problem", comment="#")
