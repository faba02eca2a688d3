"""One line of progress on the console, in place of Snakemake's ten lines per job."""

import logging
import sys
import time
from typing import Any

from feasopt.experiment.launch.forecast import Forecast
from feasopt.experiment.launch.insides import optional

_PER_JOB = {"job_info", "job_started", "job_finished", "group_info", "run_info", "resources_info"}
_CHATTER = ("Select jobs to execute", "Execute ", "Write-protecting", "Touching output")
_ERASE_REST_OF_LINE = "\033[K"


def describe(done: int, total: int, elapsed: float, left: float | None) -> str:
    """Write the line of progress. The times are in seconds, and `left` is None if unknown."""

    def clock(seconds: float) -> str:
        return f"{int(seconds) // 60}:{int(seconds) % 60:02}"

    line = f"{done:,} of {total:,} jobs ({100 * done // total} %), {clock(elapsed)} elapsed"
    return line if left is None or done == total else f"{line}, about {clock(left)} left"


class Compact(logging.Filter):
    """Replaces the messages about single jobs by a line of progress, on the console only."""

    def __init__(self, forecast: Forecast | None) -> None:
        super().__init__()
        self._forecast = forecast
        self._started = self._shown = time.monotonic()

    def filter(self, record: Any) -> bool:
        """Whether to show a message. One that this filter cannot read is shown as it is."""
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
        """Print the line: twice a second over the last one on a terminal, else twice a minute."""
        now, on_terminal = time.monotonic(), sys.stderr.isatty()
        if done < total and now - self._shown < (0.5 if on_terminal else 30):
            return
        elapsed = now - self._started
        left = self._forecast.seconds_left(total - done, elapsed) if self._forecast else None
        self._shown, line = now, describe(done, total, elapsed, left)
        if on_terminal:
            line += _ERASE_REST_OF_LINE
        end = "\r" if on_terminal and done < total else "\n"
        print(line, end=end, file=sys.stderr, flush=True)


def make_compact(logger: logging.Logger, forecast: Forecast | None = None) -> None:
    """Give the logger's console handlers the `Compact` filter."""
    if logger.isEnabledFor(logging.DEBUG):  # --verbose asks for everything
        return
    for handler in logger.handlers:
        is_file = isinstance(handler, logging.FileHandler)
        if isinstance(handler, logging.StreamHandler) and not is_file:
            handler.addFilter(Compact(forecast))
