"""Keeping Snakemake's cost per job constant, however many jobs wait.

This module reaches into Snakemake, for four things that no option offers:

- Under a rate limit, each scheduling round sets a timer for one more round, until the scheduler
  takes a whole core. The command line can raise that limit but not remove it.
- Each round, so each finished job, walks through every unfinished job: quadratic time in all.
- For each input of a job, it looks through all the others for a pipe: quadratic time again.
- A run should wait for the job that compiles its code. As an input of the run, that job would
  make the finished runs out of date whenever it is repeated.

Each is optional: a later Snakemake that lacks a name keeps its own way, and is only slower.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from feasopt.experiment.launch.insides import optional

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
        if not (offer := self._most_urgent()) or not self._ready.issuperset(offer):
            self._sort()  # a checkpoint can replace jobs by as many others
            offer = self._most_urgent()
        return offer

    def _most_urgent(self) -> list[Any]:
        each_rules = (islice(reversed(jobs), self._offered) for jobs in self._by_rule.values())
        return [job for jobs in each_rules for job in jobs]

    def _sort(self) -> None:
        self._by_rule, self._held, self._obstacles = defaultdict(list), 0, set()
        for job in sorted(self._ready, key=lambda job: job.priority):
            if obstacles := [other for other in self._awaited(job) if not self._is_done(other)]:
                self._obstacles.update(obstacles)
                self._held += 1
            else:
                self._by_rule[job.name].append(job)


def _remove_default_limit(scheduler: Any) -> None:
    limiter = scheduler.job_rate_limiter
    typed = any(argument.startswith("--max-jobs-per") for argument in sys.argv)
    if limiter and not typed and (limiter.max_jobs, limiter.timespan) == SNAKEMAKES_LIMIT:
        scheduler.job_rate_limiter = None


def _skip_search_for_pipes(dag: Any) -> None:
    """Not if a checkpoint may yet add one."""
    jobs = list(dag.jobs)
    if not any(job.pipe_or_service_output or job.is_checkpoint for job in jobs):
        type(jobs[0]).is_pipe_or_service_input = lambda job, path: False


def _offer_few_jobs(workflow: Any, awaited: Awaited) -> None:
    scheduler, cores, ready = workflow.scheduler, workflow.cores, workflow.dag.ready_jobs
    if not all(isinstance(jobs, list) for jobs in (scheduler.open_jobs, scheduler.remaining_jobs)):
        return
    base: Any = type(scheduler)
    # Only a job that is ready or running holds up another, so the wait always ends.
    queue = Queue(ready, awaited, lambda job: job not in ready and job not in scheduler.running)

    class Streamlined(base):  # type: ignore[misc]
        @property
        def open_jobs(self) -> list[Any]:
            with optional():
                if workflow.dag.ready_jobs is ready:
                    return queue.first(max(min(self.resources["_cores"], cores), 1))
            self.__class__ = base
            return self.open_jobs

        @property
        def remaining_jobs(self) -> list[Any]:
            """While jobs are ready, it serves only to prefer those that free temporary files."""
            return self.open_jobs or base.remaining_jobs.fget(self)

    scheduler.__class__ = Streamlined


def streamline(workflow: Any, awaited: Awaited) -> None:
    """For local execution only: a cluster needs its rate limit.

    Args:
        awaited: The jobs, besides its inputs, that a job should wait for.
    """
    with optional():
        _remove_default_limit(workflow.scheduler)
    with optional():
        _skip_search_for_pipes(workflow.dag)
    with optional():
        _offer_few_jobs(workflow, awaited)
