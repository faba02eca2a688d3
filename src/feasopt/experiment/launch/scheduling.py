"""Keeping Snakemake's cost per job constant, however many jobs wait.

This module reaches into Snakemake, for four things that no option offers:

- Under a rate limit, each scheduling round sets a timer for one more round, until the scheduler
  takes a whole core. The command line can raise that limit but not remove it.
- Each round, so each finished job, walks through every unfinished job: quadratic time in all.
- For each input of a job, it looks through all the others for a pipe: quadratic time again.
- A run should wait for the job that compiles its code. As an input of the run, that job would
  make the finished runs out of date whenever it is repeated.

If a later Snakemake names these parts differently, nothing is changed and it is only slower.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from feasopt.experiment.launch.stopping import stop_on_ctrl_c

Awaited = Callable[[Any], Iterable[Any]]
SNAKEMAKES_LIMIT = (100, 1)  # jobs, seconds


class Queue:
    """The ready jobs of each rule in order of priority, sorted again only when more arrive."""

    def __init__(self, ready: set[Any], awaited: Awaited, is_done: Callable[[Any], bool]) -> None:
        self._ready, self._awaited, self._is_done = ready, awaited, is_done
        self._by_rule: dict[str, list[Any]] = {}  # the most urgent job comes last
        self._offered = self._held = 0
        self._obstacles: set[Any] = set()

    def first(self, count: int) -> list[Any]:
        """So many jobs of each rule, for one rule may lack a resource that another does not."""
        for jobs in self._by_rule.values():
            tail = max(len(jobs) - self._offered, 0)
            jobs[tail:] = [job for job in jobs[tail:] if job in self._ready]
        known = self._held + sum(map(len, self._by_rule.values()))
        if known != len(self._ready) or any(map(self._is_done, self._obstacles)):
            self._sort()
        self._offered = count
        return [job for jobs in self._by_rule.values() for job in islice(reversed(jobs), count)]

    def _sort(self) -> None:
        self._by_rule, self._held, self._obstacles = defaultdict(list), 0, set()
        for job in sorted(self._ready, key=lambda job: job.priority):
            if obstacles := [other for other in self._awaited(job) if not self._is_done(other)]:
                self._obstacles.update(obstacles)
                self._held += 1
            else:
                self._by_rule[job.name].append(job)


def _limit_was_asked_for(limiter: Any) -> bool:
    typed = any(argument.startswith("--max-jobs-per") for argument in sys.argv)
    return limiter is not None and (
        typed or (limiter.max_jobs, limiter.timespan) != SNAKEMAKES_LIMIT
    )


def _skip_search_for_pipes(jobs: list[Any]) -> None:
    if jobs and not any(getattr(job, "pipe_or_service_output", True) for job in jobs):
        type(jobs[0]).is_pipe_or_service_input = lambda job, path: False


def streamline(scheduler: Any, cores: int, awaited: Awaited = lambda _: ()) -> None:
    """For local execution only: a cluster needs its rate limit. Also lets Ctrl-C stop the jobs.

    Args:
        awaited: The jobs, besides its inputs, that a job should wait for.
    """
    stop_on_ctrl_c(scheduler.workflow.persistence.unlock)
    base: Any = type(scheduler)
    parts = (getattr(base, name, None) for name in ("open_jobs", "remaining_jobs"))
    if not all(isinstance(part, property) for part in parts):
        return
    dag = scheduler.workflow.dag
    _skip_search_for_pipes(list(dag.needrun_jobs()))
    queue = Queue(dag.ready_jobs, awaited, lambda job: dag.finished(job) or job in scheduler.failed)

    class Streamlined(base):  # type: ignore[misc]
        @property
        def open_jobs(self) -> list[Any]:
            return queue.first(max(min(self.resources["_cores"], cores), 1))

        @property
        def remaining_jobs(self) -> list[Any]:
            """While jobs are ready it serves only to weigh temporary files, and we have none."""
            return self.open_jobs or super().remaining_jobs

    scheduler.__class__ = Streamlined
    if not _limit_was_asked_for(scheduler.job_rate_limiter):
        scheduler.job_rate_limiter = None
