"""Processes for the work that threads cannot share: compiling, and drawing figures.

They are not those of `multiprocessing`, which would import all of Snakemake again in each.
"""

import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import threading
import traceback
from typing import Any

from feasopt.checks import InputError


class Workers:
    """A process is started when a call finds none idle, and is kept for the next call."""

    def __init__(self) -> None:
        self._idle: list[Any] = []
        self._busy: list[Any] = []
        self._lock = threading.RLock()

    def call(self, function: str, *arguments: object) -> None:
        """Run the function named `module:name` in another process, and wait for it."""
        with self._lock:
            worker = self._idle.pop() if self._idle else _start()
            self._busy.append(worker)
        try:
            pickle.dump((function, arguments), worker.stdin)
            worker.stdin.flush()
            error = pickle.load(worker.stdout)
        except (EOFError, BrokenPipeError):
            raise RuntimeError(
                f"the process for {function} ended with status {worker.wait()}"
            ) from None
        finally:
            with self._lock:
                self._busy.remove(worker)
        self._idle.append(worker)
        if error:
            raise error

    def close(self, busy_too: bool = False) -> None:
        """End the idle processes, which frees their memory."""
        with self._lock:
            while self._idle:
                with self._idle.pop() as worker:
                    worker.kill()
            for worker in self._busy * busy_too:
                worker.kill()


def _start() -> Any:
    command = [sys.executable, "-P", "-m", __name__]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0)


def _outcome(function: str, arguments: tuple[object, ...]) -> Exception | None:
    try:
        pkgutil.resolve_name(function)(*arguments)
    except InputError as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())
    return None


def _serve() -> None:
    """Until the parent closes the pipe or dies."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # what a function prints is no reply
    while sys.stdin.buffer.peek():  # type: ignore[attr-defined]
        pickle.dump(_outcome(*pickle.load(sys.stdin.buffer)), replies)


if __name__ == "__main__":
    _serve()
