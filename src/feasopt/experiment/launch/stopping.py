"""Ending jobs early. Snakemake cannot, because they are threads of its own process."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from feasopt.checks import InputError
from feasopt.engine.interrupts import on_main_thread, stop_all_runs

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


def stop_on_ctrl_c(clean_up: Callable[[], None]) -> None:
    """Runs stop at their next evaluation. If other work outlasts the grace, the process exits.

    That loses nothing, since every file is written atomically.
    """
    previous = signal.getsignal(signal.SIGINT)
    if not callable(previous) or not on_main_thread():
        return

    def give_up() -> None:
        try:
            clean_up()
            print("Stopped. The finished runs are kept.", file=sys.stderr, flush=True)
        finally:
            os._exit(128 + signal.SIGINT)

    def on_interrupt(number: int, frame: FrameType | None) -> None:
        _interrupted.set()
        stop_all_runs(and_later_ones=True)
        watchdog = threading.Timer(GRACE, give_up)
        watchdog.daemon = True
        watchdog.start()
        previous(number, frame)

    signal.signal(signal.SIGINT, on_interrupt)
