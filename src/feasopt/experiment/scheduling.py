"""Keeping Snakemake's cost per job constant, however many jobs wait.

This is the one place that reaches into Snakemake, for two things that no option offers:

- Under a rate limit, each scheduling round sets a timer for one more round, until the scheduler
  takes a whole core. The command line can raise that limit but not remove it.
- Each round, so each finished job, walks through every unfinished job: quadratic time in all.

If a later Snakemake names these parts differently, nothing is changed and it is only slower.
"""

from itertools import islice
from typing import Any


def streamline(scheduler: Any, cores: int) -> None:
    """For local execution only: a cluster needs its rate limit."""
    base: Any = type(scheduler)
    parts = (getattr(base, name, None) for name in ("open_jobs", "remaining_jobs"))
    if not all(isinstance(part, property) for part in parts):
        return

    class Streamlined(base):  # type: ignore[misc]
        @property
        def open_jobs(self) -> list[Any]:
            return list(islice(self.workflow.dag.ready_jobs, 2 * cores))

        @property
        def remaining_jobs(self) -> list[Any]:
            """While jobs are ready it serves only to weigh temporary files, and we have none."""
            return self.open_jobs or super().remaining_jobs

    scheduler.__class__ = Streamlined
    scheduler.job_rate_limiter = None
