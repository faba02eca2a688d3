"""The pool of processes."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from feasopt.experiment import workers
from feasopt.input_errors import InputError

pytestmark = pytest.mark.slow


@pytest.fixture
def pool():
    pool = workers.Pool()
    yield pool
    pool.close()


def has_ended(pid, patience=30):
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.01)
    return False


def test_a_workers_value_warning_and_failure_reach_the_caller(pool, caplog):
    assert pool.call(divmod, 7, 2) == (3, 1)
    pool.call("feasopt.experiment.workers:LOG.warning", "mind")
    assert caplog.messages == ["mind"]
    with pytest.raises(InputError, match="unknown problem 'g99'"):
        pool.call("feasopt.problems:get_problem", "g99")
    with pytest.raises(RuntimeError, match="ValueError: invalid literal"):
        pool.call(int, "x")
    with pytest.raises(workers.WorkerDied, match="ended with status 3"):
        pool.call(os._exit, 3)


def test_a_crash_fails_only_its_own_call(pool, tmp_path):
    go_on = tmp_path / "go_on"
    waiting = f"import os, time\nwhile not os.path.exists({str(go_on)!r}): time.sleep(0.01)"
    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(pool.call, exec, waiting, {})
        with pytest.raises(workers.WorkerDied, match="killed by SIGKILL"):
            pool.call(signal.raise_signal, signal.SIGKILL)
        go_on.touch()
    assert other.result() is None


def test_a_crash_is_seen_although_a_forked_child_lives_on_and_that_child_is_ended(pool, tmp_path):
    script = f"""import os, pathlib, time
if child := os.fork():
    pathlib.Path({str(tmp_path / "pid")!r}).write_text(str(child))
    os._exit(1)
time.sleep(600)"""
    with pytest.raises(workers.WorkerDied):
        pool.call(exec, script, {})
    assert has_ended(int((tmp_path / "pid").read_text()))


def test_a_worker_is_reused_for_the_same_files_only_and_few_are_left_idle(pool, monkeypatch):
    monkeypatch.setattr(workers, "SPARE_WORKERS", 1)
    a, again, b, c = (pool.call(os.getpid, user_files=(name,)) for name in "aabc")
    assert a == again and len({a, b, c}) == 3
    assert [psutil.pid_exists(pid) for pid in (a, b, c)] == [False, True, True]
    os.kill(c, signal.SIGKILL)
    assert has_ended(c) and pool.call(os.getpid, user_files=("c",)) != c


def test_a_users_worker_closes_its_files_before_it_exits(pool, tmp_path):
    script = f"import sys; sys.log = open({str(tmp_path / 'log')!r}, 'w'); sys.log.write('kept')"
    pool.call(exec, script, {}, user_files=("a",))
    pool.close()
    assert (tmp_path / "log").read_text() == "kept"


@pytest.mark.parametrize(("given", "threads"), [({}, 1), ({"OMP_NUM_THREADS": "2"}, 2)])
def test_blas_gets_one_thread_unless_omp_num_threads_is_set(pool, monkeypatch, given, threads):
    if psutil.cpu_count() < threads:
        pytest.skip("BLAS takes no more threads than there are cores")
    others = {key: value for key, value in os.environ.items() if "_THREADS" not in key}
    monkeypatch.setattr(os, "environ", others | given)
    assert {each["num_threads"] for each in pool.call("threadpoolctl:threadpool_info")} == {threads}


def test_a_worker_that_holds_the_gil_ends_when_its_parent_is_killed():
    work = "import ctypes, os; print(os.getpid(), flush=True); ctypes.PyDLL(None).sleep(600)"
    script = f"from feasopt.experiment.workers import POOL; POOL.call(exec, {work!r}, {{}})"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = int(parent.stdout.readline())
        parent.kill()
    assert has_ended(worker)
