"""Time and memory of a command together with every process that it starts."""

import contextlib
import os
import subprocess
import sys
import time
from typing import NamedTuple

import psutil


class Usage(NamedTuple):
    seconds: float
    core_seconds: float
    megabytes: float


def measure(command, folder, environment, log, interval=1.0):
    """Memory is sampled, and on Linux counts a page that processes share only once."""
    start, before, spent, peak = time.perf_counter(), sum(os.times()[2:4]), {}, 0
    with log.open("w") as out:
        child = subprocess.Popen(command, cwd=folder, env=environment, stdout=out, stderr=out)
    root = psutil.Process(child.pid)
    while child.poll() is None:
        total = 0
        for process in _family(root):
            with contextlib.suppress(psutil.Error):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
                spent[process.pid] = sum(process.cpu_times()[:2])
        peak = max(peak, total)
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(interval)
    seconds = time.perf_counter() - start
    if child.returncode:
        print(log.read_text(errors="replace")[-2000:], file=sys.stderr)
        sys.exit(f"{' '.join(map(str, command))} failed in {folder}")
    # The system's count misses a process that nobody waited for; the samples miss brief ones.
    return Usage(seconds, max(sum(os.times()[2:4]) - before, sum(spent.values())), peak / 2**20)


def _family(root):
    try:
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []
