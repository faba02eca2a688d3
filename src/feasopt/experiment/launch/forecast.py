"""How long the jobs that are left will take. One job costs a thousand times as much as another."""

from collections import Counter
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any, NamedTuple

from feasopt.experiment.plan import Plan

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


class Cost(NamedTuple):
    kind: str  # jobs of one kind take equally long
    seconds: float


_ADDED = Cost("added by a checkpoint", OTHER_SECONDS)


def expected_cost(plan: Plan, rule: str, wildcards: Any) -> Cost:
    if rule == "optimise" and (batch := plan.by_key.get(wildcards.key)):
        in_python = any(entry.argument.endswith(".py") for entry in (batch.method, batch.task))
        each = MICROSECONDS.get(batch.algorithm, OTHER_MICROSECONDS)
        each += PYTHON_MICROSECONDS * in_python
        return Cost(batch.key, 1e-6 * each * batch.settings.max_evaluations)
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
