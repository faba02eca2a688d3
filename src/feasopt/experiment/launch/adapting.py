"""Changing Snakemake for one execution. Each change is optional, and none outlasts it."""

import copy
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from feasopt.experiment.launch import scheduling, stopping
from feasopt.experiment.launch.insides import optional, peek


def before_jobs(workflow: Any, start: Callable[[], None], undo: ExitStack) -> None:
    """Have `start` called once the jobs are known, just before the first of them runs.

    `onstart` would not do: a user's own replaces ours, and that of a module is not called.
    """
    with optional():
        from snakemake.scheduling.job_scheduler import JobScheduler

        schedule = JobScheduler.schedule

        def started(scheduler: Any, *arguments: Any, **options: Any) -> Any:
            if peek(workflow, "scheduler") is scheduler and not peek(workflow, "dryrun", True):
                start()
            return schedule(scheduler, *arguments, **options)

        JobScheduler.schedule = started
        undo.callback(setattr, JobScheduler, "schedule", schedule)


def adapt(workflow: Any, waits_for: scheduling.WaitsFor, undo: ExitStack) -> None:
    """Make an execution stoppable, tolerant of fast clocks, and quick to schedule.

    Only the signal handlers need undoing. The other objects are made anew for each execution.
    """
    undo.enter_context(stopping.on_signals(workflow))
    with optional():
        workflow.dag.check_output_mtime = _accept_any_date
    if not peek(workflow, "is_main_process", True):
        return
    if not peek(workflow, "non_local_exec", True):  # a cluster needs its rate limit
        with optional():
            scheduling.remove_default_limit(workflow)
        with optional():
            scheduling.offer_few_jobs(workflow, waits_for)
    with optional():
        beside_cluster = peek(workflow, "scheduler._local_executor")
        _give_shadow_jobs_a_process(beside_cluster or workflow.scheduler._executor)


async def _accept_any_date(*_: object, **__: object) -> None:
    """Replace Snakemake's check that a job's output is newer than its inputs.

    That check fails when a file server's clock is ahead. It is meant to prevent endless reruns, but
    Snakemake reruns no job whose inputs have their old checksums.
    """


def _give_shadow_jobs_a_process(executor: Any) -> None:
    """Run each job that has `shadow:` in a process, since it changes the working directory."""
    without_threads = copy.copy(executor)
    without_threads.use_threads = False
    run_in_thread, run_in_process = executor.run_single_job, without_threads.run_single_job

    def run(job: Any) -> Any:
        return run_in_process(job) if peek(job, "is_shadow") else run_in_thread(job)

    executor.run_single_job = run
