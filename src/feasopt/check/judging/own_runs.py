"""Whether runs are a table's own and, if they are, which printed figures they do not give."""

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

ODDS = 200  # that the runs are the table's own, before a figure that they do not give is a fault
_TELLING = 0.25  # a figure that other runs would give more often says nothing
# Other runs may end in the same optimum, even if none of these repeats it.
_LEAST_CHANCE = {"best": 0.1, "median": 0.02, "worst": 0.02}
_RESAMPLES = 1000


class RecomputedRow(NamedTuple):
    """A row beside the values that its runs give."""

    row: InterpretedRow  # with the sign and the ranking under which the runs give most of it
    values: dict[str, float]  # in the table's sign
    missed: list[str]  # the statistics whose figure the runs do not give
    odds: float  # that the runs are the row's own
    averaged: int  # the runs behind the mean and the deviation if fewer than are ranked, else 0


def _possible_statistics(ordered: Floats, infeasible: Floats, averaged: int) -> dict[str, Floats]:
    """Give what each statistic may be, the usual value first, of runs ranked feasible-first.

    Papers measure violation in many ways, so any infeasible run may have any of their ranks.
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
    size = np.abs(some).max() or 1.0  # or the squares might overflow
    std = size * np.array([np.std(some / size, ddof=ddof) for ddof in (min(some.size - 1, 1), 0)])
    return {"best": best, "median": middle, "worst": worst, "mean": some.mean()[None], "std": std}


def _chance_of_match(name: str, value: Interval, objectives: Floats) -> float:
    """Estimate the chance that other runs like these would give this figure too."""
    width = value.high - value.low
    if name in _LEAST_CHANCE:
        objectives = np.sort(objectives)
        gaps = np.diff(objectives, prepend=-np.inf, append=np.inf)
        near = np.argsort(np.abs(objectives - value.middle))[: max(8, objectives.size // 3)]
        repeated = np.mean(np.minimum(gaps[1:], gaps[:-1])[near] <= width)
        return max(_LEAST_CHANCE[name], float(repeated), (2 / objectives.size) ** 2)
    if objectives.size < 2 or not (size := np.abs(objectives).max()):
        return 1.0
    others = statistics(
        np.random.default_rng(0).choice(objectives / size, (objectives.size, _RESAMPLES))
    )
    own = size * others[name]
    # The share holds where runs have few values, and the width where a share would be too small.
    share = np.mean((value.low <= own) & (own <= value.high))
    return max(float(share), width / max(width, 2.5 * size * float(np.std(others[name]))))


def _ways_to_summarise(
    row: InterpretedRow, runs: Runs, successes: PossibleCounts
) -> Iterator[tuple[InterpretedRow, Floats, Floats]]:
    """Give each way to read a row, with the ranked runs and the infeasible ones that follow."""
    sign_is_open = row.sign_from in ("row", "table", "")
    signs = [row.sign, -row.sign] if sign_is_open else [row.sign]
    # Infeasible runs can make a row seem to have the opposite sign to its own runs.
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
    ways += [  # that rank all the runs, and average only the feasible or successful ones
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
    telling = {name: chance for name, chance in chances.items() if chance < _TELLING}
    rarest = min((chance for name, chance in telling.items() if name not in missed), default=1.0)
    # Own runs are taken to give the most telling figure with one chance in two.
    return RecomputedRow(own, values, missed, 0.5 / rarest if telling else 1.0, averaged)


def recompute_from_own_runs(
    rows: Sequence[InterpretedRow], runs: int, successes: Sequence[PossibleCounts]
) -> dict[int, RecomputedRow]:
    """Recompute the rows if the runs are the table's own, and otherwise give nothing.

    The result is by the position of each row that has as many runs as it summarises. The runs are
    its own if they give every figure, or figures that other runs would hardly give.
    """
    found = {
        number: own
        for number, row in enumerate(rows)
        if row.against and row.against.objectives.size in (runs, row.runs, *successes[number])
        if (own := _recompute_row(row, row.against, successes[number]))
    }
    telling = sum(math.log(own.odds) for own in found.values()) >= math.log(ODDS)
    complete = len(found) == sum(row.against is not None for row in rows)
    return found if telling or (complete and not any(o.missed for o in found.values())) else {}
