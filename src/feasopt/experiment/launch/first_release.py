"""What `onstart` calls in a folder of the first release, whose rules have no `Launch`."""

import os
import sys
from pathlib import Path
from typing import Any

from feasopt.experiment.launch.adapting import adapt
from feasopt.experiment.launch.insides import optional, peek
from feasopt.file_io import atomically


def streamline(scheduler: Any, cores: int) -> None:
    """Its job for the PDF fails if LaTeX does, so that job goes last, and the old PDF is kept."""
    workflow, texts = peek(scheduler, "workflow"), []
    with optional():
        for job in workflow.dag.needrun_jobs():
            if job.name in ("page", "readme"):
                texts.append(job)
            elif job.name == "article_pdf":
                _put_back_if_lost(scheduler, job)
    adapt(workflow, Path("results"), lambda job: texts if job.name == "article_pdf" else ())


def _put_back_if_lost(scheduler: Any, job: Any) -> None:
    """With its old date and no metadata of the failed job, so that the next call tries again."""
    pdf = Path(job.output[0])
    schedule, content, date = scheduler.schedule, pdf.read_bytes(), pdf.stat().st_mtime

    def guarded() -> Any:
        try:
            return schedule()
        finally:
            if not pdf.exists():
                with atomically(pdf) as scratch:
                    scratch.write_bytes(content)
                    os.utime(scratch, (date, date))
                with optional():
                    scheduler.workflow.persistence.cleanup(job)
                print(f"{pdf} is kept, but it is old.", file=sys.stderr)

    scheduler.schedule = guarded
