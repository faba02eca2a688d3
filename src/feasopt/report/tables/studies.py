"""The target `studies`: what each variant achieves, and how it agrees with the published table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs import comparison
from feasopt.analysis.runs.frames import as_part, read_part
from feasopt.analysis.runs.summary import summarise
from feasopt.analysis.verdicts import studies
from feasopt.analysis.verdicts.judge import TOO_FEW
from feasopt.experiment.config import Study
from feasopt.experiment.plan import Plan
from feasopt.report.figures.f_and_cr import f_and_cr
from feasopt.report.markup import NOTHING, decimal, p_text, whole
from feasopt.report.products import ANY_LENGTH, Need, Product, built, figure, numbers, table
from feasopt.report.table import Heading, Reworded, Table
from feasopt.report.text.verdict_words import (
    BORDERLINE_MEANS,
    INSIDE,
    OURS_BETTER,
    OURS_WORSE,
    caveat,
    largest_gap,
    of_variant,
)

_AGREEMENT: list[Heading] = [
    *("Largest gap", ("Table", "p")),
    ("Published cells", Reworded(INSIDE, "consistent")),
    ("Published cells", Reworded(OURS_BETTER, "better")),
    ("Published cells", Reworded(OURS_WORSE, "worse")),
    ("Published cells", "by chance"),
    "Means",
    "Verdict",
]


def declared(plan: Plan) -> Iterator[Product]:
    """For each study its verdicts and two tables; then all their numbers, and one figure."""
    summaries = dict.fromkeys(plan.study_config.studies, Need(pd.DataFrame))  # for their order
    for name, study in sorted(plan.study_config.studies.items()):
        runs, file = runs_of(plan, name), plan.results / "verdicts" / "studies" / f"{name}.csv"
        content = built(studies.summary, name=name, study=study, runs=runs)
        judged = Product(name, f"judge_study_{name}", [file], built(as_part, frame=content))
        yield judged
        summaries[name] = judged.read(read_part)
        yield table(plan, f"studies/{name}", built(summary, study=study, variants=summaries[name]))
        content = built(detail, study=study, runs=runs)
        yield table(plan, f"studies/{name}_detail", content, formats=ANY_LENGTH)

    def every(**frames: pd.DataFrame) -> pd.DataFrame:
        return pd.concat(frames.values()).assign(at_papers_settings=plan.at_papers_settings)

    yield numbers(
        plan, "studies/numbers", built(every, **summaries), "Every variant of every study."
    )
    first = next((batch.study for batch in plan.studies if batch.algorithm == "chde"), "")
    content = built(f_and_cr, runs=runs_of(plan, first) if first else None)
    about = "CHDE's success against the F and CR that a run drew."
    yield figure(plan, "studies/chde_f_cr", content, about=about)


def runs_of(plan: Plan, study: str) -> Need:
    """Declare the frame with a row for each run of one study."""
    path = plan.study_part(study)
    return Need(lambda: read_part(path), [path], plan.study(study))


def _agreement(row: Any) -> list[object]:
    """The cells that say how the published table fares against one variant."""
    return [
        largest_gap(row),
        NOTHING if row.verdict == TOO_FEW else p_text(row.p_value),
        *(f"{row.cells - row.outside} of {row.cells}", row.better, row.worse),
        *(f"{row.expected:.1f}", f"{row.means_better}:{row.means_worse}"),
        of_variant(row),
        *([caveat(row)] if row.second_hand else []),
    ]


def summary(study: Study, variants: pd.DataFrame) -> Table:
    """A study's table with a row per variant, from its summary in plain numbers."""
    compared = "p_value" in variants
    rows = [
        [
            row.variant,
            *(_agreement(row) if compared else []),
            f"{row.success:.1%}",
            NOTHING if pd.isna(row.effort) else f"{row.effort:.2f}",
        ]
        for row in variants.itertuples()
    ]
    headings = [*_AGREEMENT] if compared else []
    if compared and variants.second_hand.any():
        headings.append("Our rebuild")
    count = variants.problems.max()
    where = f"each of {count} problems" if count > 1 else "one problem"
    if study.only_on:
        where += " (fewer for a variant that names its own)"
    agreement = (
        "Largest gap: between a published mean and the variant's, as a share of the former. "
        "Table p: the test of the published table against the variant. A cell is inside its 95 % "
        "prediction interval, or else ours is better or worse; by chance is how many are expected "
        "outside. Means: the problems on which ours is better : worse than the published one. A "
        "verdict is on our variant, and not on the published figures. "
        f"{BORDERLINE_MEANS} P-values of different studies rest on "
        "different numbers of runs, and cannot be ranked. "
    )
    return Table(
        f"{study.title}.",
        ["Variant", *headings, "Success", "Effort"],
        rows,
        f"{study.seeds:,} runs on {where}, on seeds apart from "
        f"the reported ones. {agreement if compared else ''}"
        "Effort: expected evaluations to success "
        "relative to the first row, as a geometric mean over the problems that both solve.",
    )


def detail(study: Study, runs: pd.DataFrame) -> Table:
    """A study's table with a row for each variant on each problem."""
    algorithm, rows = runs.algorithm.iloc[0], []
    values, efforts = summarise(runs, by="variant"), comparison.performance(runs, by="variant")
    for problem in runs.problem.unique():
        for variant in runs.variant[runs.problem == problem].unique():
            row, effort = values.loc[(variant, problem)], efforts.loc[(variant, problem)]
            rows.append(
                [
                    *(
                        problem,
                        variant,
                        papers.figures().get((algorithm, problem, "mean"), NOTHING),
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
