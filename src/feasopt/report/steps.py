"""What the workflow's rules do, after the runs.

The rule files that release 1.0 copied into users' folders call these functions, so their names
and arguments stay.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from feasopt.analysis import collect, controls, published, samples, studies, validation
from feasopt.analysis.evidence import Evidence
from feasopt.analysis.reference import POOL, Reference
from feasopt.experiment.plan import Batch, Plan
from feasopt.files import write_text
from feasopt.report import (
    article,
    contents,
    convergence_plots,
    outcome,
    page,
    study_tables,
    style,
    summary_plots,
    validation_tables,
)
from feasopt.report.formats import table_kinds
from feasopt.report.table import Table

POSED_TABLES = 1_000  # for the false alarms, shared among the five published tables
FIGURES: dict[str, Callable[[Evidence], Figure]] = {
    "overview": convergence_plots.overview,
    "validation": summary_plots.validation,
    "ecdf": summary_plots.ecdf,
}


def _write(table: Table, stem: Path, kinds: Iterable[str] = ("tex", "csv", "md")) -> None:
    for kind in kinds:
        table.write(f"{stem}.{kind}")


def collect_batches(plan: Plan, batches: Sequence[Batch], path: str | Path) -> None:
    collect.write_csv(collect.runs(plan, batches), path)


def collect_runs(plan: Plan) -> None:
    for name, table in collect.default_tables(plan).items():
        collect.write_csv(table, plan.results / f"{name}.csv")


def write_judgements(plan: Plan, cells_path: str | Path, tables_path: str | Path) -> None:
    evidence = Evidence(plan)
    judged = evidence.validate()
    collect.write_csv(judged.cells(evidence.runs, evidence.rho), cells_path)
    collect.write_csv(judged.tables(), tables_path)
    if note := validation_tables.basis_note(evidence, evidence.table_tests.index):
        print(note.strip(), flush=True)


def write_controls(plan: Plan, path: str | Path) -> None:
    evidence = Evidence(plan)
    runs, _, bases = evidence.basis
    collect.write_csv(controls.controls(runs, bases, evidence.reference), path)


def write_verdicts(plan: Plan, path: str) -> None:
    """The two steps above, for rule files that know only `validation.csv`."""
    write_judgements(plan, path, Path(path).with_name("table_tests.csv"))
    write_controls(plan, Path(path).with_name("controls.csv"))


def write_tables(plan: Plan, paths: Iterable[str] = ()) -> None:
    """All of them, whichever `paths` a rule names: the article needs them all."""
    evidence = Evidence(plan)
    for tables in contents.SECTIONS.values():
        for name, build in tables.items():
            _write(build(evidence), evidence.tables_folder / name, table_kinds(name))
    write_text(evidence.tables_folder / "README.md", contents.index(evidence.tables_folder))


def write_figures(plan: Plan, paths: Iterable[str]) -> None:
    evidence = Evidence(plan)
    for stem in dict.fromkeys(Path(path).with_suffix("") for path in paths):
        problem = stem.name.removeprefix("convergence_")
        draw = FIGURES.get(stem.name, partial(convergence_plots.convergence, problem=problem))
        style.save(partial(draw, evidence), stem)


def write_page(plan: Plan, path: str) -> None:
    write_text(path, page.page(Evidence(plan)))


def write_outcome(plan: Plan, path: str) -> None:
    lines = outcome.as_markdown(Evidence(plan))
    outcome.refresh_readme(plan.config.output / "README.md", lines)
    write_text(path, lines)


def write_article(plan: Plan, source_path: str, macros_path: str) -> None:
    source, macros = article.sources(Evidence(plan))
    write_text(source_path, source)
    write_text(macros_path, macros)


def compile_article(source_path: str, pdf_path: str) -> None:
    article.compile_pdf(Path(source_path), Path(pdf_path))


def passes_gate(plan: Plan) -> bool:
    return Evidence(plan).passes_gate()


def write_baseline(plan: Plan) -> None:
    samples.write(Evidence(plan).samples, plan.config.baseline)


def write_studies(plan: Plan, runs_path: str) -> None:
    runs, output, numbers = collect.read_csv(runs_path), plan.config.output, []
    folder = output / "tables" / "studies"
    for name, study in plan.study_config.studies.items():
        own = runs[runs.study == name]
        numbers.append(studies.summary(name, study, own))
        _write(study_tables.summary(study, numbers[-1]), folder / name)
        _write(study_tables.detail(study, own), folder / f"{name}_detail", ["csv", "md"])
    every = pd.concat(numbers).assign(at_papers_settings=Evidence(plan).at_papers_settings)
    collect.write_csv(every, folder / "numbers.csv")
    style.save(partial(summary_plots.f_and_cr, runs), output / "figures" / "studies" / "chde_f_cr")


def write_deep(plan: Plan, runs_path: str) -> Reference:
    """The verdicts with the reference runs as the replicated values too, and the false alarms."""
    runs, folder = collect.read_csv(runs_path), plan.config.output / "tables" / "deep"
    pool = samples.from_runs(runs, plan.deep)
    pools = {pair: sample.objectives for pair, sample in pool.items()}
    verdicts = validation.Validation(pools, None, dict.fromkeys(runs.algorithm, POOL)).cells(runs)
    collect.write_csv(verdicts, folder / "validation.csv")
    caption = "The verdicts in sum, from the reference runs alone."
    table = validation_tables.outcome(validation.tally(verdicts), plan.label, caption)
    _write(table, folder / "deep_outcome")
    alarms = controls.false_alarms(pool, POSED_TABLES // len(published.RUNS))
    _write(validation_tables.calibration(alarms, plan.label), folder / "calibration")
    return Reference(pool, false_alarms=alarms)


def write_reference(plan: Plan, runs_path: str) -> None:
    """What `write_deep` writes, and the reference runs themselves."""
    reference = replace(write_deep(plan, runs_path), rho=collect.rho(plan, deep=True))
    if plan.controls:
        impostors = samples.from_runs(collect.runs(plan, plan.controls), plan.controls)
        reference = replace(reference, controls=impostors)
    reference.write(plan.config.output / plan.config.reference)
