"""What a reader must know before trusting a comparison. It is printed, and put under the tables."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from feasopt.analysis.runs import ranking
from feasopt.analysis.runs.ranking import Standing
from feasopt.analysis.runs.summary import ROUNDING
from feasopt.experiment.plan import Plan
from feasopt.report.compare import formats
from feasopt.report.markup import listing, whole

MOSTLY_SPENT = 0.8  # a smaller share of the budget, on average, is worth a note
FAR_BUDGET = 2  # so many times more or fewer evaluations than SES's own are worth a note
_MOST_NAMED = 6  # a note counts the problems beyond so many


def _on(plan: Plan, problems: Iterable[str]) -> str:
    """Name some problems, as in "on g01 and g02"."""
    names = list(map(plan.problem_label, problems))
    if len(names) > _MOST_NAMED + 1:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} other problems"]
    return f"on {listing(names)}"


def _unspent(plan: Plan, name: str, runs: pd.DataFrame) -> Iterator[str]:
    """Yield a note if the algorithm left much of its budget unspent."""
    spent = runs.groupby("problem", sort=False).evaluations.mean()
    if len(short := spent[spent < MOSTLY_SPENT * plan.common_budget]):
        amount = " to ".join(dict.fromkeys([whole(short.min()), whole(short.max())]))
        yield (
            f"{plan.label(name)} left much of its budget unspent {_on(plan, short.index)}: on "
            f"average it spent {amount} of {plan.common_budget:,} evaluations."
        )


def _same_point(plan: Plan, name: str, runs: pd.DataFrame) -> Iterator[str]:
    """Yield a note if a user's algorithm seems to ignore the seed. No built-in one does."""
    count = runs.seed.nunique()
    points = runs[runs.evaluations > 0].filter(regex=r"^(problem|x\d+)$")
    same = [
        problem
        for problem, own in points.groupby("problem", sort=False)
        if len(own) == count and len(own.drop_duplicates()) == 1
    ]
    if same and count > 1 and plan.algorithms[name].file:
        yield (
            f"{plan.label(name)} gave the same point for every seed {_on(plan, same)}. If it does "
            f"not draw from run.rng, its {count} runs are one run, and the tests overrate them."
        )


def _undefined(plan: Plan, runs: pd.DataFrame) -> Iterator[str]:
    """Yield a note on runs whose best point has an undefined constraint or objective."""
    evaluated = runs[runs.evaluations > 0]
    only = np.isinf(evaluated.violation)
    for what, lost in (
        ("met only undefined values", evaluated[only]),
        ("ended where the objective is undefined", evaluated[~only & evaluated.objective.isna()]),
    ):
        if len(lost):
            names, problems = lost.algorithm.unique(), lost.problem.unique()
            total = (runs.algorithm.isin(names) & runs.problem.isin(problems)).sum()
            who = listing(map(plan.label, names))
            yield f"{who} {what} in {len(lost)} of {total} runs {_on(plan, problems)}."


def _other_budget(plan: Plan, name: str) -> Iterator[str]:
    """Yield a note if this is SES with its fitted c, at a budget far from that of the fit."""
    algorithm = plan.algorithms[name].algorithm
    is_near = 1 / FAR_BUDGET <= plan.common_budget / algorithm.budget <= FAR_BUDGET
    if algorithm.name == "ses" and "c" not in plan.changed_parameters(name) and not is_near:
        yield (
            f"{plan.label(name)} shrinks its step by a factor c that was fitted for "
            f"{algorithm.budget:,} evaluations. At {plan.common_budget:,}, another c may serve it "
            "much better."
        )


def _beaten_optima(plan: Plan, runs: pd.DataFrame) -> Iterator[str]:
    """Yield a note for each problem on which runs beat the best known value by more than a tie."""
    for problem, own in runs[runs.feasible].groupby("problem", sort=False):
        if math.isnan(optimum := formats.best_known(plan, problem)):
            continue
        beaten = [
            value < optimum
            and not ranking.tie(Standing(False, value), Standing(False, optimum), optimum == 0)
            for value in own.objective
        ]
        if len(better := own[beaten]):
            yield (
                f"{listing(map(plan.label, better.algorithm.unique()))} beat the best known value "
                f"{_on(plan, [problem])}, by up to {optimum - better.objective.min():.3g}. Check "
                "best_known and the constraints, since errors and successes rest on them."
            )


def _largest_tied_gap(first: pd.DataFrame, second: pd.DataFrame) -> float:
    """The largest gap that counts as a tie, between the kth best runs of two algorithms.

    It is 0 if all such gaps are accidents of floating-point arithmetic.
    """
    zero_optimum, largest = ranking.optimum_is_zero(first), 0.0
    for pair in zip(*(sorted(ranking.standings(own)) for own in (first, second)), strict=True):
        better, worse = sorted(pair)
        gap = worse.value - better.value
        if ranking.tie(better, worse, zero_optimum) and gap > ROUNDING * abs(better.value):
            largest = max(largest, gap)
    return largest


def _hidden_differences(plan: Plan, runs: pd.DataFrame) -> Iterator[str]:
    """Yield a note for each pair of algorithms that would differ but for the rule for ties."""
    groups = runs.groupby(["algorithm", "problem"])
    strict = ranking.first_against_the_others(runs, ranking.rank_test_of_every_digit)
    is_same = ranking.first_against_the_others(runs).outcome == ranking.SAME
    hidden = strict[is_same & (strict.outcome != ranking.SAME)]
    for (first, other, outcome), tests in hidden.groupby(["algorithm", "against", "outcome"]):
        gaps = {
            problem: _largest_tied_gap(*(groups.get_group((n, problem)) for n in (first, other)))
            for problem in tests.problem
        }
        if problems := [problem for problem, gap in gaps.items() if gap]:
            yield (
                f"The rule for ties hides a difference of up to {max(gaps.values()):.2g} "
                f"{_on(plan, problems)}: if every digit counted, {plan.label(first)} would be "
                f"{outcome} than {plan.label(other)}."
            )


def notes(plan: Plan, runs: pd.DataFrame) -> Iterator[str]:
    """Yield every note on these runs."""
    for name, own in runs.groupby("algorithm", sort=False):
        yield from _unspent(plan, name, own)
        yield from _same_point(plan, name, own)
        yield from _other_budget(plan, name)
    yield from _undefined(plan, runs)
    yield from _beaten_optima(plan, runs)
    yield from _hidden_differences(plan, runs)


def appended(note: str, plan: Plan, runs: pd.DataFrame) -> str:
    """A table's own note, followed by the notes on its runs."""
    return " ".join([note, *notes(plan, runs)])
