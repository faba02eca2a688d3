"""How long the jobs that are left will take. One job costs a thousand times as much as another."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from numba.extending import is_jitted

from feasopt.experiment.plan import Batch, Plan

# Rough figures, which serve only until a job of the same kind has been timed.
MICROSECONDS = {"hm": 0.6, "sr": 0.5, "chde_plus": 0.5, "es_plus_corr": 0.5, "es_comma_corr": 0.5}
OTHER_MICROSECONDS, PYTHON_MICROSECONDS = 0.15, 5.0  # all per evaluation
SECONDS = {
    "compile": 3.0,
    "field_heat": 40.0,
    "gather_pair": 0.03,
    "gather_equal_terms": 0.03,
    "reference_false_alarms": 400.0,
}
OTHER_SECONDS = 0.5
START_MINUTES = 2  # for a job on a cluster to load and compile its code


class Cost(NamedTuple):
    kind: str  # jobs of one kind take equally long
    seconds: float


_ADDED = Cost("added by a checkpoint", OTHER_SECONDS)


def _in_python(batch: Batch) -> bool:
    return batch.task.argument.endswith(".py") or not is_jitted(batch.method.algorithm.search)


def _seconds(batch: Batch) -> float:
    each = MICROSECONDS.get(batch.algorithm, OTHER_MICROSECONDS)
    return 1e-6 * (each + PYTHON_MICROSECONDS * _in_python(batch)) * batch.settings.max_evaluations


def minutes_to_ask(plan: Plan, batches: Sequence[Batch]) -> int:
    """A cluster's time limit for one run of each: ten times their expected cost.

    A run gets a whole minute if its cost is unknown: in Python, or with the config's parameters.
    """
    seconds = 0.0
    for batch in batches:
        is_unknown = _in_python(batch) or plan.changes.get(batch.algorithm)
        seconds += 60 if is_unknown else max(10 * _seconds(batch), 0.5)
    return min(START_MINUTES + math.ceil(seconds / 60), len(batches))


def expected_cost(plan: Plan, rule: str, wildcards: Any) -> Cost:
    if rule == "optimise" and (batch := plan.by_key.get(wildcards.key)):
        return Cost(batch.key, _seconds(batch))
    one_of_a_kind = rule in ("compile", "field_heat")
    return Cost(f"{rule} {wildcards}" if one_of_a_kind else rule, SECONDS.get(rule, OTHER_SECONDS))


class Forecast:
    """Times are kept in core seconds: with more threads than cores, each job lasts longer."""

    def __init__(self, costs: Mapping[Any, Cost], threads: int, cores: int) -> None:
        self._costs, self._left = costs, Counter(costs.values())
        self._threads, self._cores = threads, min(threads, cores)
        self._started: dict[Any, float] = {}
        self._timed: dict[Cost, list[float]] = {}

    def start(self, jobs: Iterable[Any], time: float) -> None:
        self._started |= dict.fromkeys(jobs, time)

    def finish(self, job: Any, time: float) -> None:
        if job in self._started:
            cost, seconds = self._costs.get(job, _ADDED), time - self._started.pop(job)
            self._left[cost] -= 1
            self._timed.setdefault(cost, []).append(seconds * self._cores / self._threads)

    def seconds_left(self, jobs_left: int) -> float:
        """Any jobs beyond those that were planned at the start are taken for one kind."""
        self._left[_ADDED] = 0
        self._left[_ADDED] = max(jobs_left - self._left.total(), 0)
        each = ((self._timed.get(cost, [cost.seconds]), n) for cost, n in self._left.items())
        return sum(count * fmean(times) for times, count in each) / self._cores
