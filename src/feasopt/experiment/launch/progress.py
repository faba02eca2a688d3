"""One line of progress on the console, in place of Snakemake's ten lines per job."""

import logging
import sys
import time
from typing import Any

from feasopt.experiment.launch.forecast import Forecast
from feasopt.experiment.launch.insides import optional

_PER_JOB = {"job_info", "job_started", "job_finished", "group_info", "run_info", "resources_info"}
_CHATTER = ("Select jobs to execute", "Execute ", "Write-protecting", "Touching output")


def describe(done: int, total: int, elapsed: float, left: float | None) -> str:
    def clock(seconds: float) -> str:
        return f"{int(seconds) // 60}:{int(seconds) % 60:02}"

    line = f"{done:,} of {total:,} jobs ({100 * done // total} %), {clock(elapsed)} elapsed"
    return line if left is None or done == total else f"{line}, about {clock(left)} left"


class Compact(logging.Filter):
    """A filter for the console's handler only, so the log file keeps the detail."""

    def __init__(self, forecast: Forecast | None) -> None:
        super().__init__()
        self._forecast = forecast
        self._started = self._shown = time.monotonic()

    def filter(self, record: Any) -> bool:
        """What it cannot read, it shows as Snakemake wrote it."""
        with optional():
            return self._is_shown(str(getattr(record, "event", "")), record)
        return True

    def _is_shown(self, event: str, record: Any) -> bool:
        if self._forecast and event == "job_finished":
            self._forecast.finish(record.job_id)
        if event == "progress":
            self._show(record.done, record.total)
            return False
        if event == "job_info" and getattr(record, "rule_msg", None):  # a rule's own `message:`
            return True
        return event not in _PER_JOB and not str(record.msg).startswith(_CHATTER)

    def _show(self, done: int, total: int) -> None:
        now, live = time.monotonic(), sys.stderr.isatty()
        if done == total or now - self._shown >= (0.5 if live else 30):
            elapsed = now - self._started
            left = self._forecast.seconds_left(total - done, elapsed) if self._forecast else None
            self._shown, line = now, describe(done, total, elapsed, left)
            end = "\r" if live and done < total else "\n"
            print(line + "\033[K" * live, end=end, file=sys.stderr, flush=True)


def make_compact(logger: logging.Logger, forecast: Forecast | None = None) -> None:
    if logger.isEnabledFor(logging.DEBUG):  # --verbose asks for everything
        return
    for handler in logger.handlers:
        is_file = isinstance(handler, logging.FileHandler)
        if isinstance(handler, logging.StreamHandler) and not is_file:
            handler.addFilter(Compact(forecast))
