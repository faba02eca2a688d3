"""Ending jobs early. Snakemake cannot, because they are threads of its own process."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

from feasopt.engine.interrupts import on_main_thread, stop_all_runs
from feasopt.experiment.launch.insides import optional, peek
from feasopt.input_errors import InputError

GRACE = 1.0  # seconds
_interrupted = threading.Event()


@contextmanager
def exit_as_failure(job: str) -> Iterator[None]:
    """Snakemake would wait for ever for a thread in which a user's function has exited."""
    try:
        yield
    except SystemExit as error:
        raise InputError(f"{job}: a function called sys.exit({error.code!r})") from error
    except KeyboardInterrupt as error:
        if on_main_thread() or _interrupted.is_set():
            raise
        raise InputError(f"{job}: a function raised KeyboardInterrupt") from error


def raise_if_stopped() -> None:
    """For a job whose process has ended: if a signal is the cause, that is no error to report."""
    if _interrupted.is_set():
        raise KeyboardInterrupt


def _end_other_processes() -> None:
    """Workers, LaTeX and shell commands. A signal sent to this process alone misses them."""
    with optional():
        import psutil  # type: ignore[import-untyped]  # Snakemake requires it

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.terminate()


def _give_up(workflow: Any, number: int) -> None:
    advice = " Run `snakemake --unlock` before the next call."
    try:
        _end_other_processes()
        with optional():
            workflow.persistence.unlock()
            advice = ""
        print(f"Stopped. The finished runs are kept.{advice}", file=sys.stderr, flush=True)
    finally:
        os._exit(128 + number)


def stop_on(workflow: Any, *signals: signal.Signals) -> None:
    """Runs stop at their next evaluation. If other work outlasts the grace, the process exits.

    That loses nothing, since every file is written atomically. On a cluster there is no such
    deadline, for Snakemake must first cancel what it has submitted.
    """

    def stop(number: int, _: FrameType | None) -> None:
        if number == signal.SIGTERM and _interrupted.is_set():
            return  # `timeout` sends two, and the second must not break into the cleaning up
        _interrupted.set()
        stop_all_runs(and_later_ones=True)
        _end_other_processes()
        if not peek(workflow, "non_local_exec", False):
            watchdog = threading.Timer(GRACE, _give_up, [workflow, number])
            watchdog.daemon = True
            watchdog.start()
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    for number in signals:
        if on_main_thread() and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
