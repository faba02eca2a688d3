"""The project's one pool of processes, for all the work that Snakemake's threads cannot share.

That is users' own code, compiling, drawing figures, and the field benchmark.

No library's pool does what these need. Those built on `multiprocessing` either fork a process that
has threads, or run the calling program again in each worker. loky does neither, but a crash there
fails every job in the pool, and its workers outlive a parent that is killed.
"""

import atexit
import gc
import logging
import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any

from feasopt.engine import interrupts
from feasopt.input_errors import InputError

LOG = logging.getLogger("snakemake.logging")  # what is said here obeys Snakemake's --quiet

SPARE_WORKERS = 2  # so many idle ones keep their users' files loaded while others are started
SECONDS_TO_EXIT = 5  # for a user's code to close its files and connections

THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# A shell that ends its process group soon after its input has closed, as when our process is
# killed. No thread of the worker could do so while compiled code holds the GIL.
GUARD = "trap '' TERM; read _; sleep 1; kill -s KILL 0"

Function = Callable[..., Any] | str  # a function of a module, or its name as `module:name`


def _environment() -> dict[str, str]:
    """Return a worker's environment, in which whatever the user has set wins.

    A job has one core unless `OMP_NUM_THREADS` gives it more, and the order of a set of strings
    must be the same in every worker.
    """
    threads = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0] or "1"
    return dict.fromkeys(THREAD_VARIABLES, threads) | {"PYTHONHASHSEED": "0"} | os.environ


class WorkerDied(RuntimeError):
    """A worker ended during a call. `how` completes the sentence "The process ..."."""

    def __init__(self, function: Function, status: int) -> None:
        self.how = f"ended with status {status}"
        with suppress(ValueError):  # a signal gives its number as a negative status
            self.how = f"was killed by {signal.Signals(-status).name}"
        super().__init__(f"the process for {getattr(function, '__name__', function)} {self.how}")


class Worker:
    """A process that answers one call at a time.

    It leads a process group of its own. So Ctrl-C reaches only its parent, and whatever programs
    it has started can be ended with it.
    """

    def __init__(self, user_files: tuple[object, ...]) -> None:
        self.user_files = user_files
        self._connection, other_end = Pipe()
        with other_end:
            script = f"from {__name__} import serve; serve({other_end.fileno()})"
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", script],
                stdin=subprocess.DEVNULL,
                pass_fds=[other_end.fileno()],
                env=_environment(),
                process_group=0,
            )
        self._guard = subprocess.Popen(
            GUARD,
            shell=True,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=self._process.pid,
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Function, arguments: tuple[object, ...]) -> tuple[Any, Any]:
        """Return the function's value and exception. If the call is cut short, end the worker."""
        try:
            interrupts.enrol(self)
            self._connection.send((function, arguments))
            while isinstance(reply := self._connection.recv(), logging.LogRecord):
                LOG.handle(reply)
        except (EOFError, ConnectionError):
            status = self.wait_for_exit()
            interrupts.raise_if_stopped()
            raise WorkerDied(function, status) from None
        except BaseException as error:
            self.stop(error)
            self.wait_for_exit()
            raise
        return reply

    def stop(self, error: BaseException) -> None:
        """End the process now. `interrupts.stop_all_runs` calls this, as it does on a run."""
        if self._process.returncode is None:
            self._signal_group(signal.SIGTERM)

    def ask_to_exit(self) -> None:
        """Have an idle worker exit. Only a user's code can have anything to tidy up first."""
        self._connection.close()
        if not self.user_files:
            self._process.kill()

    def wait_for_exit(self) -> int:
        """Return the exit status, and end any program that the worker has left running."""
        self._connection.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(SECONDS_TO_EXIT)
        self._signal_group(signal.SIGKILL if self.is_alive else signal.SIGTERM)
        with self._guard:
            self._guard.kill()
        return self._process.wait()

    def _signal_group(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):  # nothing of the group is left
            os.killpg(self._process.pid, number)


class Pool:
    """Starts a worker when a call finds none idle, and keeps it for later calls.

    It sets no limit of its own: as many workers are busy as Snakemake runs jobs that need one.
    """

    def __init__(self) -> None:
        self._idle: list[Worker] = []  # the one that has waited longest comes first
        self._lock = threading.Lock()

    def call(
        self, function: Function, *arguments: object, user_files: tuple[object, ...] = ()
    ) -> Any:
        """Return `function(*arguments)`, computed in a worker.

        A worker serves only calls with the same `user_files`, so nothing that a user's file does to
        its process can change the result of a job that does not use that file.
        """
        worker = self._take_idle(user_files) or self._start(user_files)
        value, error = worker.call(function, arguments)
        with self._lock:
            self._idle.append(worker)
        if error:
            raise error
        return value

    def release_own_workers(self) -> None:
        """End the idle workers that serve no user's file, which frees their memory."""
        self._end(lambda idle: [worker for worker in idle if not worker.user_files])

    def close(self) -> None:
        """End all the idle workers."""
        self._end(list)

    def _take_idle(self, user_files: tuple[object, ...]) -> Worker | None:
        self._end(lambda idle: [worker for worker in idle if not worker.is_alive])
        with self._lock:
            for worker in reversed(self._idle):
                if worker.user_files == user_files:
                    self._idle.remove(worker)
                    return worker
        return None

    def _start(self, user_files: tuple[object, ...]) -> Worker:
        worker = Worker(user_files)
        self._end(lambda idle: [each for each in idle if each.user_files][:-SPARE_WORKERS][:1])
        return worker

    def _end(self, choose: Callable[[list[Worker]], list[Worker]]) -> None:
        """End those that `choose` picks from the idle workers."""
        with self._lock:
            chosen = choose(self._idle)
            self._idle = [worker for worker in self._idle if worker not in chosen]
        for worker in chosen:
            worker.ask_to_exit()
        for worker in chosen:
            worker.wait_for_exit()


POOL = Pool()
atexit.register(POOL.close)


# The rest runs in the worker.


def serve(descriptor: int) -> None:
    """Answer the calls that come over this connection, until the parent closes it."""
    connection = Connection(descriptor)
    # The parent learns of a crash when the connection closes, so no child may hold it open.
    os.set_inheritable(descriptor, False)
    os.register_at_fork(after_in_child=connection.close)

    def log_in_parent(record: logging.LogRecord) -> bool:
        connection.send(record)
        return False

    LOG.addFilter(log_in_parent)
    gc.set_threshold(20_000)  # compiling and importing make many objects that live long
    gc.freeze()  # what is loaded by now need not be scanned again, not even at the exit
    interrupts.keep_runs_on_main_thread()
    with suppress(EOFError, ConnectionError):
        while True:
            reply = _answer(connection.recv_bytes())
            with suppress(OSError, ValueError):  # the console may be gone, or closed by user's code
                sys.stdout.flush()
            connection.send(reply)


def _answer(call: bytes) -> tuple[Any, Exception | None]:
    """Make a pickled call in the worker, and return its value or its error."""
    try:
        function, arguments = pickle.loads(call)
        return resolve(function)(*arguments), None
    except InputError as error:
        return None, InputError(str(error))
    except Exception:
        return None, RuntimeError(traceback.format_exc())


def resolve(function: Function) -> Callable[..., Any]:
    """Return the function itself, importing it if it is given by name."""
    return pkgutil.resolve_name(function) if isinstance(function, str) else function
