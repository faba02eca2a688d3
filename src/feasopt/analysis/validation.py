"""A verdict for every published cell."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis import audit, plausibility, published, structure
from feasopt.analysis.plausibility import Tails
from feasopt.analysis.published import PROBLEM, STATISTICS, Cell, Figures
from feasopt.analysis.summary import feasible_objectives, in_papers_sign, statistics

LEVEL = 0.05  # the chance of any false discrepancy in the whole table
CONSISTENT, BETTER, WORSE = "consistent", "replication better", "replication worse"
IMPOSSIBLE, NOT_PUBLISHED = "impossible or misprinted", "not published"
VERDICTS = (CONSISTENT, BETTER, WORSE, IMPOSSIBLE, NOT_PUBLISHED)
COLUMNS = [
    *("algorithm", "problem", "statistic", "published", "replicated", "p_value", "verdict"),
    *("p_adjusted", "leaning", "relative_difference", "share_as_good", "best_reached"),
    *("runs", "feasible_runs", "note"),
]


@cache
def family_size() -> int:
    """Bonferroni's divisor: all testable cells, so that no verdict depends on what else was run."""
    return sum(
        statistic == "rho" or (statistic in STATISTICS and published.is_number(text))
        for (_, _, statistic), text in published.figures().items()
    )


@cache
def published_faults() -> Mapping[Cell, str]:
    return audit.faults(published.figures())


def _judged(tails: Tails) -> dict[str, Any]:
    adjusted = min(1.0, tails.two_sided * family_size())
    leaning = BETTER if tails.better < tails.worse else WORSE
    return {
        "p_value": float(f"{tails.two_sided:.3g}"),
        "p_adjusted": float(f"{adjusted:.3g}"),
        "leaning": leaning if tails.two_sided < 1 else "",
        "verdict": leaning if adjusted < LEVEL else CONSISTENT,
    }


def _relative(ours: float, theirs: float) -> float:
    return float(f"{(ours - theirs) / abs(theirs):.3g}") if theirs else math.nan


def _statistic_cells(runs: pd.DataFrame, printed: Figures) -> Iterator[dict[str, Any]]:
    listed = {cell[:2] for cell in printed}
    for (algorithm, problem), group in runs.groupby(["algorithm", "problem"], sort=False):
        ours = feasible_objectives(group)
        has_row = (algorithm, problem) in listed
        row = published.row(printed, algorithm, problem) if has_row else published.Row(0, {})
        for statistic, value in statistics(ours).items():
            text = printed.get((algorithm, problem, statistic), "")
            cell = {
                "algorithm": algorithm,
                "problem": problem,
                "statistic": statistic,
                "published": text,
                "replicated": float(f"{in_papers_sign(value, problem, statistic):.12g}"),
                "verdict": NOT_PUBLISHED,
                "runs": len(group),
                "feasible_runs": ours.size,
            }
            if statistic in row.values:
                cell |= _judged(plausibility.of_statistic(statistic, ours, row, len(group)))
                theirs = in_papers_sign(float(text), problem, statistic)
                cell["relative_difference"] = _relative(value, theirs)
                as_good = np.sum(ours <= row.values[statistic].high)
                if statistic != "std":
                    cell["share_as_good"] = round(as_good / len(group), 3)
                if statistic == "best":
                    cell["best_reached"] = bool(as_good)
                if not ours.size:
                    cell |= {"verdict": WORSE, "leaning": WORSE, "note": "no run is feasible"}
            yield cell


def _problem_cells(rho: pd.DataFrame, printed: Figures) -> Iterator[dict[str, Any]]:
    for sampled in rho.itertuples():
        if (PROBLEM, sampled.problem, "rho") not in printed:
            continue
        cells: dict[str, dict[str, Any]] = {
            fact: {"replicated": value, "verdict": CONSISTENT}
            for fact, value in structure.describe(sampled.problem).items()
        }
        theirs = float(printed[PROBLEM, sampled.problem, "rho"].rstrip("%"))
        count, ours = (
            round(theirs / 100 * published.RHO_SAMPLES),
            100 * sampled.feasible / sampled.samples,
        )
        tails = plausibility.shares(sampled.feasible, sampled.samples, count, published.RHO_SAMPLES)
        cells["rho"] = _judged(tails) | {
            "replicated": ours,
            "relative_difference": _relative(ours, theirs),
            "runs": sampled.samples,
            "feasible_runs": sampled.feasible,
        }
        for statistic, cell in cells.items():
            names = {"algorithm": PROBLEM, "problem": sampled.problem, "statistic": statistic}
            yield names | cell | {"published": printed[PROBLEM, sampled.problem, statistic]}


def validate(
    runs: pd.DataFrame, rho: pd.DataFrame | None = None, printed: Figures | None = None
) -> pd.DataFrame:
    """A row per cell. `printed` stands in for the papers when the method itself is on trial."""
    faults = published_faults() if printed is None else audit.faults(printed)
    printed = published.figures() if printed is None else printed
    cells = [
        *([] if rho is None else _problem_cells(rho, printed)),
        *_statistic_cells(runs, printed),
    ]
    for cell in cells:
        if reason := faults.get((cell["algorithm"], cell["problem"], cell["statistic"])):
            untested = dict.fromkeys(["p_value", "p_adjusted", "leaning"])
            cell.update(untested, verdict=IMPOSSIBLE, note=reason)
    return pd.DataFrame(cells, columns=COLUMNS).astype({"runs": "Int64", "feasible_runs": "Int64"})


def tally(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Per algorithm with published cells: the count of each verdict, and of bests reached."""
    rows = {}
    for algorithm, cells in verdicts[verdicts.verdict != NOT_PUBLISHED].groupby(
        "algorithm", sort=False
    ):
        bests = cells[(cells.statistic == "best") & (cells.verdict != IMPOSSIBLE)]
        rows[algorithm] = {
            "cells": len(cells),
            **{verdict: int((cells.verdict == verdict).sum()) for verdict in VERDICTS[:4]},
            "bests": len(bests),
            "reached": int(bests.best_reached.astype(bool).sum()),
        }
    columns = ["cells", *VERDICTS[:4], "bests", "reached"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def leaning_of_means(verdicts: pd.DataFrame) -> tuple[int, int]:
    """On how many problems our mean is better, and worse, than the published one at all."""
    means = verdicts[(verdicts.statistic == "mean") & (verdicts.p_value < 1)]
    return int((means.relative_difference < 0).sum()), int((means.relative_difference > 0).sum())
