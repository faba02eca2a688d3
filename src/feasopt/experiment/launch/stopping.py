"""Ending jobs early on a signal. Snakemake cannot, because they are threads of its own process."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import Any

from feasopt.engine import interrupts
from feasopt.engine.interrupts import raise_if_stopped
from feasopt.experiment.launch.insides import LOG, optional, peek

__all__ = ["on_signals", "raise_if_stopped"]

GRACE_SECONDS = 1.0  # for the jobs to end by themselves after a signal


def _children() -> set[Any]:
    with optional():
        import psutil  # type: ignore[import-untyped]  # Snakemake requires it

        return set(psutil.Process().children())
    return set()


def _end_children(spared: set[Any]) -> None:
    """End LaTeX, shell commands and the like, which a signal sent to this process alone misses."""
    with optional():
        import psutil

        for child in _children() - spared:
            family = [child]
            with suppress(psutil.Error):  # it has ended meanwhile
                family += child.children(recursive=True)
            for process in family:
                with suppress(psutil.Error):
                    process.terminate()


def _unlock_and_exit(workflow: Any, number: int, spared: set[Any]) -> None:
    """End this process without waiting for its jobs, with the status of the signal `number`."""
    advice = " Run `snakemake --unlock` before the next call."
    try:
        _end_children(spared)
        with optional():
            workflow.persistence.unlock()
            advice = ""
        LOG.warning(f"Stopped. The finished runs are kept.{advice}")
    finally:
        os._exit(128 + number)


@contextmanager
def on_signals(workflow: Any) -> Iterator[None]:
    """Within this block, Ctrl-C, SIGTERM and SIGHUP end the workers and the other runs at once.

    If other work outlasts `GRACE_SECONDS`, the `snakemake` command exits. That loses nothing, since
    every file is written atomically. There is no such deadline in a program that calls Snakemake's
    API, or on a cluster, where Snakemake must first cancel what it has submitted.
    """
    is_command, spared = "snakemake" in Path(sys.argv[0]).parts[-2:], _children()

    def stop(number: int, _: FrameType | None) -> None:
        if number != signal.SIGINT and not interrupts.are_runs_allowed():
            return  # `timeout` sends two, and the second must not break into the cleaning up
        interrupts.stop_all_runs(and_later_ones=True)
        _end_children(spared)
        if is_command and not peek(workflow, "non_local_exec", False):
            watchdog = threading.Timer(GRACE_SECONDS, _unlock_and_exit, [workflow, number, spared])
            watchdog.daemon = True
            watchdog.start()
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    with ExitStack() as undo:
        undo.callback(interrupts.allow_runs)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if interrupts.on_main_thread() and (previous := signal.getsignal(number)) is not None:
                undo.callback(signal.signal, number, previous)
                if previous != signal.SIG_IGN:
                    signal.signal(number, stop)
        yield
