"""Solve the ordinary problems without a budget, with this checkout and with any other commits.

    python benchmarks/releases.py [COMMIT ...]

The exit status is 1 if a commit solves a run that the checkout does not, or if the checkout spends
its whole allowance on a convex problem.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from ordinary import ORDINARY

CHECKOUT, CAP = "checkout", 348_000


def outcome(case, seed):
    """Whether it is solved, and the evaluations spent; None if the call is refused."""
    from feasopt import minimize  # whichever the path of this process holds

    try:
        result = case.solve(minimize, seed=seed)
    except (TypeError, ValueError):
        return False, None
    return bool(result.success and case.is_right(result.fun)), result.nfev


def outcomes(commit, seeds):
    """For each problem a list with one per seed, from a process that imports that commit."""
    from against import HERE, Clone  # not in that process: it needs today's package

    with tempfile.TemporaryDirectory() as folder:
        root = HERE.parent if commit == CHECKOUT else Clone(commit, Path(folder, "clone")).folder
        command = [sys.executable, __file__, "--json", "--seeds", *map(str, seeds)]
        environment = {**os.environ, "PYTHONPATH": str(root / "src")}
        return json.loads(subprocess.check_output(command, env=environment))


def cell(runs):
    if not (spent := [count for _, count in runs if count]):
        return "refused"
    solved = f"{sum(solved for solved, _ in runs)} of {len(runs)}"
    return f"{solved}; {statistics.median(spent):,.0f}; {max(spent):,}"


def print_table(columns):
    print("Runs solved; median evaluations; most evaluations\n")
    print("| problem |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    for name in ORDINARY:
        print(f"| {name} |", " | ".join(cell(column[name]) for column in columns.values()), "|")
    totals = ([run for runs in column.values() for run in runs] for column in columns.values())
    print("| all |", " | ".join(map(cell, totals)), "|")


def faults(columns):
    for name, ours in columns[CHECKOUT].items():
        if ORDINARY[name].convex and any(count == CAP for _, count in ours):
            yield f"{name} is convex, and takes all {CAP:,} evaluations"
        for commit, column in columns.items():
            if any(old[0] and not new[0] for old, new in zip(column[name], ours, strict=True)):
                yield f"{name} is solved by {commit}, and not by the checkout"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="*")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--json", action="store_true", help="print the installed package's runs")
    arguments = parser.parse_args()
    if arguments.json:
        runs = {name: [outcome(ORDINARY[name], s) for s in arguments.seeds] for name in ORDINARY}
        print(json.dumps(runs))
    else:
        columns = {each: outcomes(each, arguments.seeds) for each in [CHECKOUT, *arguments.commits]}
        print_table(columns)
        sys.exit("\n".join(faults(columns)) or 0)
