"""What is changed in Snakemake for one execution. Each change is optional, and none outlasts it."""

import copy
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from feasopt.experiment.launch import scheduling, stopping
from feasopt.experiment.launch.insides import optional, peek


def before_jobs(workflow: Any, start: Callable[[], None], undo: ExitStack) -> None:
    """`onstart` would not do: a user's own replaces ours, and that of a module is not called."""
    with optional():
        from snakemake.scheduling.job_scheduler import JobScheduler

        schedule = JobScheduler.schedule

        def started(scheduler: Any, *arguments: Any, **options: Any) -> Any:
            if peek(workflow, "scheduler") is scheduler and not peek(workflow, "dryrun", True):
                start()
            return schedule(scheduler, *arguments, **options)

        JobScheduler.schedule = started
        undo.callback(setattr, JobScheduler, "schedule", schedule)


def adapt(workflow: Any, awaited: scheduling.Awaited, undo: ExitStack) -> None:
    """Apart from the signals, this changes only objects that Snakemake makes for each execution."""
    undo.enter_context(stopping.on_signals(workflow))
    with optional():
        workflow.dag.check_output_mtime = _accept_any_date
    if not peek(workflow, "is_main_process", True):
        return
    if not peek(workflow, "non_local_exec", True):  # a cluster needs its rate limit
        with optional():
            scheduling.remove_default_limit(workflow)
        with optional():
            scheduling.offer_few_jobs(workflow, awaited)
    with optional():
        beside_cluster = peek(workflow, "scheduler._local_executor")
        _give_shadow_jobs_a_process(beside_cluster or workflow.scheduler._executor)


async def _accept_any_date(*_: object, **__: object) -> None:
    """Snakemake fails a job whose output is older than an input, as when a file server's clock is
    ahead, for fear of repeating it. But it repeats no job whose inputs have their old checksums.
    """


def _give_shadow_jobs_a_process(executor: Any) -> None:
    """A job with `shadow:` changes the working directory, and as a thread would for all jobs."""
    as_thread, spawning = executor.run_single_job, copy.copy(executor)
    as_process, spawning.use_threads = spawning.run_single_job, False
    executor.run_single_job = lambda job: (as_process if peek(job, "is_shadow") else as_thread)(job)
