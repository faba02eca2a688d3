"""Keeping Snakemake's cost per job constant, however many jobs wait.

No option offers these two changes. `benchmarks/workflow.py patches` measures what each buys.

- Under a rate limit, each scheduling round sets a timer for one more round, until the scheduler
  takes a whole core. The command line can raise that limit but not remove it.
- Each round, so each finished job, walks through every unfinished job and looks at the inputs of
  every ready one. A queue offers it only the few that can start. The queue also holds back a run
  until its code is compiled: as an input, the compile job would outdate the finished runs.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from itertools import chain
from typing import Any

from feasopt.experiment.launch.insides import optional

Awaited = Callable[[Any], Iterable[Any]]  # the jobs, besides its inputs, that a job waits for
SNAKEMAKES_LIMIT = (100, 1)  # jobs, seconds
FOR_WORKERS = ""  # the lane of all jobs that need a worker; any other has that of its rule


class Queue:
    """The ready jobs by priority, in lanes, for one may lack a resource that another does not."""

    def __init__(self, ready: set[Any], awaited: Awaited, is_done: Callable[[Any], bool]) -> None:
        self._ready, self._awaited, self._is_done = ready, awaited, is_done
        self._known: set[Any] = set()
        self._lanes: dict[str, list[Any]] = defaultdict(list)
        self._held: dict[Any, list[Any]] = defaultdict(list)  # by the job that they wait for
        self.offer: list[Any] = []

    def first(self, cores: int, workers: int) -> list[Any]:
        """The most urgent jobs of each lane, as many as could start on what is free."""
        while True:
            released = [self._held.pop(job) for job in [*self._held] if self._is_done(job)]
            for job in chain(self.offer, *released):
                self._file(job)
            if len(self._known) != len(self._ready):
                for job in self._ready - self._known:
                    self._file(job)
                self._known = {*self._ready}
            self.offer = [
                heappop(jobs)[-1]
                for lane, jobs in self._lanes.items()
                for _ in range(min(len(jobs), cores, workers if lane == FOR_WORKERS else cores))
            ]
            if self._ready.issuperset(self.offer):  # else a checkpoint has replaced some
                return self.offer

    def _file(self, job: Any) -> None:
        if job not in self._ready:
            self._known.discard(job)
        elif obstacles := [other for other in self._awaited(job) if not self._is_done(other)]:
            self._held[obstacles[0]].append(job)
        else:
            needs_worker = not job.is_group() and "workers" in job.rule.resources
            lane = FOR_WORKERS if needs_worker else job.name
            heappush(self._lanes[lane], (-job.priority, job.jobid, id(job), job))


def remove_default_limit(workflow: Any) -> None:
    limiter = workflow.scheduler.job_rate_limiter
    typed = any(argument.startswith("--max-jobs-per") for argument in sys.argv)
    if limiter and not typed and (limiter.max_jobs, limiter.timespan) == SNAKEMAKES_LIMIT:
        workflow.scheduler.job_rate_limiter = None


def offer_few_jobs(workflow: Any, awaited: Awaited) -> None:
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
                    free = self.resources  # Snakemake must see a job that can never start
                    workers = max(free.get("workers", cores), not self.running)
                    return queue.first(min(free["_cores"], cores), workers)
            self.__class__ = base
            return self.open_jobs

        @property
        def remaining_jobs(self) -> list[Any]:
            """While jobs are ready, it serves only to prefer those that free temporary files."""
            return queue.offer or base.remaining_jobs.fget(self)

    scheduler.__class__ = Streamlined
