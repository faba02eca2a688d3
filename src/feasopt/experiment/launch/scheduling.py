"""Keeping Snakemake's cost per job constant, however many jobs wait.

`benchmarks/workflow.py patches` measures what each of these two changes buys.

- Snakemake starts at most 100 jobs a second. A higher limit in our profile would be as quick as
  none, but would override the limit in a user's own profile, such as a cluster's.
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

WaitsFor = Callable[[Any], Iterable[Any]]  # the jobs, besides its inputs, that a job waits for
SNAKEMAKES_LIMIT = (100, 1)  # jobs, seconds
FOR_WORKERS = ""  # the heap of all jobs that need the resource `workers`; others go by their rule


class Queue:
    """The ready jobs in the order of their priority.

    Each rule has a heap of its own, so that jobs which lack a resource do not hold up the others.
    """

    def __init__(
        self, ready: set[Any], waits_for: WaitsFor, is_done: Callable[[Any], bool]
    ) -> None:
        self._ready, self._waits_for, self._is_done = ready, waits_for, is_done
        self._known: set[Any] = set()
        self._heaps: dict[str, list[Any]] = defaultdict(list)
        self._held: dict[Any, list[Any]] = defaultdict(list)  # by the job that they wait for
        self.offer: list[Any] = []

    def most_urgent(self, cores: int, workers: int) -> list[Any]:
        """Return each heap's first jobs, as many as could start on so many cores and workers."""
        while True:
            released = [self._held.pop(job) for job in [*self._held] if self._is_done(job)]
            for job in chain(self.offer, *released):
                self._enqueue(job)
            if len(self._known) != len(self._ready):
                for job in self._ready - self._known:
                    self._enqueue(job)
                self._known = {*self._ready}
            self.offer = [
                heappop(jobs)[-1]
                for name, jobs in self._heaps.items()
                for _ in range(min(len(jobs), cores, workers if name == FOR_WORKERS else cores))
            ]
            if self._ready.issuperset(self.offer):  # else a checkpoint has replaced some
                return self.offer

    def _enqueue(self, job: Any) -> None:
        """Put a job on its heap, hold it back if it waits, or forget it if it has started."""
        if job not in self._ready:
            self._known.discard(job)
        elif unfinished := [other for other in self._waits_for(job) if not self._is_done(other)]:
            self._held[unfinished[0]].append(job)
        else:
            needs_worker = not job.is_group() and "workers" in job.rule.resources
            heap = self._heaps[FOR_WORKERS if needs_worker else job.name]
            heappush(heap, (-job.priority, job.jobid, id(job), job))


def remove_default_limit(workflow: Any) -> None:
    """Remove Snakemake's limit of 100 jobs a second, unless the user has asked for a limit."""
    limiter = workflow.scheduler.job_rate_limiter
    typed = any(argument.startswith("--max-jobs-per") for argument in sys.argv)
    if limiter and not typed and (limiter.max_jobs, limiter.timespan) == SNAKEMAKES_LIMIT:
        workflow.scheduler.job_rate_limiter = None


def offer_few_jobs(workflow: Any, waits_for: WaitsFor) -> None:
    """Make the scheduler choose among the first jobs of a `Queue`, and not among all of them."""
    scheduler, cores, ready = workflow.scheduler, workflow.cores, workflow.dag.ready_jobs
    if not all(isinstance(jobs, list) for jobs in (scheduler.open_jobs, scheduler.remaining_jobs)):
        raise TypeError("this scheduler does not keep its jobs in lists")
    base: Any = type(scheduler)
    # Only a job that is ready or running holds up another, so the wait always ends.
    queue = Queue(ready, waits_for, lambda job: job not in ready and job not in scheduler.running)

    class SchedulerWithQueue(base):  # type: ignore[misc]
        @property
        def open_jobs(self) -> list[Any]:
            """The jobs that may start now. If the queue fails, Snakemake's own way takes over."""
            with optional():
                if workflow.dag.ready_jobs is not ready:
                    raise TypeError("Snakemake has replaced its set of ready jobs")
                free = self.resources
                workers = free.get("workers", cores)
                if not self.running:  # Snakemake must see, and report, a job that can never start
                    workers = max(workers, 1)
                return queue.most_urgent(min(free["_cores"], cores), workers)
            self.__class__ = base
            return self.open_jobs

        @property
        def remaining_jobs(self) -> list[Any]:
            """The unfinished jobs, which Snakemake reads to prefer any that frees a file."""
            return queue.offer or base.remaining_jobs.fget(self)

    scheduler.__class__ = SchedulerWithQueue
