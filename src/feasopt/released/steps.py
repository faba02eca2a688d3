"""What the rules of the first release call. Each function makes the files that its rule names."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from feasopt.analysis.gate.rules import passes_gate, write_baseline
from feasopt.analysis.published import papers
from feasopt.analysis.runs import gathering
from feasopt.analysis.runs.frames import read_csv, write_csv, write_part
from feasopt.experiment.plan import Batch, Plan, pick
from feasopt.report.contents import contents, make
from feasopt.report.figures import convergence
from feasopt.report.products import ARTICLE, PAGE
from feasopt.report.six_tables import files, steps
from feasopt.report.text.pdf import compile_pdf

__all__ = ["passes_gate", "write_baseline"]


def _make(plan: Plan, wanted: Iterable[str | Path]) -> None:
    """Make the declared products that have these files, in the order of their declaration."""
    paths = set(map(Path, wanted))
    for product in contents(plan).products.values():
        if paths & {*product.files}:
            product.make()


def collect_runs(plan: Plan) -> None:
    """Gather every run, and write `runs.csv` and the other long tables."""
    for batch in plan.main:
        records = plan.records(batch.batches_defining_optimum(plan.main))
        parts = plan.part("runs", batch), plan.part("convergence", batch)
        gathering.gather_pair(batch, records, *parts)
    for batch in plan.on_equal_terms:
        records = plan.records(batch.batches_defining_optimum(plan.on_equal_terms))
        part = plan.part("runs_on_equal_terms", batch)
        gathering.gather_on_equal_terms(batch, plan.common_budget, records, part)
    for name in gathering.TABLES:
        joined = gathering.joined(plan.part(name, batch) for batch in plan.main)
        write_csv(joined, plan.results / f"{name}.csv")
    write_csv(gathering.rho(map(plan.rho_record, plan.problems)), plan.results / "rho.csv")


def collect_batches(plan: Plan, batches: Sequence[Batch], path: str) -> None:
    """Write the runs of these batches to one CSV."""
    write_csv(gathering.runs(batches, plan.records(batches)), path)


def write_verdicts(plan: Plan, path: str) -> None:
    """Judge the published tables, and write `validation.csv` and `controls.csv`."""
    steps.write_all_verdicts(plan)
    steps.write_all_cells(plan)
    _make(plan, [path, Path(path).with_name("controls.csv")])


def write_tables(plan: Plan, paths: Iterable[str]) -> None:
    """Make all tables, whichever `paths` the rule names, since the article needs them all."""
    for table in papers.TABLES:
        steps.write_table(plan, files.cells(plan, table), files.formats(plan, table))
    index = contents(plan).products["tables_index"]
    _make(plan, [*(file for file in index.content.files if file.suffix == ".md"), *index.files])
    make(plan, "tables_table_tests_csv")


def write_figures(plan: Plan, paths: Iterable[str]) -> None:
    """Draw the figures that the rule names, and those that the web page or the article shows."""
    for problem in plan.problems:
        curves = [plan.part("convergence", batch) for batch in pick(plan.main, problems=[problem])]
        stem = plan.config.output / f"figures/convergence_{problem}"
        convergence.write_plot(plan, problem, curves, [f"{stem}.pdf", f"{stem}.png"])
    shown = (product.files[-1] for product in contents(plan).shown_in(PAGE, ARTICLE))
    _make(plan, [*paths, *(file for file in shown if file.suffix == ".png")])


def write_page(plan: Plan, path: str) -> None:
    """Write the web page."""
    make(plan, "page")


def write_outcome(plan: Plan, path: str) -> None:
    """Write the findings, and put them into the README."""
    make(plan, "readme")


def write_article(plan: Plan, source_path: str, macros_path: str) -> None:
    """Write the article's TeX."""
    make(plan, "article_source")


def compile_article(source_path: str, pdf_path: str) -> None:
    """Build the article's PDF."""
    compile_pdf(Path(source_path), Path(pdf_path))


def write_studies(plan: Plan, runs_path: str) -> None:
    """Make the studies' tables and figure from their collected runs."""
    for name, runs in read_csv(runs_path).groupby("study"):
        write_part(runs, plan.study_part(name))
    for product in contents(plan).of["studies"]:
        product.make()


def write_deep(plan: Plan, runs_path: str) -> None:
    """Make `tables/deep` alone. These rules run no controls, so they store no reference runs."""
    runs = read_csv(runs_path)
    for batch in plan.deep:
        write_part(runs[runs.key == batch.key], plan.part("deep", batch))
    for product in contents(plan).of["deep"]:
        if not product.rule.startswith("reference_"):
            product.make()
