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
    notices.own_copies(Config())
    with optional():
        scheduler.schedule = _adapted(scheduler.workflow)(scheduler.schedule)


@contextmanager
def _adapted(workflow: Any) -> Iterator[None]:
    """Its job for the PDF fails if LaTeX does, so that job goes last, and the old PDF is kept."""
    with ExitStack() as undo:
        texts = []
        with optional():
            for job in workflow.dag.needrun_jobs():
                if job.name in ("page", "readme"):
                    texts.append(job)
                elif job.name == "article_pdf":
                    pdf = Path(job.output[0])
                    undo.callback(_put_back, workflow, job, pdf.read_bytes(), pdf.stat().st_mtime)
        adapting.adapt(workflow, lambda job: texts if job.name == "article_pdf" else (), undo)
        yield


def _put_back(workflow: Any, job: Any, content: bytes, date: float) -> None:
    """With its old date and no metadata of the failed job, so that the next call tries again."""
    if not (pdf := Path(job.output[0])).exists():
        with atomically(pdf) as scratch:
            scratch.write_bytes(content)
            os.utime(scratch, (date, date))
        with optional():
            workflow.persistence.cleanup(job)
        LOG.warning(f"{pdf} is kept, but it is old.")
