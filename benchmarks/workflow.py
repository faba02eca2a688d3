"""What the workflow itself costs: per job, with nothing to do, and with ten times the seeds.

`workflow.py patches [KEY=VALUE ...]` times the cold default target, or that config's, with
`--cores 16` and each change to Snakemake's scheduler replaced by the nearest public flag.
"""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from process_tree import measure

BIN = Path(sys.executable).parent
NO_QUEUE = "import feasopt.experiment.launch.scheduling as s; s.offer_few_jobs = lambda *_: None"
VARIANTS = {  # the end of the Snakefile, and the flags
    "both changes": ("", []),
    "a high rate limit, not none": ("", ["--max-jobs-per-timespan", "100000/1s"]),
    "Snakemake's own rate limit": ("", ["--max-jobs-per-timespan", "100/1s"]),
    "subsampling, not the queue": (NO_QUEUE, ["--scheduler-subsample", "16"]),
}


@contextmanager
def new_folder():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BIN / "feasopt", "init", folder], check=True, stdout=subprocess.DEVNULL)
        yield Path(folder)


def snakemake(folder, *arguments, cores="all", **variables):
    command = [BIN / "snakemake", "--cores", cores, *arguments]
    return measure(command, folder, os.environ | variables, folder / "log")


def per_job(seeds):
    """Runs of 100 evaluations take next to no time, so this is all workflow and aggregation."""
    config = ["algorithms=chde,ses,sr", "max_evaluations=100", "rho_samples=1", f"seeds={seeds}"]
    with new_folder() as folder:
        busy, idle = (snakemake(folder, "results/runs.csv", "--config", *config) for _ in range(2))
        jobs = len(list(folder.glob("results/runs/*/*/*/*.json")))
    times = f"{busy.seconds:.1f} | {1000 * busy.seconds / jobs:.1f}"
    return f"| {seeds} | {jobs:,} | {times} | {busy.megabytes:.0f} | {idle.seconds:.1f} |"


def print_patches(config):
    print("| with | seconds | core seconds |\n|---|--:|--:|")
    for name, (ending, flags) in VARIANTS.items():
        with new_folder() as folder:
            (folder / "Snakefile").write_text((folder / "Snakefile").read_text() + ending)
            settings = ["--config", *config] if config else []
            cache = str(folder / "cache")
            usage = snakemake(folder, *flags, *settings, cores="16", NUMBA_CACHE_DIR=cache)
        print(f"| {name} | {usage.seconds:.0f} | {usage.core_seconds:.0f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["patches"]:
        print_patches(sys.argv[2:])
    else:
        per_job(1)  # fills the compile cache
        print("| seeds | jobs | seconds | ms per job | peak MB | nothing to do, seconds |")
        print("|--:|--:|--:|--:|--:|--:|", per_job(30), per_job(300), sep="\n")
