"""What each variant of a study achieves, and how well it agrees with the published figures."""

import numpy as np
import pandas as pd
from scipy import stats

from feasopt.analysis import comparison, published, validation
from feasopt.analysis.summary import summarise
from feasopt.analysis.validation import BETTER, CONSISTENT, WORSE
from feasopt.experiment.config import Study
from feasopt.report.markup import NOTHING, decimal, whole
from feasopt.report.table import Heading, Table


def _agreement(runs: pd.DataFrame) -> list[object]:
    verdicts = validation.validate(runs)
    counts = verdicts.verdict.value_counts()
    consistent, better, worse = (counts.get(name, 0) for name in (CONSISTENT, BETTER, WORSE))
    leaning = "{}:{}".format(*validation.leaning_of_means(verdicts))
    return [f"{consistent} of {consistent + better + worse}", better, worse, leaning]


def summary(study: Study, runs: pd.DataFrame) -> Table:
    table = comparison.performance(runs, by="variant")
    overall, times = comparison.overall(table), table.ert.unstack()
    ratios = times / times.loc[next(iter(study.variants))]
    compared = study.against_published and runs.algorithm.iloc[0] in published.RUNS
    rows = []
    for variant, group in runs.groupby("variant", sort=False):
        both_solve = ratios.loc[variant][lambda ratio: np.isfinite(ratio) & (ratio > 0)]
        rows.append(
            [
                variant,
                *(_agreement(group) if compared else []),
                f"{overall.successes[variant] / overall.runs[variant]:.1%}",
                f"{stats.gmean(both_solve):.2f}" if len(both_solve) else NOTHING,
            ]
        )
    agreement: list[Heading] = [
        ("Published cells", name) for name in ("consistent", "better", "worse")
    ]
    return Table(
        f"{study.title}.",
        ["Variant", *([*agreement, "Means"] if compared else []), "Success", "Effort"],
        rows,
        f"{study.seeds} runs on each of {len(times.columns)} problems, on seeds apart from the "
        "reported ones. "
        + "Means: the problems on which ours is better : worse than the published one. "
        * compared
        + "Effort: expected evaluations to success relative to the first row, as a geometric mean "
        "over the problems that both solve.",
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
