"""The target `compare`: the config's algorithms on equal terms, in `compare/` under its output."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from feasopt.analysis.runs import gathering
from feasopt.experiment.plan import Plan, pick
from feasopt.report.compare import formats, notes, points, statistics, success, tests
from feasopt.report.figures import convergence, ecdf, final_errors
from feasopt.report.markup import listing
from feasopt.report.products import FigureProduct, Need, Product, built

_TABLES = statistics.statistics, tests.tests, success.success, points.best_points
_FIGURES = {"final_errors": final_errors.final_errors, "ecdf": ecdf.for_a_thesis}


def _gathered(plan: Plan, table: str, problems: list[str]) -> Need:
    """The comparison's `runs` or `curves` on these problems."""
    parts = [plan.compared_part(table, problem) for problem in problems]
    return Need(partial(gathering.joined, parts), parts, pick(plan.for_compare, None, problems))


def _files(plan: Plan, name: str, *suffixes: str) -> list[Path]:
    """The files of one of the target's products."""
    return [plan.config.output / f"compare/{name}.{suffix}" for suffix in suffixes]


def declared(plan: Plan) -> Iterator[Product]:
    """The tables, the list of runs, two figures of all problems and a plot of each."""
    runs = _gathered(plan, "runs", list(plan.problems))
    for builder in _TABLES:
        name, content = builder.__name__, built(builder, plan=plan, runs=runs)
        yield Product(name, f"compare_{name}", _files(plan, name, "tex", "csv", "md"), content)
    content = built(points.every_run, plan=plan, runs=runs)
    yield Product("runs", "compare_runs", _files(plan, "runs", "csv"), content)
    for name, draw in _FIGURES.items():
        files, content = _files(plan, name, "pdf", "png"), built(draw, plan=plan, runs=runs)
        yield FigureProduct(name, f"figures_{name}_of_compare", files, content)
    for problem in plan.problems:
        name, curves = f"convergence_{problem}", _gathered(plan, "curves", [problem])
        content = built(convergence.for_a_thesis, plan=plan, problem=problem, curves=curves)
        files = _files(plan, name, "pdf", "png")
        yield FigureProduct(name, f"figures_compare_{problem}", files, content)


def closing_lines(plan: Plan) -> str:
    """What the target prints at its end: what was compared, any notes, and where to read on."""
    folder, runs = plan.config.output / "compare", _gathered(plan, "runs", list(plan.problems))
    lines = [
        f"\nCompared {listing(map(plan.label, plan.algorithms))}. {formats.terms(plan)}",
        *(f"note: {note}" for note in notes.notes(plan, runs.load())),
        f"The tables and plots are in {folder}; start with {folder / 'statistics.md'}.",
    ]
    return "\n".join(lines)
