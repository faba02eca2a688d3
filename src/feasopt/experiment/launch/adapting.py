"""What is changed in Snakemake just before the first job. Each change is optional."""

import copy
import signal
from collections.abc import Callable
from pathlib import Path
from typing import Any

from feasopt.experiment.launch import clocks, scheduling, stopping
from feasopt.experiment.launch.insides import optional, peek


def before_jobs(workflow: Any, start: Callable[[], None]) -> None:
    """Call `start` where `onstart` does not: a user's own replaces ours, and a job has none."""
    with optional():
        from snakemake.scheduling.job_scheduler import JobScheduler

        schedule = JobScheduler.schedule

        def started(scheduler: Any, *arguments: Any, **options: Any) -> Any:
            if peek(workflow, "scheduler") is scheduler and not peek(workflow, "dryrun", True):
                start()
            return schedule(scheduler, *arguments, **options)

        JobScheduler.schedule = started


def adapt(workflow: Any, results: Path, awaited: scheduling.Awaited) -> None:
    stopping.stop_on(workflow, signal.SIGINT, signal.SIGTERM)
    clocks.tolerate_skew(workflow, results, Path(".snakemake"))
    if not peek(workflow, "is_main_process", True):
        return
    if not peek(workflow, "non_local_exec", True):
        scheduling.streamline(workflow, awaited)
    with optional():
        beside_cluster = peek(workflow, "scheduler._local_executor")
        _give_shadow_jobs_a_process(beside_cluster or workflow.scheduler._executor)


def _give_shadow_jobs_a_process(executor: Any) -> None:
    """A job with `shadow:` changes the working directory, and as a thread would for all jobs."""
    as_thread, spawning = executor.run_single_job, copy.copy(executor)
    as_process, spawning.use_threads = spawning.run_single_job, False
    executor.run_single_job = lambda job: (as_process if peek(job, "is_shadow") else as_thread)(job)
