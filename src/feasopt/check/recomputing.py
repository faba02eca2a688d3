"""Whether runs are a table's own and, if they are, which printed figures they do not give."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from feasopt.analysis.published.printed import Interval
from feasopt.analysis.runs.summary import statistics
from feasopt.check import precision
from feasopt.check.reading.runs import Runs
from feasopt.check.reading.tallies import Counts
from feasopt.check.rows import Result
from feasopt.compiling.jit import Floats

ODDS = 200  # that the runs are the table's own, before a figure that they do not give is a fault
_TELLING = 0.25  # a figure that other runs would give more often says nothing
# Other runs may end in the same optimum, even if none of these repeats it.
_LEAST_CHANCE = {"best": 0.1, "median": 0.02, "worst": 0.02}
_RESAMPLES = 1000


class Recomputed(NamedTuple):
    result: Result  # with the sign and the ranking under which the runs give most of it
    values: dict[str, float]  # in the table's sign
    missed: list[str]
    odds: float


def _candidates(ordered: Floats, infeasible: Floats) -> dict[str, Floats]:
    """What each statistic may be, the usual one first, of runs that are ranked feasible-first.

    Papers measure violation in many ways, so any infeasible run may have any of their ranks.
    """
    every = np.append(ordered, infeasible)
    m = every.size
    best, low, high, worst = (
        ordered[rank : rank + 1] if rank < ordered.size else infeasible
        for rank in (0, (m - 1) // 2, m // 2, m - 1)
    )
    middle = low if m % 2 else np.concatenate([np.add.outer(low, high).ravel() / 2, low, high])
    size = np.abs(every).max() or 1.0  # or the squares might overflow
    std = size * np.array([np.std(every / size, ddof=ddof) for ddof in (int(m > 1), 0)])
    return {"best": best, "median": middle, "worst": worst, "mean": every.mean()[None], "std": std}


def _chance(name: str, value: Interval, pool: Floats) -> float:
    """Roughly, that other runs like these would give this figure too."""
    width = value.high - value.low
    if name in _LEAST_CHANCE:
        pool = np.sort(pool)
        gaps = np.diff(pool, prepend=-np.inf, append=np.inf)
        near = np.argsort(np.abs(pool - value.middle))[: max(8, pool.size // 3)]
        repeated = np.mean(np.minimum(gaps[1:], gaps[:-1])[near] <= width)
        return max(_LEAST_CHANCE[name], float(repeated), (2 / pool.size) ** 2)
    if pool.size < 2 or not (size := np.abs(pool).max()):
        return 1.0
    others = statistics(np.random.default_rng(0).choice(pool / size, (pool.size, _RESAMPLES)))
    own = size * others[name]
    # The share holds where runs have few values, and the width where a share would be too small.
    share = np.mean((value.low <= own) & (own <= value.high))
    return max(float(share), width / max(width, 2.5 * size * float(np.std(others[name]))))


def _readings(
    result: Result, runs: Runs, successes: Counts
) -> Iterator[tuple[Result, Floats, Floats]]:
    """Each way to summarise the runs: those that count, in order, and infeasible ones to follow."""
    for sign in (result.sign, -result.sign)[: 1 + (result.sign_from in ("row", "table", ""))]:
        source = result.sign_from if sign == result.sign else "row"
        own, pool = (
            replace(result, sign=sign, sign_from=source),
            sign * result.turn * runs.objectives,
        )
        feasible, rest = np.sort(pool[runs.feasible]), pool[~runs.feasible & np.isfinite(pool)]
        for k in (feasible.size, *successes):  # the successful runs are the best ones
            if 0 < k <= feasible.size:
                yield replace(own, runs=k, ranked=True), feasible[:k], rest[:0]
        if rest.size:
            own = replace(own, runs=feasible.size + rest.size)
            yield replace(own, ranked=True), np.sort(np.append(feasible, rest)), rest[:0]
            yield replace(own, ranked=False), feasible, rest


def _recomputed(result: Result, runs: Runs, successes: Counts) -> Recomputed | None:
    """The odds set one chance in two that own runs give the row's most telling figure."""
    largest, found = np.nan_to_num(np.abs(runs.objectives)).max(), []
    for own, ordered, infeasible in _readings(result, runs, successes):
        candidates, spans, values, missed = _candidates(ordered, infeasible), {}, {}, []
        for name, value in own.row.values.items():
            size = abs(value.middle) if name in ("best", "worst") else largest
            slack = precision.rounding_of_runs(runs.printed, size) * (1.5 if name == "std" else 1)
            low, high = spans[name] = Interval(value.low - slack, value.high + slack)
            given = candidates[name][(low <= candidates[name]) & (candidates[name] <= high)]
            values[name] = float([*given[:1], candidates[name][0]][0])
            values[name] *= 1 if name == "std" else own.sign
            missed += [name] * (not given.size)
        found.append((own, values, missed, spans, np.append(ordered, infeasible)))
    if not found:
        return None
    own, values, missed, spans, pool = min(found, key=lambda reading: len(reading[2]))
    chances = {name: _chance(name, span, pool) for name, span in spans.items()}
    telling = {name: chance for name, chance in chances.items() if chance < _TELLING}
    rarest = min((chance for name, chance in telling.items() if name not in missed), default=1.0)
    return Recomputed(own, values, missed, 0.5 / rarest if telling else 1.0)


def own_runs(
    results: Sequence[Result], runs: int, successes: Sequence[Counts]
) -> dict[int, Recomputed]:
    """By the number of each row that has just as many runs as it summarises, if they are its own.

    They are if they give every figure, or figures that other runs would hardly give.
    """
    found = {
        number: own
        for number, result in enumerate(results)
        if result.against
        and result.against.objectives.size in (runs, result.runs, *successes[number])
        if (own := _recomputed(result, result.against, successes[number]))
    }
    telling = sum(math.log(own.odds) for own in found.values()) >= math.log(ODDS)
    complete = len(found) == sum(result.against is not None for result in results)
    return found if telling or (complete and not any(o.missed for o in found.values())) else {}
