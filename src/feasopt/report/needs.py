"""What a builder can ask for. Each need reaches only the runs that it names.

None, for the algorithms or the problems, stands for all that the config has.
"""

from collections.abc import Callable, Collection, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.gate.ledger import read_ledger
from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import comparison, gathering, ranking
from feasopt.analysis.runs.frames import read_parts
from feasopt.analysis.runs.handlers import read_counts
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.reference import Reference
from feasopt.analysis.verdicts.studies import by_study
from feasopt.experiment.originals import RIVALS, is_published
from feasopt.experiment.plan import Batch, Plan, pick
from feasopt.report.products import Need, built
from feasopt.report.six_tables import files, steps
from feasopt.search_path import locate

Names = Collection[str] | None
Scores = Callable[[str, str, Collection[str]], tuple[int, int, int]]  # of one against another


def _gathered(plan: Plan, table: str, batches: Sequence[Batch], among: Sequence[Batch]) -> Need:
    """These batches' rows of one long table. `among` are those that may define an optimum."""
    parts = [plan.part(table, batch) for batch in batches]
    behind = [other for batch in batches for other in batch.batches_defining_optimum(among)]
    return Need(partial(gathering.joined, parts), parts, behind)


def runs(plan: Plan, algorithms: Names = None, problems: Names = None) -> Need:
    """Rows of `runs.csv`: each algorithm under its own budget and tolerance."""
    return _gathered(plan, "runs", pick(plan.main, algorithms, problems), plan.main)


def equal_runs(plan: Plan, algorithms: Names = None) -> Need:
    """Rows of `runs_on_equal_terms.csv`: all algorithms under one budget and tolerance."""
    batches = pick(plan.on_equal_terms, algorithms)
    return _gathered(plan, "runs_on_equal_terms", batches, plan.on_equal_terms)


def curves(plan: Plan, algorithms: Names = None, problems: Names = None) -> Need:
    """Rows of `convergence.csv`."""
    return _gathered(plan, "convergence", pick(plan.main, algorithms, problems), plan.main)


def single_runs(plan: Plan, algorithm: str) -> Need:
    """By problem, the error of each of an algorithm's runs at each checkpoint."""
    own = runs(plan, [algorithm])

    def load() -> dict[str, pd.DataFrame]:
        return {
            batch.problem: gathering.errors(
                batch, plan.records(batch.batches_defining_optimum(plan.main))
            )
            for batch in pick(plan.main, [algorithm])
        }

    return Need(load, [*own.files, *map(Path, plan.records(own.batches))], own.batches)


def stored(load: Callable[[Path], Any], path: Path, target: str = "") -> Need:
    """The content of a file that another target, or a person, has left. It starts no run."""
    return Need(cache(partial(load, path)), stored={path: target})


@cache
def reference(plan: Plan) -> Need:
    """The stored reference runs. Their folder is looked up late, since `deep` may yet write it."""
    load = cache(lambda: Reference.read(plan.reference_folder))
    return Need(load, stored={plan.reference_folder: "deep"})


def studies(plan: Plan) -> Need:
    """The summary of each study that is stored at the papers' settings, by name."""
    return stored(by_study, plan.config.output / "tables/studies/numbers.csv", "studies")


def handler_counts(plan: Plan) -> Need:
    """The stored counts of the studies that compare constraint handlers."""
    return stored(read_counts, plan.config.output / "tables/studies/handler_counts.csv", "studies")


def ledger(plan: Plan) -> Need:
    """The list of known findings."""
    return stored(read_ledger, locate(plan.config.ledger))


def basis(plan: Plan, algorithms: Collection[str] = papers.RUNS) -> Need:
    """The runs by which these algorithms' published rows are judged, as a `Basis`."""
    batches = [b for b in pick(plan.main, algorithms) if is_published(b.algorithm, b.problem)]
    own = _gathered(plan, "runs", batches, plan.main)
    return built(steps.choose_basis, plan=plan, reference=reference(plan), runs=own)


def scores(plan: Plan) -> Need:
    """A function that counts one algorithm's wins, draws and losses against another.

    The runs are on equal terms, and a win over a rival that is weaker than published is not
    counted. It takes every algorithm's runs, because all the rank tests are corrected together.
    """

    def scorer(runs: pd.DataFrame, cells: pd.DataFrame) -> Scores:
        tests, weak = ranking.rank_tests(runs), judge.weaker_than_published(cells)
        return lambda own, rival, problems: comparison.wins_draws_losses(
            tests[tests.problem.isin(problems)], own, rival, weak
        )

    return built(scorer, runs=equal_runs(plan), cells=verdicts(plan, RIVALS))


def _judged_batches(plan: Plan, subjects: Collection[str]) -> list[Batch]:
    """The batches behind the published rows of these algorithms."""
    return [batch for name in subjects for batch in files.judged_batches(plan, name)]


def verdicts(plan: Plan, subjects: Collection[str] = papers.SUBJECTS) -> Need:
    """Rows of `validation.csv`, for the problems that these subjects' published tables have."""
    names = [name for name in (PROBLEM, *plan.algorithms) if name in subjects]
    parts = [files.cell_verdicts(plan, name) for name in names]
    return Need(partial(read_parts, parts, judge.COLUMNS), parts, _judged_batches(plan, names))


def tests(plan: Plan, subjects: Collection[str] = papers.SUBJECTS) -> Need:
    """Rows of `table_tests.csv`, indexed by the algorithm."""
    names = [name for name in subjects if name in (PROBLEM, *plan.algorithms)]
    parts = [files.table_verdict(plan, name) for name in names]

    def load() -> pd.DataFrame:
        return read_parts(parts, judge.TABLE_COLUMNS).set_index("algorithm")

    return Need(load, parts, _judged_batches(plan, names))


def cells(plan: Plan, tables: Collection[str] = papers.TABLES) -> Need:
    """The tidy frame of these published tables, with a row per cell."""
    parts = [files.cells(plan, table) for table in tables]
    batches = [
        batch
        for table in tables
        for name in papers.algorithms_in(table)
        for batch in files.judged_batches(plan, name, table)
    ]
    return Need(partial(read_parts, parts), parts, batches)
