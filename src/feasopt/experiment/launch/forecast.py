"""Estimating how long jobs will take. A count would mislead, as their costs vary widely."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from numba.extending import is_jitted

from feasopt.experiment.plan import Batch, Plan

# Rough figures for one core.
MICROSECONDS_PER_EVALUATION = {
    "hm": 0.6,
    "sr": 0.5,
    "chde_plus": 0.5,
    "es_plus_corr": 0.5,
    "es_comma_corr": 0.5,
}
OTHER_MICROSECONDS = 0.15  # per evaluation of any other algorithm
PYTHON_MICROSECONDS = 5.0  # more for each evaluation that goes through Python
SECONDS_BY_RULE = {"compile": 3.0, "field_heat": 40.0, "judge_false_alarms": 400.0}
RUN_SECONDS = 0.005  # for a run, besides its evaluations
FIGURE_SECONDS, OTHER_SECONDS = 1.5, 0.1
PRIOR_SECONDS = 20.0  # so much real progress weighs as much in a forecast as these figures
START_MINUTES = 2  # for a job on a cluster to start Snakemake and load its code


def _in_python(batch: Batch) -> bool:
    """Whether the evaluations of this batch may go through Python."""
    return batch.has_user_code or not is_jitted(batch.algorithm_entry.algorithm.search)


def _seconds_per_run(batch: Batch) -> float:
    """Estimate the time of one of the batch's runs from its budget."""
    microseconds = MICROSECONDS_PER_EVALUATION.get(batch.algorithm, OTHER_MICROSECONDS)
    if _in_python(batch):
        microseconds += PYTHON_MICROSECONDS
    return RUN_SECONDS + 1e-6 * microseconds * batch.settings.max_evaluations


def minutes_to_ask(plan: Plan, batches: Sequence[Batch]) -> int:
    """Return a cluster's time limit for one run of each batch, in minutes.

    It is the time to start, plus ten times the runs' expected cost.
    A run gets a whole minute if its cost is unknown: in Python, or with the config's parameters.
    """
    seconds = 0.0
    for batch in batches:
        is_unknown = _in_python(batch) or plan.changes.get(batch.algorithm)
        seconds += 60 if is_unknown else max(10 * _seconds_per_run(batch), 0.5)
    return START_MINUTES + math.ceil(seconds / 60)


def expected_seconds(plan: Plan, rule: str, wildcards: Any) -> float:
    """Estimate the time that one job of this rule takes on one core."""
    if rule == "optimise" and (batch := plan.by_key.get(wildcards.key)):
        return _seconds_per_run(batch)
    if rule.startswith("figures_"):
        return FIGURE_SECONDS
    return SECONDS_BY_RULE.get(rule, OTHER_SECONDS)


class Forecast:
    """Estimates the time left from each job's expected seconds, and from the pace so far."""

    def __init__(self, costs: Mapping[Any, float], cores: int) -> None:
        self._left, self._cores, self._done = dict(costs), cores, 0.0

    def finish(self, job: Any) -> None:
        """Note that this job is done."""
        self._done += self._left.pop(job, OTHER_SECONDS)

    def seconds_left(self, jobs_left: int, elapsed: float) -> float:
        """Estimate the time left, given how many jobs are left and the seconds so far."""
        added = max(jobs_left - len(self._left), 0)  # by a checkpoint
        pace = (PRIOR_SECONDS + elapsed) / (PRIOR_SECONDS * self._cores + self._done)
        return pace * (sum(self._left.values()) + added * OTHER_SECONDS)
