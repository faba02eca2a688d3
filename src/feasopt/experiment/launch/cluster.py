"""What is done before the first submission to a cluster: compiling, and setting time limits."""

from collections.abc import Iterable, Mapping
from typing import Any

from feasopt import algorithms
from feasopt.experiment import workers
from feasopt.experiment.catalogue import AlgorithmEntry, ProblemEntry, find_algorithm
from feasopt.experiment.launch import compiling, forecast
from feasopt.experiment.launch.insides import LOG
from feasopt.experiment.plan import Plan

OurNames = Mapping[str, str]  # our name for each rule, by the name that it has in this workflow


def _entries_used(plan: Plan, rule: str, wildcards: Any) -> list[AlgorithmEntry | ProblemEntry]:
    """Return the algorithms and problems whose code a job of this rule runs."""
    if rule == "optimise" and (batch := plan.by_key.get(wildcards.key)):
        return [batch.problem_entry, batch.algorithm_entry]
    if rule == "rho" and wildcards.problem in plan.problems:
        return [plan.problems[wildcards.problem]]
    if rule == "field_heat" and wildcards.solver in algorithms.NAMES:
        return [find_algorithm(wildcards.solver)]
    return []


def compile_for(plan: Plan, jobs: Iterable[Any], names: OurNames) -> None:
    """Fill numba's cache with the built-in code of these jobs, and return when it is all there.

    Otherwise every submission would compile the same code, all at once and into one cache. A single
    worker does it, since a cluster's login node is shared.
    """
    entries = {
        (type(entry), entry.argument): entry
        for job in jobs
        for entry in _entries_used(plan, names.get(job.name, ""), job.wildcards)
    }
    units = {unit: each.argument for each in entries.values() if (unit := compiling.unit_of(each))}
    missing = sorted(filter(compiling.needs_compiling, units))
    if missing:
        LOG.info(f"Compiling {', '.join(map(units.__getitem__, missing))} before submitting.")
    for unit in missing:
        workers.POOL.call(compiling.compile_unit, units[unit], unit)


def set_time_limits(plan: Plan, ready: Iterable[Any], names: OurNames) -> None:
    """Have each group of runs or of samplings of ρ ask for the time that it is expected to need.

    The profile gives each job one minute, and Snakemake adds up the minutes of a group. That is too
    long for many runs, and leaves a single one no time to start. Any other sum is the user's own.
    """
    for group in ready:
        jobs = list(group.jobs) if group.is_group() else []
        if not jobs or group.resources.get("runtime") != len(jobs):
            continue
        rules = {names.get(job.name) for job in jobs}
        if rules == {"optimise"}:
            batches = [plan.by_key[job.wildcards.key] for job in jobs]
            group._resources["runtime"] = forecast.minutes_to_ask(plan, batches)
        elif rules == {"rho"}:
            group._resources["runtime"] = forecast.START_MINUTES + len(jobs)
