"""Letting Ctrl-C end a run, although compiled code takes no notice of signals."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from types import FrameType
from typing import Protocol, TypeVar
from weakref import WeakValueDictionary

from feasopt.engine import pointers

T = TypeVar("T")


class Stoppable(Protocol):
    """A run or a worker process, which any thread can tell to end with an error."""

    def stop(self, error: BaseException) -> None: ...


_runs: WeakValueDictionary[int, Stoppable] = WeakValueDictionary()
_closed = threading.Event()  # set while no run may start
_main_thread_may_block = threading.Event()


def enrol(run: Stoppable) -> None:
    """Put a run, or a worker process, within reach of `stop_all_runs`."""
    _runs[id(run)] = run
    raise_if_stopped()


def raise_if_stopped() -> None:
    """Raise `KeyboardInterrupt` if all runs have been stopped, the later ones included."""
    if _closed.is_set():
        raise KeyboardInterrupt


def stop_all_runs(*, and_later_ones: bool = False) -> None:
    """Make every run in this process raise `KeyboardInterrupt`, whichever thread it is on."""
    if and_later_ones:
        _closed.set()
    for reference in _runs.valuerefs():
        if (run := reference()) is not None:
            run.stop(KeyboardInterrupt())


def are_runs_allowed() -> bool:
    return not _closed.is_set()


def allow_runs() -> None:
    """Let runs start again after `stop_all_runs(and_later_ones=True)`."""
    _closed.clear()


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def keep_runs_on_main_thread() -> None:
    """Declare that this process gets no Ctrl-C, so that compiled runs need no second thread.

    A second thread would have random number generators of its own in numba, which nobody seeded.
    """
    _main_thread_may_block.set()


def must_keep_thread_free() -> bool:
    """Whether this thread has signals to handle, which Python does on the main thread only."""
    return on_main_thread() and not _main_thread_may_block.is_set()


def in_second_thread(run: Stoppable, call: Callable[[], T]) -> T:
    """Make the call in another thread, and stop the run if this one is interrupted meanwhile."""
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(call)
            while wait([future], timeout=0.1).not_done:
                pass
        except BaseException as error:
            run.stop(error)
            raise
    return future.result()


def guarding_callbacks(run: Stoppable, call: Callable[[], T]) -> T:
    """Make the call, and stop the run on a Ctrl-C that arrives while C is calling Python.

    C drops an exception that a callback lets out, so that Ctrl-C would otherwise be lost.
    """
    previous = signal.getsignal(signal.SIGINT)
    if not callable(previous) or not on_main_thread():
        return call()

    def on_interrupt(number: int, frame: FrameType | None) -> None:
        try:
            previous(number, frame)
        except BaseException as error:
            run.stop(error)
            if frame is None or frame.f_code.co_filename != pointers.__file__:
                raise

    signal.signal(signal.SIGINT, on_interrupt)
    try:
        return call()
    finally:
        signal.signal(signal.SIGINT, previous)
