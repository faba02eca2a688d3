"""Compare what people wait for at HEAD with the same at another commit.

Each row runs in a fresh clone of each commit, so numba's cache starts empty, and uses the packages
of this Python. Run nothing else meanwhile.

cold        the default target on all cores, as `make` runs it after installing
one-table   CHDE's Table 2 alone, cold; measured at HEAD only, as a share of its cold row
papers      the same for the target `papers`
optimisers  core seconds of the four costliest algorithms: one seed per batch, scaled
floor       the default target at 200 evaluations a run, with --cores 16
tests       the test suite, once the optimisers are compiled
first-call  starting Python and a first `minimize` on a plain function
"""

import argparse
import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from process_tree import Usage, measure
from two_sample import print_comparison

HERE, BIN = Path(__file__).resolve().parent, Path(sys.executable).parent
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
PARTS = {"one-table": "tables/chde_table2.tex", "papers": "papers"}  # of the default target
ROWS = ("cold", *PARTS, "optimisers", "floor", "tests", "first-call")
COSTLY = ["hm", "aschea", "es_plus_corr", "es_comma_corr"]
FIRST_CALL = """
from feasopt import Problem, minimize
minimize(Problem(lambda x: x @ x, [(-1, 1)] * 2, lambda x: 0.5 - x[0]), max_evaluations=1000)
"""


def git(*arguments, folder=HERE):
    return subprocess.check_output(["git", *arguments], cwd=folder, text=True).strip()


class Clone:
    def __init__(self, commit, folder):
        self.folder = folder
        shutil.rmtree(folder, ignore_errors=True)
        git("clone", "--quiet", "--no-checkout", git("rev-parse", "--show-toplevel"), folder)
        git("checkout", "--quiet", "--detach", commit, folder=folder)
        compileall.compile_dir(folder / "src", quiet=1)  # as installing does
        self.log = folder.with_suffix(".log")

    def run(self, *command):
        environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
        environment["PYTHONPATH"] = str(self.folder / "src")
        environment["PATH"] = f"{BIN}{os.pathsep}{environment['PATH']}"
        return measure(command, self.folder, environment, self.log)

    def snakemake(self, cores, config, *targets):
        settings = ["--config", *config] if config else []
        return self.run(BIN / "snakemake", *targets, "--cores", str(cores), *settings)

    def with_shares(self, code):
        start = f"import json, sys; sys.path.append({str(HERE)!r}); import shares"
        return self.run(sys.executable, "-c", f"{start}\n{code}")


def measured(row, clone, config):
    """The usage for the row, and for each of its parts."""
    if row == "cold":
        return {row: clone.snakemake(CORES, config)}
    if row in PARTS:
        return {row: clone.snakemake(CORES, config, PARTS[row])}
    if row == "floor":
        return {row: clone.snakemake(16, ["max_evaluations=200", *config])}
    if row == "first-call":
        return {row: clone.run(sys.executable, "-c", FIRST_CALL)}
    if row == "tests":
        clone.with_shares("for batch in shares.batches(): shares.warm_up(batch)")
        return {row: clone.run(sys.executable, "-m", "pytest", "--numprocesses", "auto")}
    peak = clone.with_shares(f"print(json.dumps(shares.core_seconds({COSTLY})))").megabytes
    parts = json.loads(clone.log.read_text().splitlines()[-1])
    figures = {row: sum(parts.values())} | {f"{row}: `{name}`": parts[name] for name in COSTLY}
    return {name: Usage(seconds, seconds, peak) for name, seconds in figures.items()}


def print_ratios(before, now):
    print("| | seconds before | now | ratio | core seconds before | now | peak MB before | now |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for row in (row for row in now if row in before):
        old, new = before[row], now[row]
        times = f"{old.seconds:.1f} | {new.seconds:.1f} | {new.seconds / old.seconds:.2f}"
        others = old.core_seconds, new.core_seconds, old.megabytes, new.megabytes
        print(f"| {row} | {times} | {' | '.join(f'{figure:.0f}' for figure in others)} |")


def print_parts(now):
    for row in (row for row in PARTS if row in now):
        part = now[row]
        share = f", {part.seconds / now['cold'].seconds:.3f} of cold" if "cold" in now else ""
        print(f"\n{row}: {part.seconds:.1f} s{share}, {part.megabytes:.0f} MB")


def print_scaling(commit, cold, floor):
    """By Amdahl's law: seconds = serial + (core seconds − serial) / cores.

    The serial part is solved for on the floor, because in the cold run the optimisers fill the
    cores that it leaves idle.
    """
    cores = min(CORES, 16)
    serial = (cores * floor.seconds - floor.core_seconds) / (cores - 1)
    serial = min(serial, floor.seconds)
    least = serial + (cold.core_seconds - serial) / 16
    most = floor.seconds + max(cold.core_seconds - floor.core_seconds, 0) / 16
    print(
        f"{commit}: {serial:.0f} of {cold.core_seconds:.0f} core seconds are serial "
        f"({serial / cold.core_seconds:.1%}). Predicted for 16 cores like these {CORES}: "
        f"{least:.0f} s if all else spreads evenly, {most:.0f} s if the floor gets no quicker."
    )


def compare(commits, rows, work, config):
    """Figures are kept in `work`, so rows that were measured one at a time make one table."""
    file = work / "figures.json"
    figures = json.loads(file.read_text()) if file.exists() else {}
    for row in rows:
        for commit in commits[-1:] if row in PARTS else commits:
            print(f"measuring {row} at {commit}", file=sys.stderr)
            clone = Clone(commit, work / f"{row}-{commit}")
            figures.setdefault(commit, {}).update(measured(row, clone, config))
            file.write_text(json.dumps(figures))

    usages = [{row: Usage(*usage) for row, usage in figures[c].items()} for c in commits]
    print_ratios(*usages)
    print_parts(usages[-1])
    for commit, usage in zip(commits, usages, strict=True):
        if {"cold", "floor"} <= usage.keys() and CORES > 1:
            print()
            print_scaling(commit, usage["cold"], usage["floor"])
    runs = [work / f"cold-{commit}" / "results" / "runs.csv" for commit in commits]
    if all(map(Path.exists, runs)):
        print()
        print_comparison(*runs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("commit")
    parser.add_argument("rows", nargs="*", help="all, unless some are named")
    parser.add_argument("--now", default="HEAD", help="the commit to compare with it")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep clones and figures")
    parser.add_argument("--config", nargs="+", default=[], help="for Snakemake: KEY=VALUE ...")
    given = parser.parse_args()
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"no row is called {unknown.pop()}; choose from {', '.join(ROWS)}")
    try:
        commits = [git("rev-parse", "--short=7", f"{c}^0") for c in (given.commit, given.now)]
    except subprocess.CalledProcessError:
        parser.error(f"{given.commit} and {given.now} must be commits of this repository")
    with tempfile.TemporaryDirectory() as temporary:
        work = (given.keep or Path(temporary)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        compare(commits, given.rows or ROWS, work, given.config)
