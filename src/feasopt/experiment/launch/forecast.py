"""How long the jobs that are left will take. One job costs a thousand times as much as another."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from numba.extending import is_jitted

from feasopt.experiment.plan import Batch, Plan

# Rough figures for one core.
MICROSECONDS = {"hm": 0.6, "sr": 0.5, "chde_plus": 0.5, "es_plus_corr": 0.5, "es_comma_corr": 0.5}
OTHER_MICROSECONDS, PYTHON_MICROSECONDS = 0.15, 5.0  # all per evaluation
SECONDS = {"compile": 3.0, "field_heat": 40.0, "judge_false_alarms": 400.0}
RUN_SECONDS, FIGURE_SECONDS, OTHER_SECONDS = 0.005, 1.5, 0.1  # the first besides its evaluations
TRUST = 20.0  # seconds of real progress that weigh as much as these figures
START_MINUTES = 2  # for a job on a cluster to load and compile its code


def _in_python(batch: Batch) -> bool:
    return batch.task.argument.endswith(".py") or not is_jitted(batch.method.algorithm.search)


def _seconds(batch: Batch) -> float:
    each = MICROSECONDS.get(batch.algorithm, OTHER_MICROSECONDS)
    each += PYTHON_MICROSECONDS * _in_python(batch)
    return RUN_SECONDS + 1e-6 * each * batch.settings.max_evaluations


def minutes_to_ask(plan: Plan, batches: Sequence[Batch]) -> int:
    """A cluster's time limit for one run of each: ten times their expected cost.

    A run gets a whole minute if its cost is unknown: in Python, or with the config's parameters.
    """
    seconds = 0.0
    for batch in batches:
        is_unknown = _in_python(batch) or plan.changes.get(batch.algorithm)
        seconds += 60 if is_unknown else max(10 * _seconds(batch), 0.5)
    return min(START_MINUTES + math.ceil(seconds / 60), len(batches))


def expected_seconds(plan: Plan, rule: str, wildcards: Any) -> float:
    if rule == "optimise" and (batch := plan.by_key.get(wildcards.key)):
        return _seconds(batch)
    return SECONDS.get(rule, FIGURE_SECONDS if rule.startswith("figures_") else OTHER_SECONDS)


class Forecast:
    """The expected cost of the jobs that are left, at the pace of those that are done."""

    def __init__(self, costs: Mapping[Any, float], cores: int) -> None:
        self._left, self._cores, self._done = dict(costs), cores, 0.0

    def finish(self, job: Any) -> None:
        self._done += self._left.pop(job, OTHER_SECONDS)

    def seconds_left(self, jobs_left: int, elapsed: float) -> float:
        added = max(jobs_left - len(self._left), 0)  # by a checkpoint
        pace = (TRUST + elapsed) / (TRUST * self._cores + self._done)
        return pace * (sum(self._left.values()) + added * OTHER_SECONDS)
