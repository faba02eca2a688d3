"""Processes for the work that threads cannot share: compiling, and drawing figures.

They are not those of `multiprocessing`, which would import all of Snakemake again in each.
"""

import gc
import logging
import os
import pickle
import pkgutil
import subprocess
import sys
import threading
import traceback
from queue import SimpleQueue
from typing import Any

from feasopt.experiment.launch.insides import LOG
from feasopt.experiment.launch.stopping import raise_if_stopped
from feasopt.input_errors import InputError


class Workers:
    """A process is started when a call finds none idle, and is kept for the next call."""

    def __init__(self) -> None:
        self._idle: list[Any] = []
        self._lock = threading.Lock()

    def call(self, function: str, *arguments: object) -> None:
        """Run the function named `module:name` in another process, and wait for it."""
        with self._lock:
            worker = self._idle.pop() if self._idle else _start()
        try:
            pickle.dump((function, arguments), worker.stdin)
            worker.stdin.flush()
            while isinstance(reply := pickle.load(worker.stdout), logging.LogRecord):
                LOG.handle(reply)
        except (EOFError, BrokenPipeError):
            status = worker.wait()
            raise_if_stopped()
            raise RuntimeError(f"the process for {function} ended with status {status}") from None
        self._idle.append(worker)
        if reply:
            raise reply

    def close(self) -> None:
        """End the idle processes, which frees their memory."""
        with self._lock:
            while self._idle:
                with self._idle.pop() as worker:
                    worker.kill()


def _start() -> Any:
    """In a process group of its own, so that Ctrl-C reaches Snakemake alone."""
    command = [sys.executable, "-P", "-m", __name__]
    env = {"OPENBLAS_NUM_THREADS": "1", **os.environ}  # a job has one core
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=env, process_group=0)


def _outcome(function: str, arguments: tuple[object, ...]) -> Exception | None:
    try:
        pkgutil.resolve_name(function)(*arguments)
    except InputError as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())
    return None


def _listen(calls: SimpleQueue[Any]) -> None:
    """The pipe closes when the parent ends, however it ends. This process then ends at once."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # what a function prints is no reply

    def pass_on(record: logging.LogRecord) -> bool:
        pickle.dump(record, replies)
        return False

    LOG.addFilter(pass_on)
    gc.set_threshold(20_000)  # compiling and importing make many objects that live long
    calls: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=[calls], daemon=True).start()
    while True:
        pickle.dump(_outcome(*calls.get()), replies)


if __name__ == "__main__":
    _serve()
