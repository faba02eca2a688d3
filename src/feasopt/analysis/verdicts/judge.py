"""A verdict for every published cell, and for every published table."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.published import audit, papers, structure
from feasopt.analysis.published.audit import published_faults
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs.samples import Pair
from feasopt.analysis.runs.summary import (
    STATISTICS,
    feasible_objectives,
    in_papers_sign,
    rounded,
    statistics,
)
from feasopt.analysis.verdicts import gaps, ranges, table_test
from feasopt.analysis.verdicts.ranges import LEVEL, Tails
from feasopt.analysis.verdicts.table_test import (
    BESTS,
    FEWEST_RUNS,
    TYPICAL,
    CellTest,
    RowTest,
    TableTest,
)
from feasopt.compiling.jit import Floats
from feasopt.experiment.originals import is_number, is_second_hand

CONSISTENT, BETTER, WORSE = "consistent", "replication better", "replication worse"
IMPOSSIBLE, NOT_PUBLISHED = "impossible or misprinted", "not published"
VERDICTS = (CONSISTENT, BETTER, WORSE, IMPOSSIBLE, NOT_PUBLISHED)
TOO_FEW = "too few runs"
FIRM, BORDERLINE = "firm", "borderline"
COLUMNS = [
    *("algorithm", "problem", "statistic", "published", "replicated", "p_value", "verdict"),
    *("p_adjusted", "leaning", "relative_difference", "share_as_good", "best_reached"),
    *("runs", "feasible_runs", "note", "low", "high", "percentile", "chance_outside"),
    *("basis", "basis_runs", "conjectured", "conjectured_p_value", "conjectured_verdict"),
    *("beyond_runs", "basis_value", "gap", "published_error", "basis_error"),
]
_PER_PART = ("p_value", "p_low", "p_high", "verdict", "rejected_share", "firmness")
_UNTESTED = {"p_value": 1.0, "p_low": 1.0, "p_high": 1.0, "rejected_share": 0.0, "firmness": None}
COUNTS = dict.fromkeys(["runs", "feasible_runs", "basis_runs"], "Int64")
TABLE_COLUMNS = [
    *("algorithm", "cells", "outside", "expected", "p_value", "verdict", "better", "worse"),
    *("score", "best_p_value", "best_verdict", "typical_p_value", "typical_verdict"),
    *("replication", "complete", "basis", "basis_runs"),
    *("rejected_share", "best_rejected_share", "typical_rejected_share"),
    *("firmness", "best_firmness", "typical_firmness"),
    *("p_low", "p_high", "best_p_low", "best_p_high", "typical_p_low", "typical_p_high"),
    *("largest_gap", "largest_gap_on", "second_hand"),
]


@cache
def family_size() -> int:
    """The number of testable figures, by which `p_adjusted` is Bonferroni-corrected."""
    return sum(
        statistic == "rho" or (statistic in STATISTICS and is_number(text))
        for (_, _, statistic), text in papers.figures().items()
    )


def scored_row(algorithm: str, problem: str) -> Row:
    """The cells of a published row that the table test uses."""
    faulty = [cell[2] for cell in published_faults() if cell[:2] == (algorithm, problem)]
    return papers.row(papers.figures(), algorithm, problem).without([*faulty, "std"])


def judge_rows(
    algorithm: str, pools: Mapping[str, Floats], resample: bool = True
) -> dict[str, RowTest]:
    """Test the rows that are published for `algorithm` against these runs, given by problem."""
    return {
        problem: table_test.judge_row(pool, scored_row(algorithm, problem), problem, resample)
        for problem, pool in pools.items()
        if problem in papers.rows_of(algorithm)
    }


def _side(tails: Tails) -> str:
    """Whether our runs lean to the better or to the worse side of a figure."""
    return BETTER if tails.better < tails.worse else WORSE


def _verdict(tails: Tails) -> str:
    return _side(tails) if tails.two_sided < LEVEL else CONSISTENT


def cell_columns(test: CellTest, sign: int, rises_with_quality: bool) -> dict[str, Any]:
    """A cell's test as columns of the verdicts, in the paper's sign like the published value."""
    p_value, percentile = float(test.tails.two_sided), test.tails.percentile
    low, high = sorted(rounded(sign * end, 12) for end in test.interval)
    return {
        "p_value": rounded(p_value),
        "p_adjusted": rounded(min(1.0, p_value * family_size())),
        "leaning": _side(test.tails) if p_value < 1 else "",
        "verdict": _verdict(test.tails),
        "low": low,
        "high": high,
        "percentile": round(100 - percentile if rises_with_quality else percentile, 3),
        "chance_outside": test.chance_outside,
        "beyond_runs": test.beyond,
    }


def _relative(ours: float, theirs: float) -> float:
    """Our value minus theirs, as a share of theirs."""
    return rounded((ours - theirs) / abs(theirs)) if theirs else math.nan


def _conjecture(pool: Floats, row: Row, printed: str) -> dict[str, Any]:
    """The test of a deviation times √2, a factor that would make all of CHDE's possible."""
    value = Interval(*(end * math.sqrt(2) for end in row.values["std"]))
    tails = ranges.predict("std", pool, row.runs).tails(value)
    return {
        "conjectured": rounded(float(printed) * math.sqrt(2), 6),
        "conjectured_p_value": rounded(float(tails.two_sided)),
        "conjectured_verdict": _verdict(tails),
    }


def _printed_share(problem: str) -> float:
    """A problem's published ρ, in per cent."""
    return float(papers.figures()[PROBLEM, problem, "rho"].removesuffix("%"))


def table_verdict(test: TableTest, runs: int) -> str:
    """The verdict on a table that was tested against so many runs per problem."""
    if runs < FEWEST_RUNS:
        return TOO_FEW
    return CONSISTENT if not test.rejected else BETTER if test.leans_better else WORSE


def as_columns(test: TableTest, runs: int) -> dict[str, Any]:
    """A table's test as columns of `table_tests.csv`. With too few runs, its p-value is 1."""
    columns = asdict(test) | {"outside": test.outside, "verdict": table_verdict(test, runs)}
    del columns["leans_better"]
    if runs < FEWEST_RUNS:
        return columns | _UNTESTED
    return columns | {"firmness": FIRM if test.firm else BORDERLINE}


class Validation:
    """The published figures against our runs.

    Args:
        pools: The objectives by which each published row is judged; infeasible is inf.
        rho: The counts by which ρ is judged, a row per problem.
        bases: Per published table, the words that say where those come from.
    """

    def __init__(
        self, pools: Mapping[Pair, Floats], rho: pd.DataFrame | None, bases: Mapping[str, str]
    ) -> None:
        printed, self._pools, self._bases = papers.figures(), pools, bases
        self._tests = {
            pair: table_test.judge_row(pool, papers.row(printed, *pair), pair[1])
            for pair, pool in pools.items()
        }
        self._sizes = {pair: pool.size for pair, pool in pools.items()}
        self._shares: dict[str, dict[str, float]] = {}
        for row in [] if rho is None else rho.itertuples():
            pair, ours = (PROBLEM, row.problem), 100 * row.feasible / row.samples
            theirs = _printed_share(row.problem)
            self._tests[pair] = table_test.judge_rho(row.feasible, row.samples, theirs, pair[1])
            self._sizes[pair] = row.samples
            self._shares[row.problem] = {"basis_value": ours, "gap": abs(_relative(ours, theirs))}

    def _basis(self, pair: Pair) -> dict[str, Any]:
        """The columns that say which runs, and how many, judge this row."""
        return {"basis": self._bases[pair[0]], "basis_runs": self._sizes[pair]}

    def _against_print(self, pair: Pair, statistic: str, ours: float) -> dict[str, Any]:
        """The columns that compare one statistic of ours with the published figure."""
        row, text = papers.row(papers.figures(), *pair), papers.figures()[*pair, statistic]
        pool, sign = self._pools[pair], int(in_papers_sign(1, pair[1], statistic))
        test = self._tests[pair][statistic]
        if test.interval.low == -math.inf:  # the pool sets no limit, but the problem does
            least = 0.0 if statistic == "std" else min(audit.best_known(*pair), pool.min())
            test = test._replace(interval=Interval(least, test.interval.high))
        cell = cell_columns(test, sign, sign < 0) | self._basis(pair)
        cell |= gaps.of_cell(pair, statistic, pool)
        cell["relative_difference"] = _relative(ours, sign * float(text))
        as_good, feasible = np.sum(pool <= row.values[statistic].high), pool[np.isfinite(pool)]
        if statistic != "std":
            cell["share_as_good"] = round(as_good / pool.size, 3)
        elif feasible.size:
            cell |= _conjecture(feasible, row, text)
        if statistic == "best":
            cell["best_reached"] = bool(as_good)
        if not feasible.size:
            cell |= {"verdict": WORSE, "note": "no run is feasible"}
        return cell

    def _statistic_cells(self, runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
        """Yield a cell for each statistic of each algorithm on each problem."""
        for pair, group in runs.groupby(["algorithm", "problem"], sort=False):
            ours = feasible_objectives(group)
            for statistic, value in statistics(ours).items():
                cell = dict(zip(COLUMNS, (*pair, statistic), strict=False)) | {
                    "replicated": float(in_papers_sign(value, pair[1], statistic)),
                    "verdict": NOT_PUBLISHED,
                    "runs": len(group),
                    "feasible_runs": ours.size,
                }
                tested = statistic in self._tests.get(pair, {})
                yield cell | (self._against_print(pair, statistic, value) if tested else {})

    def _problem_cells(self, rho: pd.DataFrame) -> Iterator[dict[str, Any]]:
        """Yield a cell for each fact that Table 1 prints about a problem."""
        for own in rho.itertuples():
            if (pair := (PROBLEM, own.problem)) not in self._tests:
                continue
            names, ours = {"algorithm": PROBLEM, "problem": own.problem}, own.feasible / own.samples
            for fact, value in structure.describe(own.problem).items():
                yield names | {"statistic": fact, "replicated": value, "verdict": CONSISTENT}
            yield {
                **names,
                **cell_columns(self._tests[pair]["rho"], 1, rises_with_quality=True),
                **self._basis(pair),
                **self._shares[own.problem],
                "statistic": "rho",
                "replicated": 100 * own.feasible / own.samples,
                "relative_difference": _relative(100 * ours, _printed_share(own.problem)),
                "runs": own.samples,
                "feasible_runs": own.feasible,
            }

    def cells(self, runs: pd.DataFrame, rho: pd.DataFrame | None = None) -> pd.DataFrame:
        """A row per cell. The replicated value is that of these runs, not of the pools."""
        cells = [*([] if rho is None else self._problem_cells(rho)), *self._statistic_cells(runs)]
        for cell in cells:
            name = cell["algorithm"], cell["problem"], cell["statistic"]
            cell["published"] = papers.figures().get(name, "")
            if reason := published_faults().get(name):
                untested = ["p_value", "p_adjusted", "leaning", "chance_outside"]
                cell.update(dict.fromkeys(untested), verdict=IMPOSSIBLE, note=reason)
        return pd.DataFrame(cells, columns=COLUMNS).astype(COUNTS)

    def _table(self, algorithm: str) -> dict[str, Any]:
        """One row of `tables`."""
        pairs = [pair for pair in self._tests if pair[0] == algorithm]
        faults = published_faults()
        rows = [
            {name: c for name, c in self._tests[pair].items() if (*pair, name) not in faults}
            for pair in pairs
        ]
        runs = min(self._sizes[pair] for pair in pairs)
        table = {"algorithm": algorithm, **as_columns(table_test.judge_table(rows), runs)}
        every = papers.problems_of(PROBLEM) if algorithm == PROBLEM else papers.rows_of(algorithm)
        table |= {"complete": len(pairs) == len(every), **self._basis(pairs[0])}
        table["second_hand"] = is_second_hand(algorithm)
        if algorithm == PROBLEM:
            table |= gaps.largest({name: share["gap"] for name, share in self._shares.items()})
        else:
            table |= gaps.of_means(algorithm, {pair[1]: self._pools[pair] for pair in pairs})
            for part, scored in {"best": BESTS, "typical": TYPICAL}.items():
                columns = as_columns(table_test.judge_table(rows, scored), runs)
                table |= {f"{part}_{name}": columns[name] for name in _PER_PART}
            held = [table["best_verdict"], table["typical_verdict"]].count(CONSISTENT)
            grade = ("failed", "partial", "full")[held]
            table["replication"] = TOO_FEW if runs < FEWEST_RUNS else grade
        return table

    def tables(self) -> pd.DataFrame:
        """A row per published table: its test as a whole, of its bests, and of its typical runs."""
        names = dict.fromkeys(algorithm for algorithm, _ in self._tests)
        return pd.DataFrame(list(map(self._table, names)), columns=TABLE_COLUMNS)


def to_twelve_digits(verdicts: pd.DataFrame) -> pd.DataFrame:
    """The verdicts as they are committed: our statistics without the noise of their last bits."""
    cells, is_statistic = (
        verdicts.astype({"replicated": object}),
        verdicts.statistic.isin(STATISTICS),
    )
    values = cells.replicated[is_statistic].astype(float)
    cells.loc[is_statistic, "replicated"] = [rounded(value, 12) for value in values]
    return cells


def with_unpublished(verdicts: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The verdicts, and among them in the order of `runs` the cells that no paper prints."""
    names = ["algorithm", "problem"]
    pairs, judged = (pd.MultiIndex.from_frame(frame[names]) for frame in (runs, verdicts))
    others = Validation({}, None, {}).cells(runs[~pairs.isin(judged)])
    cells = pd.concat([verdicts.astype(object), others.astype(object)], ignore_index=True)
    places = pairs.unique().get_indexer(pd.MultiIndex.from_frame(cells[names]))
    return cells.iloc[np.argsort(places, kind="stable")].astype(COUNTS)


def weaker_than_published(verdicts: pd.DataFrame) -> list[Pair]:
    """The pairs of algorithm and problem where our mean is worse than the published one allows."""
    weak = verdicts[(verdicts.statistic == "mean") & (verdicts.verdict == WORSE)]
    return list(zip(weak.algorithm, weak.problem, strict=True))


def tally(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Per published table: its descriptors, the verdicts on its other cells, and bests reached."""
    rows, printed = {}, verdicts[verdicts.verdict != NOT_PUBLISHED]
    for algorithm, every in printed.groupby("algorithm", sort=False):
        is_descriptor = every.statistic.isin(structure.FACTS)
        cells, descriptors = every[~is_descriptor], every[is_descriptor]
        bests = cells[(cells.statistic == "best") & (cells.verdict != IMPOSSIBLE)]
        rows[algorithm] = {
            "cells": len(cells),
            **{verdict: int((cells.verdict == verdict).sum()) for verdict in VERDICTS[:4]},
            "expected": cells.chance_outside.astype(float).sum(),
            "bests": len(bests),
            "reached": int(bests.best_reached.astype(bool).sum()),
            "descriptors": len(descriptors),
            "descriptors_right": int((descriptors.verdict == CONSISTENT).sum()),
        }
    columns = ["cells", *VERDICTS[:4], "expected", "bests", "reached"]
    columns += ["descriptors", "descriptors_right"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)
