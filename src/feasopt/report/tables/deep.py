"""The target `deep`: the reference runs, and what they show by themselves."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.runs import gathering, samples
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.verdicts import controls, judge
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.analysis.verdicts.reference import POOL
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.entry import Entry, Need, built, numbers, save_each, table
from feasopt.report.table import Table
from feasopt.report.tables.verdicts import outcome

POSED_TABLES = 2_000  # for the false alarms, shared among the five published tables


def declared(plan: Plan) -> Iterator[Entry]:
    path = plan.results / "deep.csv"
    runs = Need(lambda: read_csv(path), [path], plan.deep)
    wrong = Need(
        lambda: gathering.runs(plan, plan.controls),
        list(map(Path, plan.records(plan.controls))),
        plan.controls,
    )

    def stored(name: str, content: Need, save: Any = save_each) -> Entry:
        file = plan.config.output / plan.config.reference / f"{name}.csv"
        return Entry(name, f"reference_{name}", [file], content, save)

    yield stored("runs", built(samples.from_runs, runs=runs, batches=plan.deep), _save_samples)
    content = built(samples.from_runs, runs=wrong, batches=plan.controls)
    yield stored("controls", content, _save_samples)
    yield stored("rho", needs.rho(plan, deep=True))
    yield (alarms := stored("false_alarms", built(false_alarms, plan=plan, runs=runs)))

    yield (cells := numbers(plan, "deep/validation", built(verdicts, plan=plan, runs=runs)))
    yield table(plan, "deep/calibration", built(calibration, plan=plan, alarms=alarms.read()))
    caption = "The verdicts in sum, from the reference runs alone."
    content = built(outcome, plan=plan, verdicts=cells.read(), caption=caption)
    yield table(plan, "deep/deep_outcome", content)


def _save_samples(load: Callable[[], samples.Samples], files: Sequence[Path]) -> None:
    samples.write(load(), files[0])


def verdicts(plan: Plan, runs: pd.DataFrame) -> pd.DataFrame:
    """With the reference runs as the replicated values too."""
    pools = samples.pools_of(samples.from_runs(runs, plan.deep))
    return judge.Validation(pools, None, dict.fromkeys(runs.algorithm, POOL)).cells(runs)


def false_alarms(plan: Plan, runs: pd.DataFrame) -> pd.DataFrame:
    pools = samples.pools_of(samples.from_runs(runs, plan.deep))
    return controls.false_alarms(pools, POSED_TABLES // len(papers.RUNS))


def calibration(plan: Plan, alarms: pd.DataFrame) -> Table:
    rows = [
        [
            *(name, row.tables, row.cells // row.tables, row.alarms),
            *(f"{LEVEL:.0%}", f"{row.outside / row.cells:.1%}"),
        ]
        for name, row in [
            *((plan.label(row.algorithm), row) for row in alarms.itertuples()),
            *[("All", alarms.sum(numeric_only=True))] * (len(alarms) > 1),
        ]
    ]
    return Table(
        "False alarms of the table test when our own runs pose as the published tables.",
        [
            *("Table", "Trials", "Cells per trial", "Trials with an alarm"),
            *("Stated level", "Cells with p < 0.05"),
        ],
        rows,
        "Each trial takes the paper's number of runs out of the reference runs, rounds their "
        "statistics as the paper does, and tests that table against the remaining runs.",
    )
