"""The target `compare`: the config's algorithms on equal terms, in `compare/` under its output."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.audit import published_faults
from feasopt.analysis.runs import gathering, ranking
from feasopt.analysis.runs.frames import as_csv
from feasopt.analysis.runs.summary import sign, summarise
from feasopt.analysis.verdicts.judge import IMPOSSIBLE
from feasopt.experiment.originals import is_number, is_published
from feasopt.experiment.plan import Batch, Plan, pick
from feasopt.report import wording
from feasopt.report.figures import convergence
from feasopt.report.markup import NOTHING, Bold, listing, p_text
from feasopt.report.products import FigureProduct, Need, Product, built
from feasopt.report.table import Table
from feasopt.report.wording import TITLES

_LOCATIONS = ("best", "median", "mean", "worst")
_POINTS_ACROSS = 4  # so many algorithms' points fit a line of LaTeX
Texts = tuple[str, str, str]  # a table as LaTeX, CSV and Markdown


def declared(plan: Plan) -> Iterator[Product]:
    """The three tables, and a convergence plot for each problem."""

    def gathered(table: str, problems: list[str]) -> Need:
        parts = [plan.compared_part(table, problem) for problem in problems]
        return Need(partial(gathering.joined, parts), parts, pick(plan.compared, None, problems))

    folder, runs = plan.config.output / "compare", gathered("runs", list(plan.problems))
    for builder in (statistics, tests, best_points):
        name = builder.__name__
        files = [folder / f"{name}.{suffix}" for suffix in ("tex", "csv", "md")]
        yield Product(name, f"compare_{name}", files, built(builder, plan=plan, runs=runs))
    for problem in plan.problems:
        name, curves = f"convergence_{problem}", gathered("curves", [problem])
        content = built(convergence.for_a_thesis, plan=plan, problem=problem, curves=curves)
        files = [folder / f"{name}.{suffix}" for suffix in ("pdf", "png")]
        yield FigureProduct(name, f"figures_compare_{problem}", files, content)


def closing_lines(plan: Plan) -> str:
    """What the target prints at its end: what was compared, and where to read it."""
    folder = plan.config.output / "compare"
    return (
        f"\nCompared {listing(map(plan.label, plan.algorithms))}. {_terms(plan)}\n"
        f"The tables and plots are in {folder}; start with {folder / 'statistics.md'}."
    )


def _terms(plan: Plan) -> str:
    """The sentence that states the runs, the budget and the tolerance."""
    count = len(plan.compared[0].seeds)
    runs = "1 run" if count == 1 else f"{count:,} runs"
    return (
        f"Each has {runs} of at most {plan.common_budget:,} "
        f"evaluations per problem, at a tolerance of {plan.common_tolerance:g} on equalities."
    )


def _optima(plan: Plan) -> dict[str, float | None]:
    """Each problem's best known objective at the common tolerance, or None."""
    return {
        name: None
        if entry.problem.best_known is None
        else entry.problem._best_known_at(plan.common_tolerance)
        for name, entry in plan.problems.items()
    }


def _number(value: float, digits: int = 8) -> str:
    return f"{value + 0:.{digits}g}" if math.isfinite(value) else NOTHING


def _texts(plan: Plan, name: str, table: Table, numbers: pd.DataFrame, *parts: Table) -> Texts:
    """A table in its three formats. The CSV has plain `numbers`; LaTeX has the `parts`, if any."""

    def text(table: Table, file: str) -> str:
        table = replace(table, caption=f"{table.caption} {_terms(plan)}")
        return wording.as_configured(plan, table, plan.algorithms).text_for(Path("compare", file))

    latex = "".join(
        text(part, f"{name}{f'_{k}' if k > 1 else ''}.tex")
        for k, part in enumerate(parts or [table], 1)
    )
    terms = {"max_evaluations": plan.common_budget, "tolerance": plan.common_tolerance}
    return latex, as_csv(numbers.assign(**terms)), text(table, f"{name}.md")


def _maximised(plan: Plan) -> str:
    """A sentence that names the maximised problems, if there are any."""
    names = [plan.problem_label(name) for name in plan.problems if sign(name) < 0]
    return f" Maximised, and shown with that sign: {listing(names)}." if names else ""


def _published(batch: Batch) -> dict[str, str]:
    """By statistic, the printed figures, if the batch has its paper's budget and tolerance."""
    if not is_published(batch.algorithm, batch.problem):
        return {}
    theirs = batch.algorithm_entry.algorithm.settings(batch.problem_entry.problem, {})
    ours = batch.settings
    if (theirs.max_evaluations, theirs.tolerance) != (ours.max_evaluations, ours.tolerance):
        return {}
    texts = {
        name: papers.figures().get((batch.algorithm, batch.problem, name), "") for name in TITLES
    }
    return {name: text for name, text in texts.items() if is_number(text)}


def _with_daggers(batch: Batch, published: Mapping[str, str]) -> Iterator[str]:
    """Yield the cells of a published line, with a dagger on any figure that cannot be right."""
    for statistic in (*_LOCATIONS, "std"):
        text = published.get(statistic, NOTHING)
        is_impossible = (batch.algorithm, batch.problem, statistic) in published_faults()
        yield text + wording.MARKS[IMPOSSIBLE] if is_impossible else text


def _winners(summary: pd.DataFrame, problem: str, optimum: float | None) -> set[tuple[str, str]]:
    """The pairs of algorithm and statistic that are set in bold on one problem."""
    own, winners = summary.xs(problem, level=1), set()
    for statistic in _LOCATIONS:
        eligible = own if statistic == "best" else own[own.feasible == own.feasible.max()]
        values = sign(problem) * eligible[statistic].dropna()
        places = ranking.places([ranking.Standing(False, value) for value in values], optimum == 0)
        winners |= {(name, statistic) for name in values.index[places == 0]}
    return winners


def statistics(plan: Plan, runs: pd.DataFrame) -> Texts:
    """The usual five statistics and the count of feasible runs, with the winners in bold."""
    summary, rows, numbers = summarise(runs), [], []
    for problem, optimum in _optima(plan).items():
        shown = math.nan if optimum is None else sign(problem) * optimum
        section = [problem, "unknown" if optimum is None else _number(shown)]
        winners = _winners(summary, problem, optimum)
        for batch in pick(plan.compared, problems=[problem]):
            name, published = batch.algorithm, _published(batch)
            own, cells = summary.loc[name, problem], []
            for statistic in _LOCATIONS:
                text = _number(own[statistic])
                cells.append(Bold(text) if (name, statistic) in winners else text)
            cells += [_number(own["std"], 3), wording.feasible_runs(summary, name, problem)]
            rows.append([*section, plan.label(name), *cells])
            if published:
                printed = _with_daggers(batch, published)
                rows.append([*section, f"{plan.label(name)}, published", *printed, NOTHING])
            numbers.append(
                {"problem": problem, "algorithm": name, "optimum": shown}
                | {statistic: own[statistic] for statistic in (*_LOCATIONS, "std")}
                | {"feasible": int(own.feasible), "runs": int(own.runs)}
                | {f"published_{statistic}": published.get(statistic) for statistic in TITLES}
            )
    note = (
        "Statistics cover the feasible runs. Bold marks the winner; for the median, mean and "
        f"worst, only among the algorithms with the most feasible runs.{_maximised(plan)}"
    )
    if len(rows) > len(numbers):
        note += (
            " A published line has the figures that the CHDE or SES paper prints at this budget "
            "and tolerance; a dagger (†) marks one that cannot be right."
        )
    headings = ["Problem", "Optimum", "Algorithm", *(TITLES[s] for s in (*_LOCATIONS, "std"))]
    caption = "The final objective of each algorithm."
    table = Table(caption, [*headings, "Feasible"], rows, note, align="lrl", sections=2)
    return _texts(plan, "statistics", table, pd.DataFrame(numbers))


def tests(plan: Plan, runs: pd.DataFrame) -> Texts:
    """The first algorithm against each other one on each problem, and every algorithm's rank."""
    first = plan.label(next(iter(plan.algorithms)))
    found, ranks = ranking.first_against_the_others(runs), ranking.ranks(runs)
    results = {(t.problem, t.against): [p_text(t.p_value), t.outcome] for t in found.itertuples()}
    rows = [
        [problem, plan.label(name), *results.get((problem, name), ["", ""]), f"{rank:.1f}"]
        for (problem, name), rank in ranks.stack().items()
    ]
    too_few = (found.outcome == ranking.TOO_FEW).any()
    for name, rank in ranks.mean().items():
        counts = found.outcome[found.against == name].value_counts()
        words = (ranking.BETTER, ranking.SAME, ranking.WORSE)
        tally = ", ".join(f"{counts.get(word, 0)} {word}" for word in words)
        shown = tally if len(counts) and not too_few else ""
        rows.append(["Mean rank", plan.label(name), "", shown, f"{rank:.2f}"])
    note = (
        "Two-sided Mann–Whitney tests of the final objective, Holm-corrected together at 5 %. "
        "“Same” means that no difference was shown. Infeasible runs count as the worst, and "
        "objectives that agree to 8 digits tie. Ranks go by the number of feasible "
        "runs, and then by the mean; 1 is the best."
    )
    if too_few:
        note = f"There are too few runs for any test to succeed; raise “seeds”. {note}"
    if found.empty:
        note = "There is only one algorithm, so nothing is tested."
    headings = ["Problem", "Algorithm", "Corrected p", f"{first} is", "Rank"]
    caption = f"{first} against each other algorithm."
    table = Table(caption, headings, rows, note, align="llrl", sections=1)
    numbers = found.assign(
        mean_rank=found.algorithm.map(ranks.mean()),
        against_mean_rank=found.against.map(ranks.mean()),
    )
    return _texts(plan, "tests", table, numbers)


def _point(run: Mapping[str, Any], variables: int) -> dict[str, str]:
    """One run's column of the table of best points, by the name of each row."""
    cells = {f"x{k}": _number(run[f"x{k}"], 10) for k in range(1, variables + 1)}
    cells["f(x)"] = _number(run["objective"], 10)
    return cells | {"violation": _number(run["violation"], 3), "seed": str(run["seed"])}


def best_points(plan: Plan, runs: pd.DataFrame) -> Texts:
    """Each algorithm's best point, with a row for each variable and a column for each algorithm."""
    best = runs.sort_values(["violation", "objective"], kind="stable")
    best = best.drop_duplicates(["problem", "algorithm"]).sort_index().drop(columns="evaluations")
    best["objective"] *= best.problem.map(sign)
    rows = []
    for problem, own in best.groupby("problem", sort=False):
        size = plan.problems[problem].problem.lower.size
        points = [_point(run, size) for run in own.to_dict("records")]
        rows += [[problem, name, *(point[name] for point in points)] for name in points[0]]
    note = (
        "A point is feasible if its violation is 0. Rounding may put one just outside a "
        f"constraint; the CSV has every digit.{_maximised(plan)}"
    )
    headings = ["Problem", "", *map(plan.label, plan.algorithms)]
    table = Table("The best point of each algorithm.", headings, rows, note, align="ll", sections=1)
    columns = np.array_split(
        range(2, len(headings)), math.ceil(len(plan.algorithms) / _POINTS_ACROSS)
    )
    parts = (table.with_columns([0, 1, *own]) for own in columns)
    return _texts(plan, "best_points", table, best, *parts)
