"""What the rules of the first release call. Each makes the entries that its rule stood for."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from feasopt.analysis.gate.rules import passes_gate, write_baseline
from feasopt.analysis.runs import gathering
from feasopt.analysis.runs.frames import read_csv, write_csv
from feasopt.experiment.plan import Batch, Plan
from feasopt.report.contents import contents, make
from feasopt.report.entry import ARTICLE, PAGE
from feasopt.report.tables import deep
from feasopt.report.text.pdf import compile_pdf

__all__ = ["passes_gate", "write_baseline"]


def _make(plan: Plan, wanted: Iterable[str | Path]) -> None:
    """The entries that have these files, in the order of the list."""
    files = set(map(Path, wanted))
    for entry in contents(plan).entries.values():
        if files & {*entry.files}:
            entry.make()


def collect_runs(plan: Plan) -> None:
    for batch, on_equal_terms in zip(plan.main, plan.comparison, strict=True):
        gathering.gather_pair(plan, batch)
        gathering.gather_on_equal_terms(plan, on_equal_terms)
    gathering.collect(plan)


def collect_batches(plan: Plan, batches: Sequence[Batch], path: str) -> None:
    write_csv(gathering.runs(plan, batches), path)


def write_verdicts(plan: Plan, path: str) -> None:
    judged = (file for entry in contents(plan).judgements for file in entry.files)
    _make(plan, [*judged, path, Path(path).with_name("controls.csv")])


def write_tables(plan: Plan, paths: Iterable[str]) -> None:
    """All of them, whichever `paths` the rule names: the article needs them all."""
    index = contents(plan).entries["tables_index"]
    _make(plan, [*(file for file in index.content.files if file.suffix == ".md"), *index.files])
    make(plan, "tables_table_tests_csv")


def write_figures(plan: Plan, paths: Iterable[str]) -> None:
    """Also those that the rule does not name, but that the web page or the article shows."""
    shown = (entry.files[-1] for entry in contents(plan).shown_in(PAGE, ARTICLE))
    _make(plan, [*paths, *(file for file in shown if file.suffix == ".png")])


def write_page(plan: Plan, path: str) -> None:
    make(plan, "page")


def write_outcome(plan: Plan, path: str) -> None:
    make(plan, "readme")


def write_article(plan: Plan, source_path: str, macros_path: str) -> None:
    make(plan, "article_source")


def compile_article(source_path: str, pdf_path: str) -> None:
    compile_pdf(Path(source_path), Path(pdf_path))


def write_studies(plan: Plan, runs_path: str) -> None:
    for name, runs in read_csv(runs_path).groupby("study"):
        write_csv(runs, plan.study_part(name))
    for entry in contents(plan).of["studies"]:
        entry.make()


def write_deep(plan: Plan, runs_path: str) -> None:
    """Those rules make no controls and no long sampling of ρ, so they store no reference runs."""
    make(plan, "tables_deep_validation_csv")
    make(plan, "tables_deep_deep_outcome")
    calibration = deep.calibration(plan, deep.false_alarms(plan, read_csv(runs_path)))
    for file in contents(plan).entries["tables_deep_calibration"].files:
        calibration.write(file)
