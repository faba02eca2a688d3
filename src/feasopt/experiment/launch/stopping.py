"""Ending jobs early. Snakemake cannot, because they are threads of its own process."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

from feasopt.engine.interrupts import allow_runs, on_main_thread, stop_all_runs
from feasopt.experiment.launch.insides import LOG, optional, peek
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


def _children() -> set[Any]:
    with optional():
        import psutil  # type: ignore[import-untyped]  # Snakemake requires it

        return set(psutil.Process().children())
    return set()


def _end_children(spared: set[Any]) -> None:
    """Workers, LaTeX and shell commands. A signal sent to this process alone misses them."""
    for child in _children() - spared:
        with optional():
            for process in [child, *child.children(recursive=True)]:
                with optional():
                    process.terminate()


def _give_up(workflow: Any, number: int, spared: set[Any]) -> None:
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
    """Within this block, Ctrl-C and SIGTERM stop the runs at their next evaluation.

    If other work outlasts the grace, the `snakemake` command exits. That loses nothing, since every
    file is written atomically. There is no such deadline in a program that calls Snakemake's API,
    or on a cluster, where Snakemake must first cancel what it has submitted.
    """
    is_command, spared = "snakemake" in Path(sys.argv[0]).parts[-2:], _children()

    def stop(number: int, _: FrameType | None) -> None:
        if number == signal.SIGTERM and _interrupted.is_set():
            return  # `timeout` sends two, and the second must not break into the cleaning up
        _interrupted.set()
        stop_all_runs(and_later_ones=True)
        _end_children(spared)
        if is_command and not peek(workflow, "non_local_exec", False):
            watchdog = threading.Timer(GRACE, _give_up, [workflow, number, spared])
            watchdog.daemon = True
            watchdog.start()
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    with ExitStack() as undo:
        undo.callback(_interrupted.clear)
        undo.callback(allow_runs)
        for number in (signal.SIGINT, signal.SIGTERM):
            if on_main_thread() and (previous := signal.getsignal(number)) is not None:
                undo.callback(signal.signal, number, previous)
                if previous != signal.SIG_IGN:
                    signal.signal(number, stop)
        yield
