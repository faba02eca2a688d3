"""What the workflow itself costs: per job, with nothing to do, and with ten times the seeds."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BIN = Path(sys.executable).parent


def snakemake(folder, *arguments):
    """Seconds and peak megabytes."""
    start = time.perf_counter()
    command = [BIN / "snakemake", "--cores", "2", *arguments]
    child = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"snakemake failed in {folder}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def measure(seeds):
    """Runs of 100 evaluations take next to no time, so this is all workflow and aggregation."""
    config = ["algorithms=chde,ses,sr", "max_evaluations=100", "rho_samples=1", f"seeds={seeds}"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BIN / "feasopt", "init", folder], check=True, stdout=subprocess.DEVNULL)
        seconds, memory = snakemake(folder, "results/runs.csv", "--config", *config)
        idle, _ = snakemake(folder, "results/runs.csv", "--config", *config)
        return len(list(Path(folder).glob("results/runs/*/*/*/*.json"))), seconds, memory, idle


if __name__ == "__main__":
    measure(1)  # fills the compile cache
    print("| seeds | jobs | seconds | ms per job | peak MB | nothing to do, seconds |")
    print("|--:|--:|--:|--:|--:|--:|")
    for seeds in (30, 300):
        jobs, seconds, memory, idle = measure(seeds)
        each = 1000 * seconds / jobs
        print(f"| {seeds} | {jobs:,} | {seconds:.1f} | {each:.1f} | {memory:.0f} | {idle:.1f} |")
