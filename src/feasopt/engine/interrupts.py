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
    def stop(self, error: BaseException) -> None: ...


_runs: WeakValueDictionary[int, Stoppable] = WeakValueDictionary()
_closed = threading.Event()


def enrol(run: Stoppable) -> None:
    """Put a run within reach of `stop_all_runs`."""
    _runs[id(run)] = run
    if _closed.is_set():
        raise KeyboardInterrupt


def stop_all_runs(*, and_later_ones: bool = False) -> None:
    """Make every run in this process raise `KeyboardInterrupt`, whichever thread it is on."""
    if and_later_ones:
        _closed.set()
    for reference in _runs.valuerefs():
        if (run := reference()) is not None:
            run.stop(KeyboardInterrupt())


def allow_runs() -> None:
    """End the effect of `and_later_ones`."""
    _closed.clear()


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def in_worker_thread(run: Stoppable, call: Callable[[], T]) -> T:
    """Python handles signals on the main thread only, so keep that one free."""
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
    """Keep a Ctrl-C that lands in a callback, outside its `try`, from being dropped by C."""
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
