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
from feasopt.analysis.runs import comparison, gathering, samples
from feasopt.analysis.runs.frames import read_parts
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.reference import POOL, Basis, Reference
from feasopt.analysis.verdicts.studies import by_study
from feasopt.experiment.launch.insides import LOG
from feasopt.experiment.originals import RIVALS
from feasopt.experiment.plan import Batch, Plan, pick
from feasopt.report.entry import Entry, Need, built
from feasopt.search_path import locate

Names = Collection[str] | None
Scores = Callable[[str, str, Collection[str]], tuple[int, int, int]]  # of one against another


def _gathered(plan: Plan, table: str, batches: Sequence[Batch], among: Sequence[Batch]) -> Need:
    parts = [plan.part(table, batch) for batch in batches]
    behind = [other for batch in batches for other in batch.yardsticks(among)]
    return Need(partial(gathering.joined, parts), parts, behind)


def runs(plan: Plan, algorithms: Names = None, problems: Names = None) -> Need:
    """Rows of `runs.csv`: each algorithm under its own budget and tolerance."""
    return _gathered(plan, "runs", pick(plan.main, algorithms, problems), plan.main)


def equal_runs(plan: Plan, algorithms: Names = None) -> Need:
    """Rows of `runs_on_equal_terms.csv`."""
    batches = pick(plan.comparison, algorithms)
    return _gathered(plan, "runs_on_equal_terms", batches, plan.comparison)


def curves(plan: Plan, algorithms: Names = None, problems: Names = None) -> Need:
    """Rows of `convergence.csv`."""
    return _gathered(plan, "convergence", pick(plan.main, algorithms, problems), plan.main)


def single_runs(plan: Plan, algorithm: str) -> Need:
    """By problem, the error of each run at each checkpoint."""
    batches = pick(plan.main, [algorithm])
    own = runs(plan, [algorithm])
    files = [*own.files, *map(Path, plan.records(own.batches))]
    return Need(lambda: {b.problem: gathering.errors(plan, b) for b in batches}, files, own.batches)


def rho(plan: Plan, deep: bool = False) -> Need:
    """Rows of `rho.csv`, for the problems of Table 1."""
    problems = [name for name in plan.problems if name in papers.problems_of(PROBLEM)]
    files = [plan.rho_record(name, deep) for name in problems]
    return Need(partial(gathering.rho, plan, problems, deep), files)


def stored(load: Callable[[Path], Any], path: Path, target: str = "") -> Need:
    """What another target, or a person, has left there. Asking for it starts no run."""
    return Need(cache(partial(load, path)), stored={path: target})


@cache
def reference(plan: Plan) -> Need:
    return stored(Reference.read, plan.reference_folder, "deep")


def studies(plan: Plan) -> Need:
    """The summary of each study that is stored at the papers' settings, by name."""
    return stored(by_study, plan.config.output / "tables/studies/numbers.csv", "studies")


def ledger(plan: Plan) -> Need:
    return stored(read_ledger, locate(plan.config.ledger))


def basis(plan: Plan, algorithms: Collection[str] = papers.RUNS, problems: Names = None) -> Need:
    """The runs that judge their published rows. Our own runs show whether those are stale."""
    batches = pick(plan.main, algorithms, problems)
    batches = [batch for batch in batches if batch.problem in papers.rows_of(batch.algorithm)]

    def choose(stored: Reference, own: pd.DataFrame) -> Basis:
        return stored.choose(samples.from_runs(own, batches))

    return built(choose, stored=reference(plan), own=_gathered(plan, "runs", batches, plan.main))


def scores(plan: Plan) -> Need:
    """Wins, draws and losses on equal terms. A win over a weakened rival is not counted.

    It takes every algorithm's runs, because all the rank tests are corrected together.
    """

    def scorer(runs: pd.DataFrame, cells: pd.DataFrame) -> Scores:
        duels, weak = comparison.all_duels(runs), judge.weaker_than_published(cells)
        return lambda own, rival, problems: comparison.record(
            duels[duels.problem.isin(problems)], own, rival, weak
        )

    return built(scorer, runs=equal_runs(plan), cells=verdicts(plan, RIVALS))


def _judged(
    validation: judge.Validation, runs: pd.DataFrame, rho: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    tests = validation.tables()
    for test in tests[tests.basis != POOL].itertuples():
        subject = "ρ" if test.algorithm == PROBLEM else test.algorithm
        LOG.warning(f"The verdicts on {subject} rest on this config's {test.basis}.")
    return validation.cells(runs, rho), tests


def _judge_algorithm(basis: Basis, runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    return _judged(judge.Validation(basis.pools, None, basis.sources), runs)


def _judge_problems(stored: Reference, rho: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    counts, source = stored.choose_rho(rho)
    return _judged(judge.Validation({}, counts, {PROBLEM: source}), gathering.joined([]), rho)


def judgement(plan: Plan, subject: str) -> Entry:
    """The verdicts on one published table: on each of its cells, and on the whole."""
    if subject == PROBLEM:
        content = built(_judge_problems, stored=reference(plan), rho=rho(plan))
    else:
        own = runs(plan, [subject], papers.problems_of(subject))
        content = built(_judge_algorithm, basis=basis(plan, [subject]), runs=own)
    files = [plan.results / "verdicts" / subject / f"{name}.csv" for name in ("cells", "test")]
    return Entry(subject, f"judge_{subject}", files, content)


def _judgements(plan: Plan, subjects: Sequence[str], which: int, columns: Sequence[str]) -> Need:
    entries = [judgement(plan, subject) for subject in subjects]
    files = [entry.files[which] for entry in entries]
    batches = [batch for entry in entries for batch in entry.content.batches]
    return Need(partial(read_parts, files, columns), files, batches)


def verdicts(plan: Plan, subjects: Collection[str] = papers.SUBJECTS) -> Need:
    """Rows of `validation.csv`, for the problems that their published tables have."""
    names = [name for name in (PROBLEM, *plan.algorithms) if name in subjects]
    return _judgements(plan, names, 0, judge.COLUMNS)


def verdicts_on(plan: Plan, algorithm: str, problems: Collection[str]) -> Need:
    """Those rows for some problems. Part of a table is judged anew, to need no other run."""
    if {*plan.problems} & {*papers.problems_of(algorithm)} <= {*problems}:
        return verdicts(plan, [algorithm])

    def cells(basis: Basis, runs: pd.DataFrame) -> pd.DataFrame:
        return judge.Validation(basis.pools, None, basis.sources).cells(runs)

    own = runs(plan, [algorithm], problems)
    return built(cells, basis=basis(plan, [algorithm], problems), runs=own)


def tests(plan: Plan, subjects: Collection[str] = papers.SUBJECTS) -> Need:
    """Rows of `table_tests.csv`, indexed by the algorithm."""
    names = [name for name in subjects if name in (PROBLEM, *plan.algorithms)]
    rows = _judgements(plan, names, 1, judge.TABLE_COLUMNS)
    return built(lambda rows: rows.set_index("algorithm"), rows=rows)
