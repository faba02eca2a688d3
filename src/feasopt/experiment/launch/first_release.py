"""What `onstart` calls in a folder of the first release, whose rules have no `Launch`."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from feasopt.experiment.config import Config
from feasopt.experiment.launch import adapting, notices
from feasopt.experiment.launch.insides import LOG, optional
from feasopt.file_io import atomically


def streamline(scheduler: Any, cores: int) -> None:
    """Adapt the execution as `Launch` would. The released rules pass `cores`, which is unused."""
    notices.own_copies(Config())
    with optional():
        scheduler.schedule = _adapted(scheduler.workflow)(scheduler.schedule)


@contextmanager
def _adapted(workflow: Any) -> Iterator[None]:
    """Adapt Snakemake while it schedules, and protect the old PDF.

    In such a folder, a LaTeX that fails ends the workflow and deletes the PDF. So that job waits
    for the web page and the README, and the old PDF is put back afterwards.
    """
    with ExitStack() as undo:
        before_pdf = []
        with optional():
            for job in workflow.dag.needrun_jobs():
                if job.name in ("page", "readme"):
                    before_pdf.append(job)
                elif job.name == "article_pdf" and (pdf := Path(job.output[0])).exists():
                    undo.callback(_put_back, workflow, job, pdf.read_bytes(), pdf.stat().st_mtime)
        adapting.adapt(workflow, lambda job: before_pdf if job.name == "article_pdf" else (), undo)
        yield


def _put_back(workflow: Any, job: Any, content: bytes, date: float) -> None:
    """Restore a deleted PDF with its old date, so that the next call tries again to build it."""
    if not (pdf := Path(job.output[0])).exists():
        with atomically(pdf) as scratch:
            scratch.write_bytes(content)
            os.utime(scratch, (date, date))
        with optional():
            workflow.persistence.cleanup(job)
        LOG.warning(f"{pdf} is kept, but it is old.")
