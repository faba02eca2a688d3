"""What the workflow's rules do, after the runs."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from feasopt.analysis import calibration, collect, gate, published, validation
from feasopt.analysis.evidence import Evidence
from feasopt.experiment.plan import Batch, Plan
from feasopt.files import write_text
from feasopt.report import (
    article,
    comparison_tables,
    convergence_plots,
    outcome,
    page,
    paper_tables,
    study_tables,
    style,
    summary_plots,
    validation_tables,
)
from feasopt.report.table import Table

CALIBRATION_TRIALS = 100
TABLES: dict[str, Callable[[Evidence], Table]] = {
    "chde_table1": paper_tables.chde_table1,
    "chde_table2": paper_tables.chde_table2,
    **{
        source: partial(paper_tables.duel, source=source, own=own, rival=rival)
        for source, own, rival in [
            ("chde_table3", "chde", "hm"),
            ("chde_table4", "chde", "sr"),
            ("chde_table5", "chde", "aschea"),
            ("ses_table1", "ses", "sr"),
        ]
    },
    "ses_five_way": paper_tables.ses_five_way,
    "statistics": paper_tables.statistics,
    "versus_problems": partial(validation_tables.versus, algorithm=published.PROBLEM),
    **{
        f"versus_{name}": partial(validation_tables.versus, algorithm=name)
        for name in published.RUNS
    },
    "outcome": lambda evidence: validation_tables.outcome(
        evidence.tally, partial(validation_tables.subject, evidence), "The verdicts in sum."
    ),
    "ledger": validation_tables.ledger,
    "audit": validation_tables.faults,
    "audit_deviations": validation_tables.deviations,
    "claims": validation_tables.claims,
    "success": comparison_tables.success,
    "running_time": comparison_tables.running_time,
    "pairwise": comparison_tables.pairwise,
    "replacement": comparison_tables.replacement,
    "chde_plus": comparison_tables.chde_plus,
    "parameters": comparison_tables.parameters,
}
FIGURES: dict[str, Callable[[Evidence], Figure]] = {
    "overview": convergence_plots.overview,
    "validation": summary_plots.validation,
    "ecdf": summary_plots.ecdf,
}


def _write(table: Table, stem: Path, kinds: Iterable[str] = ("tex", "csv", "md")) -> None:
    for kind in kinds:
        table.write(f"{stem}.{kind}")


def _stems(paths: Iterable[str]) -> dict[Path, list[str]]:
    """Each file's path without its suffix, and the suffixes that are asked for."""
    stems: dict[Path, list[str]] = {}
    for path in map(Path, paths):
        stems.setdefault(path.with_suffix(""), []).append(path.suffix[1:])
    return stems


def collect_batches(plan: Plan, batches: Sequence[Batch], path: str | Path) -> None:
    collect.write_csv(collect.runs(plan, batches), path)


def collect_runs(plan: Plan) -> None:
    collect_batches(plan, plan.main, plan.results / "runs.csv")
    for gather in (collect.runs_on_equal_terms, collect.convergence, collect.rho):
        collect.write_csv(gather(plan), plan.results / f"{gather.__name__}.csv")


def write_verdicts(plan: Plan, path: str) -> None:
    evidence = Evidence(plan)
    collect.write_csv(validation.validate(evidence.runs, evidence.rho), path)


def write_tables(plan: Plan, paths: Iterable[str]) -> None:
    evidence = Evidence(plan)
    for stem, kinds in _stems(paths).items():
        _write(TABLES[stem.name](evidence), stem, kinds)


def write_figures(plan: Plan, paths: Iterable[str]) -> None:
    evidence = Evidence(plan)
    for stem in _stems(paths):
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
    collect.write_csv(gate.as_baseline(Evidence(plan).runs), plan.config.baseline)


def write_studies(plan: Plan, runs_path: str) -> None:
    runs, output = collect.read_csv(runs_path), plan.config.output
    for name, study in plan.study_config.studies.items():
        own, folder = runs[runs.study == name], output / "tables" / "studies"
        _write(study_tables.summary(study, own), folder / name)
        _write(study_tables.detail(study, own), folder / f"{name}_detail", ["csv", "md"])
    style.save(partial(summary_plots.f_and_cr, runs), output / "figures" / "studies" / "chde_f_cr")


def write_deep(plan: Plan, runs_path: str) -> None:
    runs, folder = collect.read_csv(runs_path), plan.config.output / "tables" / "deep"
    verdicts = validation.validate(runs)
    collect.write_csv(verdicts, folder / "validation.csv")
    caption = f"The verdicts in sum, from {plan.config.deep_seeds} runs of ours."
    table = validation_tables.outcome(validation.tally(verdicts), plan.label, caption)
    _write(table, folder / "deep_outcome")
    trials = calibration.false_alarms(runs, CALIBRATION_TRIALS)
    level = validation.LEVEL + gate.GUARD_LEVEL
    _write(validation_tables.calibration(trials, level), folder / "calibration")
