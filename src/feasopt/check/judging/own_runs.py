"""Whether runs are a table's own and, if they are, which printed figures they do not give.

A table's own runs are those from which its authors worked it out. They *give* a figure if their
statistic rounds to it. Other runs of the same algorithm do that only by chance, so each figure that
they would rarely give raises the odds that these runs are the table's own.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from feasopt.analysis.published.printed import Interval
from feasopt.analysis.runs.summary import statistics
from feasopt.check.judging import precision
from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.reading.counts import PossibleCounts
from feasopt.check.reading.runs import Runs
from feasopt.compiling.jit import Floats

# Runs that miss a figure count as the table's own only if the odds of that are at least this to 1.
_LEAST_ODDS = 200
# A figure is evidence only if the chance that other runs would give it too is below this.
_MOST_CHANCE_OF_EVIDENCE = 0.25
# This is the assumed chance that a table's own runs give a figure, which allows for misprints.
_CHANCE_FOR_OWN_RUNS = 0.5
# The chance that other runs give the same best, median or worst is never put below these. They may
# end in the same local optimum, even if no two of the given runs do.
_LEAST_CHANCE = {"best": 0.1, "median": 0.02, "worst": 0.02}
# For a mean or a deviation, that chance is estimated from this many resamples of the given runs.
_RESAMPLES = 1000


class RecomputedRow(NamedTuple):
    """A printed row beside the values that its runs give.

    Attributes:
        row: The row, read with the sign and the ranking under which the runs give most figures.
        values: Each statistic of the runs, in the table's sign.
        missed: The statistics whose printed figure the runs do not give.
        odds: How many times likelier the row's own runs are to match this well than other runs.
        averaged: How many runs the mean and the deviation cover, or 0 if they cover all.
    """

    row: InterpretedRow
    values: dict[str, float]
    missed: list[str]
    odds: float
    averaged: int


def _possible_statistics(ordered: Floats, infeasible: Floats, averaged: int) -> dict[str, Floats]:
    """Give the values that a paper could print for each statistic, with the usual one first.

    The runs of `ordered` are ranked in that order, and those of `infeasible` come after them.
    Papers measure violation in many ways, so the infeasible runs may be in any order.
    The mean and the deviation are of the first `averaged` runs, or of all if that is 0.
    """
    every = np.append(ordered, infeasible)
    m = every.size
    best, low, high, worst = (
        ordered[rank : rank + 1] if rank < ordered.size else infeasible
        for rank in (0, (m - 1) // 2, m // 2, m - 1)
    )
    middle = low if m % 2 else np.concatenate([np.add.outer(low, high).ravel() / 2, low, high])
    some = every[: averaged or m]
    size = np.abs(some).max() or 1.0  # dividing by it keeps the squares from overflowing
    std = size * np.array([np.std(some / size, ddof=ddof) for ddof in (min(some.size - 1, 1), 0)])
    return {"best": best, "median": middle, "worst": worst, "mean": some.mean()[None], "std": std}


def _chance_of_match(name: str, value: Interval, objectives: Floats) -> float:
    """Estimate the chance that other runs like these would give this figure too."""
    width = value.high - value.low
    if name in _LEAST_CHANCE:
        objectives = np.sort(objectives)
        gaps = np.diff(objectives, prepend=-np.inf, append=np.inf)
        near = np.argsort(np.abs(objectives - value.middle))[: max(8, objectives.size // 3)]
        # Of the runs nearest to the figure, this share would print like a neighbouring run.
        repeated = np.mean(np.minimum(gaps[1:], gaps[:-1])[near] <= width)
        return max(_LEAST_CHANCE[name], float(repeated), (2 / objectives.size) ** 2)
    if objectives.size < 2 or not (size := np.abs(objectives).max()):
        return 1.0
    others = statistics(
        np.random.default_rng(0).choice(objectives / size, (objectives.size, _RESAMPLES))
    )
    resampled = size * others[name]
    # The share of resamples that give the figure is a good estimate if the runs take few values.
    # Otherwise it is about 0, and the figure's width over the resamples' spread is the better one:
    # a normal density peaks at one over 2.5 deviations.
    share = np.mean((value.low <= resampled) & (resampled <= value.high))
    return max(float(share), width / max(width, 2.5 * size * float(np.std(others[name]))))


def _ways_to_summarise(
    row: InterpretedRow, runs: Runs, successes: PossibleCounts
) -> Iterator[tuple[InterpretedRow, Floats, Floats]]:
    """Yield each way in which a paper may have made this row from these runs.

    The ways differ in sign, in which runs count and in how those are ranked. Each has the row as it
    is then read, the runs ranked by objective, and the infeasible runs that are ranked after them.
    """
    sign_is_open = row.sign_from in ("row", "table", "")
    signs = [row.sign, -row.sign] if sign_is_open else [row.sign]
    # Infeasible runs can mislead the guess of whether the runs need negating, so also try without.
    factors = dict.fromkeys([row.runs_factor, 1]) if sign_is_open else [row.runs_factor]
    for factor, sign in product(factors, signs):
        source = row.sign_from if sign == row.sign else "row"
        own = replace(row, sign=sign, sign_from=source, runs_factor=factor)
        objectives = sign * factor * runs.objectives
        feasible = np.sort(objectives[runs.feasible])
        rest = objectives[~runs.feasible & np.isfinite(objectives)]
        for k in (feasible.size, *successes):  # the successful runs are the best ones
            if 0 < k <= feasible.size:
                yield replace(own, runs=k, ranked_by_objective=True), feasible[:k], rest[:0]
        if rest.size:
            own = replace(own, runs=feasible.size + rest.size)
            every = np.sort(np.append(feasible, rest))
            yield replace(own, ranked_by_objective=True), every, rest[:0]
            yield replace(own, ranked_by_objective=False), feasible, rest


def _recompute_row(
    row: InterpretedRow, runs: Runs, successes: PossibleCounts
) -> RecomputedRow | None:
    """Recompute a row in the way that gives most of its figures, or give None if none can."""
    largest, found = np.nan_to_num(np.abs(runs.objectives)).max(), []
    ways = [(*way, 0) for way in _ways_to_summarise(row, runs, successes)]
    feasible = int(runs.feasible.sum())
    # A paper may also rank all the runs, and average only the feasible or the successful ones.
    ways += [
        (own, ordered, infeasible, k)
        for own, ordered, infeasible, _ in ways
        for k in (feasible, *successes)
        if 0 < k < own.runs and k <= feasible == ordered.size
    ]
    for own, ordered, infeasible, averaged in ways:
        candidates = _possible_statistics(ordered, infeasible, averaged)
        spans, values, missed = {}, {}, []
        for name, value in own.intervals.values.items():
            size = abs(value.middle) if name in ("best", "worst") else largest
            slack = precision.rounding_of_runs(runs.printed, size) * (1.5 if name == "std" else 1)
            low, high = spans[name] = Interval(value.low - slack, value.high + slack)
            given = candidates[name][(low <= candidates[name]) & (candidates[name] <= high)]
            values[name] = float([*given[:1], candidates[name][0]][0])
            values[name] *= 1 if name == "std" else own.sign
            if not given.size:
                missed.append(name)
        found.append((own, values, missed, spans, np.append(ordered, infeasible), averaged))
    if not found:
        return None
    own, values, missed, spans, objectives, averaged = min(found, key=lambda way: len(way[2]))
    chances = {name: _chance_of_match(name, span, objectives) for name, span in spans.items()}
    rare = {name: chance for name, chance in chances.items() if chance < _MOST_CHANCE_OF_EVIDENCE}
    # A row's figures depend on each other, so only the rarest one that the runs give is counted.
    rarest = min((chance for name, chance in rare.items() if name not in missed), default=1.0)
    odds = _CHANCE_FOR_OWN_RUNS / rarest if rare else 1.0
    return RecomputedRow(own, values, missed, odds, averaged)


def recompute_from_own_runs(
    rows: Sequence[InterpretedRow], runs: int, successes: Sequence[PossibleCounts]
) -> dict[int, RecomputedRow]:
    """Recompute the rows if the runs are the table's own, and otherwise give nothing.

    The result maps a row's position to its recomputation, for each row that is given as many runs
    as it summarises. The runs count as the table's own if they give every figure, or if they give
    enough figures that other runs would hardly give.
    """
    found = {
        number: own
        for number, row in enumerate(rows)
        if row.against and row.against.objectives.size in (runs, row.runs, *successes[number])
        if (own := _recompute_row(row, row.against, successes[number]))
    }
    likely = sum(math.log(own.odds) for own in found.values()) >= math.log(_LEAST_ODDS)
    complete = len(found) == sum(row.against is not None for row in rows)
    return found if likely or (complete and not any(o.missed for o in found.values())) else {}
