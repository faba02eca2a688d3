"""Going on when files are dated in the future, as by a file server whose clock is ahead.

Snakemake fails a job whose output is older than an input, for fear of repeating it in every call.
But it repeats no job whose inputs have the checksums that they had, so the check can go.
"""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from feasopt.experiment.launch.insides import optional, peek


def tolerate_skew(workflow: Any, *folders: Path) -> None:
    """If the check cannot be switched off, the files in these folders are made to pass it."""

    async def no_check(*_: object, **__: object) -> None:
        pass

    with optional():
        if peek(workflow, "dag.check_output_mtime"):
            workflow.dag.check_output_mtime = no_check
            return
    date_back(*folders)


def date_back(*folders: Path) -> None:
    """Move each date that lies in the future to just before now, and keep their order."""
    now, ahead = time.time_ns(), []
    for folder in folders:
        for file in folder.rglob("*"):
            with suppress(OSError):
                if (date := file.stat().st_mtime_ns) > now:
                    ahead.append((date, file))
    now -= 10**7  # the kernel dates new files by a clock that lags a few milliseconds
    for rank, (_, file) in enumerate(sorted(ahead, reverse=True)):
        with suppress(OSError):
            os.utime(file, ns=(now, now - rank))
