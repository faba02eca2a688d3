"""The algorithms whose results the papers print, and which results those are.

An algorithm's label, budget and number of runs are its own, in `feasopt.algorithms`. What is
published follows from one file, `published.csv`.
"""

import csv
import re
from dataclasses import dataclass
from functools import cache

from feasopt.compiling.fingerprint import PACKAGE

PUBLISHED_FILE = PACKAGE / "analysis/published/data/published.csv"


@dataclass(frozen=True)
class Original:
    """An algorithm whose results the papers print.

    Attributes:
        reference_runs: How many are made per problem, by default. With fewer than 39 times the
            paper's runs, the paper's worst run too often lies beyond all of them to be tested.
        colour, dashes: The look of its line in every figure. The dashes are lengths of ink and gap.
        rival: The papers only quote its figures.
        second_hand: We rebuilt it from other people's descriptions, not from its paper or program.
        single_precision: Several of its figures are exactly C floats.
    """

    reference_runs: int
    colour: str
    dashes: tuple[float, ...] = ()
    rival: bool = False
    second_hand: bool = False
    single_precision: bool = False


ORIGINALS = {
    "chde": Original(1200, "#0072B2"),
    "ses": Original(1200, "#D55E00", (4, 1.5), single_precision=True),
    "sr": Original(300, "#009E73", (5, 1, 1, 1), rival=True),
    "hm": Original(100, "#CC79A7", (8, 2), rival=True, second_hand=True),
    "aschea": Original(100, "#E69F00", (1, 1), rival=True, second_hand=True),
}
RIVALS = tuple(name for name, original in ORIGINALS.items() if original.rival)
PAPERS_OWN = tuple(name for name in ORIGINALS if name not in RIVALS)


@cache
def published_rows() -> list[dict[str, str]]:
    """The rows of `published.csv`: algorithm, problem, statistic, printed and sources."""
    lines = PUBLISHED_FILE.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def is_number(printed: str) -> bool:
    """Whether a printed cell is a figure, and not a dash, "NA" or a word."""
    return re.fullmatch(r"-?\d+(\.\d+)?", printed) is not None


@cache
def published_pairs() -> frozenset[tuple[str, str]]:
    """Each (algorithm, problem) for which the papers print a result."""
    rows = (row for row in published_rows() if row["algorithm"] in ORIGINALS)
    return frozenset((r["algorithm"], r["problem"]) for r in rows if is_number(r["printed"]))


def is_published(algorithm: str, problem: str) -> bool:
    """Whether the papers print a result of this algorithm on this problem."""
    return (algorithm, problem) in published_pairs()


def is_second_hand(algorithm: str) -> bool:
    """Whether we rebuilt this algorithm from other people's descriptions of it."""
    return algorithm in ORIGINALS and ORIGINALS[algorithm].second_hand
