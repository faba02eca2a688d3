"""What each variant of a study achieves, and how well it agrees with the published figures."""

from typing import Any

import pandas as pd

from feasopt.analysis import comparison, published
from feasopt.analysis.summary import summarise
from feasopt.analysis.validation import TOO_FEW
from feasopt.experiment.config import Study
from feasopt.report.markup import NOTHING, decimal, p_text, whole
from feasopt.report.table import Heading, Table

_AGREEMENT: list[Heading] = [
    ("Table", "p"),
    *(("Published cells", name) for name in ("consistent", "better", "worse", "by chance")),
    "Means",
]


def _agreement(row: Any) -> list[object]:
    return [
        NOTHING if row.verdict == TOO_FEW else p_text(row.p_value),
        *(f"{row.cells - row.outside} of {row.cells}", row.better, row.worse),
        *(f"{row.expected:.1f}", f"{row.means_better}:{row.means_worse}"),
    ]


def summary(study: Study, numbers: pd.DataFrame) -> Table:
    """`numbers` is the study's summary in plain numbers."""
    compared = "p_value" in numbers
    rows = [
        [
            row.variant,
            *(_agreement(row) if compared else []),
            f"{row.success:.1%}",
            NOTHING if pd.isna(row.effort) else f"{row.effort:.2f}",
        ]
        for row in numbers.itertuples()
    ]
    agreement = (
        "Table p: the test of the published table against the variant. Better and worse count the "
        "cells outside their range, and by chance how many a faithful table would have there. "
        "Means: the problems on which ours is better : worse than the published one. "
    )
    return Table(
        f"{study.title}.",
        ["Variant", *(_AGREEMENT if compared else []), "Success", "Effort"],
        rows,
        f"{study.seeds} runs on each of {numbers.problems.max()} problems, on seeds apart from the "
        f"reported ones. {agreement * compared}Effort: expected evaluations to success relative to "
        "the first row, as a geometric mean over the problems that both solve.",
    )


def detail(study: Study, runs: pd.DataFrame) -> Table:
    algorithm, rows = runs.algorithm.iloc[0], []
    values, table = summarise(runs, by="variant"), comparison.performance(runs, by="variant")
    for problem in runs.problem.unique():
        for variant in study.variants:
            row, effort = values.loc[(variant, problem)], table.loc[(variant, problem)]
            rows.append(
                [
                    *(
                        problem,
                        variant,
                        published.figures().get((algorithm, problem, "mean"), NOTHING),
                    ),
                    *(decimal(row[name]) for name in ("mean", "best", "worst")),
                    *(
                        f"{count:.0f} of {row.runs:.0f}"
                        for count in (row.feasible, effort.successes)
                    ),
                    whole(effort.ert),
                ]
            )
    headings = ["Problem", "Variant", "Published mean", "Mean", "Best", "Worst", "Feasible"]
    headings += ["Successes", "Expected evaluations"]
    return Table(f"{study.title}, by problem.", headings, rows, align="ll")
