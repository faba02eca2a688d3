"""The table `compare/statistics`: the usual five figures of each algorithm, winners in bold."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.audit import published_faults
from feasopt.analysis.runs import ranking
from feasopt.analysis.runs.summary import sign, summarise
from feasopt.analysis.verdicts.judge import IMPOSSIBLE
from feasopt.experiment.originals import is_number, is_published
from feasopt.experiment.plan import Batch, Plan, pick
from feasopt.report import wording
from feasopt.report.compare import formats, notes
from feasopt.report.compare.formats import Texts, number
from feasopt.report.markup import NOTHING, Bold
from feasopt.report.table import Table
from feasopt.report.wording import TITLES

_LOCATIONS: dict[str, Callable[[Any], float]] = {
    "best": np.min,
    "median": np.median,
    "mean": np.mean,
    "worst": np.max,
}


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


def _winners(runs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Yield the pairs of algorithm and statistic that are set in bold, from one problem's runs.

    A figure wins by its value over all runs, the infeasible ones too. It is not set in bold if that
    value is a violation while the table shows objectives.
    """
    groups, zero_optimum = runs.groupby("algorithm", sort=False), ranking.optimum_is_zero(runs)
    for statistic, function in _LOCATIONS.items():
        figures = {name: ranking.standing_of(function, own) for name, own in groups}
        places = ranking.places(list(figures.values()), zero_optimum)
        for (name, figure), place in zip(figures.items(), places, strict=True):
            is_shown = not figure.infeasible or not runs.feasible.any()
            if place == 0 and is_shown and math.isfinite(figure.value):
                yield name, statistic


def _objective(value: float) -> str:
    """An objective as the table prints it."""
    return number(value, 8, with_exponent=5)


def _cells(figures: pd.Series, runs: pd.DataFrame) -> dict[str, str]:
    """By statistic, one algorithm's objective or, if no run is feasible, its violation."""
    if figures.feasible:
        return {statistic: _objective(figures[statistic]) for statistic in _LOCATIONS}
    return {
        name: f"({number(function(runs.violation), 4)})" for name, function in _LOCATIONS.items()
    }


def _note(plan: Plan, summary: pd.DataFrame, has_published: bool) -> str:
    """How to read the table."""
    note = (
        "Statistics cover the feasible runs. Bold marks the winner before rounding, and any that "
        "tie with it."
    )
    if (summary.feasible < summary.runs).any():
        note += (
            " The winner is found among all runs, with the infeasible ones last, so one of those "
            "forfeits the mean and the worst, and may move the median."
        )
    if (summary.feasible == 0).any():
        note += " Where no run is feasible, the figures in parentheses are of the violation."
    note += formats.maximised(plan)
    if has_published:
        note += (
            " A published line has the figures that the CHDE or SES paper prints at this budget "
            "and tolerance; a dagger (†) marks one that cannot be right."
        )
    return note


def statistics(plan: Plan, runs: pd.DataFrame) -> Texts:
    """The usual five statistics and the count of feasible runs, with the winners in bold."""
    summary, rows, numbers = summarise(runs, negated=plan.negated), [], []
    for problem, on_problem in runs.groupby("problem", sort=False):
        optimum = sign(problem, plan.negated) * formats.best_known(plan, problem)
        section = [problem, "unknown" if math.isnan(optimum) else _objective(optimum)]
        winners = set(_winners(on_problem))
        for batch in pick(plan.for_compare, problems=[problem]):
            name, published = batch.algorithm, _published(batch)
            figures, own = summary.loc[name, problem], on_problem[on_problem.algorithm == name]
            cells = [
                Bold(text) if (name, statistic) in winners else text
                for statistic, text in _cells(figures, own).items()
            ]
            cells += [number(figures["std"], 3), wording.feasible_runs(summary, name, problem)]
            rows.append([*section, plan.label(name), *cells])
            if published:
                printed = _with_daggers(batch, published)
                rows.append([*section, f"{plan.label(name)}, published", *printed, NOTHING])
            numbers.append(
                {"problem": problem, "algorithm": name, "optimum": optimum}
                | {statistic: figures[statistic] for statistic in (*_LOCATIONS, "std")}
                | {"feasible": int(figures.feasible), "runs": int(figures.runs)}
                | {f"published_{statistic}": published.get(statistic) for statistic in TITLES}
                | {"median_violation": own.violation.median()}
            )
    note = notes.appended(_note(plan, summary, len(rows) > len(numbers)), plan, runs)
    headings = ["Problem", "Optimum", "Algorithm", *(TITLES[s] for s in (*_LOCATIONS, "std"))]
    caption = "The final objective of each algorithm."
    table = Table(caption, [*headings, "Feasible"], rows, note, align="lrl", sections=2)
    return formats.texts(plan, "statistics", table, pd.DataFrame(numbers))
