"""The target `deep`, which stores the reference runs that published figures are tested against.

It also makes the tables that those runs give by themselves.
"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from feasopt.analysis.gate import stored_runs
from feasopt.analysis.published import papers
from feasopt.analysis.runs import gathering, samples
from feasopt.analysis.runs.frames import as_part, read_part
from feasopt.analysis.verdicts import controls, judge
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS, Reference
from feasopt.experiment.plan import Plan
from feasopt.report.products import Need, Product, built, numbers, table
from feasopt.report.six_tables import files
from feasopt.report.table import Table
from feasopt.report.tables.verdicts import outcome

TRUE_TABLES = 2_000  # for the false alarms, shared among the five published tables


def declared(plan: Plan) -> Iterator[Product]:
    """The files under `reference/`, and the tables under `tables/deep/`."""
    parts = [plan.part("deep", batch) for batch in plan.deep]
    runs = Need(lambda: gathering.joined(parts), parts, plan.deep)
    of_controls = list(map(Path, plan.records(plan.controls)))
    control_runs = Need(
        lambda: gathering.runs(plan.controls, of_controls), of_controls, plan.controls
    )
    rho_records = files.rho_records(plan, deep=True)
    counts = Need(lambda: gathering.rho(rho_records), rho_records)

    def stored(name: str, content: Need) -> Product:
        file = plan.config.output / plan.config.reference / f"{name}.csv"
        return Product(name, f"reference_{name}", [file], content)

    own = built(samples.from_runs, runs=runs, batches=plan.deep)
    others = built(samples.from_runs, runs=control_runs, batches=plan.controls)
    rho = built(stored_runs.with_settings_keys, rho=counts, seed=plan.config.base_seed)
    counted = built(as_part, frame=built(false_alarms, plan=plan, runs=runs))
    file = plan.results / "verdicts/false_alarms.csv"
    yield (judged := Product("false_alarms", "judge_false_alarms", [file], counted))
    alarms = judged.read(read_part)
    yield stored("runs", built(samples.as_text, samples=own))
    yield stored("controls", built(samples.as_text, samples=others))
    yield stored("rho", rho)
    yield stored("false_alarms", alarms)
    made = built(Reference, runs=own, controls=others, rho=rho, false_alarms=alarms)
    yield stored("checksums", built(stored_runs.checksums, reference=made))

    yield (cells := numbers(plan, "deep/validation", built(verdicts, plan=plan, runs=runs)))
    yield table(plan, "deep/calibration", built(calibration, plan=plan, alarms=alarms))
    caption = "The verdicts in sum, from the reference runs alone."
    content = built(outcome, plan=plan, verdicts=cells.read(), caption=caption)
    yield table(plan, "deep/deep_outcome", content)


def verdicts(plan: Plan, runs: pd.DataFrame) -> pd.DataFrame:
    """The verdict on each cell, with our figures taken from the reference runs, not from 30."""
    pools = samples.pools_of(samples.from_runs(runs, plan.deep))
    validation = judge.Validation(pools, None, dict.fromkeys(runs.algorithm, REFERENCE_RUNS))
    return judge.to_twelve_digits(validation.cells(runs))


def false_alarms(plan: Plan, runs: pd.DataFrame) -> pd.DataFrame:
    """Count how often the test rejects true tables that are made from these runs."""
    pools = samples.pools_of(samples.from_runs(runs, plan.deep))
    return controls.false_alarms(pools, TRUE_TABLES // len(papers.RUNS))


def calibration(plan: Plan, alarms: pd.DataFrame) -> Table:
    """The table of those false alarms."""
    counts = {plan.label(row.algorithm): row for row in alarms.itertuples()}
    if len(counts) > 1:
        counts["All"] = alarms.sum(numeric_only=True)
    rows = [
        [
            *(name, row.tables, row.cells // row.tables, row.alarms),
            *(f"{LEVEL:.0%}", f"{row.outside / row.cells:.1%}"),
        ]
        for name, row in counts.items()
    ]
    return Table(
        "False alarms of the table test on true tables, which are made from our own runs.",
        [
            *("Table", "Trials", "Cells per trial", "Trials with an alarm"),
            *("Stated level", "Cells with p < 0.05"),
        ],
        rows,
        "Each trial takes the paper's number of runs out of the reference runs, rounds their "
        "statistics as the paper does, and tests that table against the remaining runs. "
        "That number is assumed, except for CHDE.",
    )
