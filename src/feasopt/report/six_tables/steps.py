"""What the rules in `workflow/rules/tables.smk` call. Each step is given its inputs and outputs."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import gathering, samples
from feasopt.analysis.runs.frames import read_part, read_parts, write_part
from feasopt.analysis.runs.gathering import Files
from feasopt.analysis.verdicts import cells, judge
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS, Basis, Reference
from feasopt.experiment.originals import is_published
from feasopt.experiment.plan import Plan
from feasopt.experiment.workers import LOG
from feasopt.file_io import write_text
from feasopt.report.six_tables import files, layout
from feasopt.report.wording import as_configured


def choose_basis(plan: Plan, reference: Reference, runs: pd.DataFrame) -> Basis:
    """The runs by which the published rows are judged. `runs` show whether the stored ones fit."""
    pairs = dict.fromkeys(zip(runs.algorithm, runs.problem, strict=True))
    batches = [plan.pairs[pair] for pair in pairs if is_published(*pair)]
    return reference.choose(samples.from_runs(runs, batches))


def _write_test(validation: judge.Validation, file: str | Path) -> None:
    """Write the tests of the tables, and warn of any that does not rest on the reference runs."""
    tests = validation.tables()
    for test in tests[tests.basis != REFERENCE_RUNS].itertuples():
        subject = "ρ" if test.algorithm == PROBLEM else test.algorithm
        LOG.warning(f"The verdicts on {subject} rest on this config's {test.basis}.")
    write_part(tests, file)


def judge_algorithm(
    plan: Plan, gathered: Files, verdicts: str | Path, test: str | Path | None = None
) -> None:
    """Write the verdict on each figure that is published for these runs, and the test of all."""
    runs = gathering.joined(gathered)
    basis = choose_basis(plan, Reference.read(plan.reference_folder), runs)
    validation = judge.Validation(basis.pools, None, basis.sources)
    write_part(validation.cells(runs), verdicts)
    if test:
        _write_test(validation, test)


def judge_problems(plan: Plan, records: Files, verdicts: str | Path, test: str | Path) -> None:
    """Write the verdict on each figure that describes a problem, and the test of all the ρ."""
    rho = gathering.rho(records)
    counts, source = Reference.read(plan.reference_folder).choose_rho(rho)
    validation = judge.Validation({}, counts, {PROBLEM: source})
    write_part(validation.cells(gathering.joined([]), rho), verdicts)
    _write_test(validation, test)


def write_cells(plan: Plan, table: str, verdicts: Files, frame: str | Path) -> None:
    """Write the tidy frame of one published table."""
    write_part(cells.of_table(table, read_parts(verdicts, judge.COLUMNS), plan.problems), frame)


def table_texts(plan: Plan, frame: str | Path, formats: Mapping[str, Path]) -> dict[Path, str]:
    """The text of a table's files, which are named `tex`, `md`, `csv` and `ours` in `formats`."""
    name, own = Path(frame).stem, read_part(frame)
    beside, alone = (
        as_configured(plan, lay_out(plan, name, own), papers.algorithms_in(name))
        for lay_out in (layout.side_by_side, layout.ours_alone)
    )
    tables = {"tex": beside, "md": beside, "csv": alone, "ours": alone}
    return {Path(file): tables[kind].text_for(Path(file)) for kind, file in formats.items()}


def write_table(plan: Plan, frame: str | Path, formats: Mapping[str, Path]) -> None:
    """Lay out a tidy frame in each format."""
    for file, text in table_texts(plan, frame, formats).items():
        write_text(file, text)


def write_all_verdicts(plan: Plan) -> None:
    """Do the work of every `judge_…` rule, without Snakemake."""
    for name in papers.SUBJECTS:
        outputs = files.cell_verdicts(plan, name), files.table_verdict(plan, name)
        if name == PROBLEM:
            judge_problems(plan, files.rho_records(plan), *outputs)
        else:
            judge_algorithm(plan, files.gathered_runs(plan, name), *outputs)


def write_all_cells(plan: Plan) -> None:
    """Write each table's tidy frame from those verdicts, without Snakemake."""
    for table in papers.TABLES:
        verdicts = [files.cell_verdicts(plan, name) for name in files.verdicts_behind(plan, table)]
        write_cells(plan, table, verdicts, files.cells(plan, table))
