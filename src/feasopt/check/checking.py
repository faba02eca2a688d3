"""One check, from its arguments to its outcome."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.verdicts import judge, table_test
from feasopt.analysis.verdicts.table_test import SCORED, RowTest, TableTest
from feasopt.check import partners, rows
from feasopt.check.outcome import COLUMNS, POSSIBLE, Outcome
from feasopt.check.reading import numbers
from feasopt.check.reading import runs as run_files
from feasopt.check.reading import table as tables
from feasopt.check.reading.grid import Source
from feasopt.check.reading.table import Entry
from feasopt.check.rows import Maximise, Result, some
from feasopt.compiling.jit import Floats
from feasopt.input_errors import InputError

MOST_RUNS, MOST_RUNS_AGAINST = 100_000, 1000  # behind each row of the table


def check_table(
    table: Source,
    runs: int,
    against: Source | None = None,
    *,
    algorithm: str | None = None,
    maximise: Maximise = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Outcome:
    """Find the figures that no `runs` numbers can give, and test the table against other runs.

    Args:
        table: A data frame or a file, with a row per problem and any of best, median, mean, worst
            and deviation. Read it with `dtype=str`, since a float forgets its trailing zeros.
        runs: How many runs each row summarises.
        against: A data frame or a file with a row per run and the columns `problem`, `objective`
            and optionally `feasible` and `algorithm`; or an algorithm that has reference runs.
        algorithm: The one to take, where the runs or the table hold several.
        maximise: Whether larger is better, or the problems on which it is. Else the rows tell.
        decimal: "point" or "comma", for a file whose figures do not show which is its decimal mark.
        encoding: Of a file that is not in UTF-8, UTF-16 or UTF-32.

    Raises:
        ValueError: The input is bad or ambiguous. The message names the place and the cause.
    """
    most = MOST_RUNS if against is None else MOST_RUNS_AGAINST
    if isinstance(runs, bool) or not isinstance(runs, Integral) or not 1 <= runs <= most:
        raise InputError(
            f"the number of runs must be a whole number from 1 to {most:,}, got {runs}"
        )
    if decimal not in (None, *numbers.MARKS):
        raise InputError(f"the decimal mark must be 'point' or 'comma', got {decimal!r}")
    entries, notes = tables.read(table, encoding, decimal)
    reference = isinstance(against, str) and against.isidentifier() and not Path(against).is_file()
    stored: run_files.Pools = {}
    if reference:
        stored = run_files.reference(str(against))
    elif against is not None:
        stored, more = run_files.read(against, encoding, decimal)
        notes += more
    entries, pools = _chosen(entries, stored, algorithm)
    results, remarks = rows.results(
        [e for e in entries if e.figures], int(runs), maximise, reference
    )
    if blank := [entry.label for entry in entries if not entry.figures]:
        remarks.append(f"The table prints no result for {some(blank)}.")
    tests: dict[int, RowTest] = {}
    if against is not None:
        pairs, more = partners.paired(results, pools, reference)
        remarks += more
        for number, (name, pool) in sorted(pairs.items(), key=lambda pair: pair[1][0]):
            tests[number] = _row_test(results[number], name, pool)
    cells = pd.DataFrame(list(_cells(results, tests)), columns=COLUMNS)
    test = _table_test(results, tests)
    return Outcome(cells, int(runs), against is not None, test, tuple(remarks), tuple(notes))


def _chosen(
    entries: list[Entry], stored: run_files.Pools, algorithm: str | None
) -> tuple[list[Entry], dict[str, Floats]]:
    """The entries and the runs of one algorithm. A table by itself may keep all of its own."""
    printed = list(dict.fromkeys(entry.algorithm for entry in entries if entry.figures))
    named = [name for name in [*stored, *printed] if name]
    if algorithm and not any(partners.partner(algorithm, [name]) for name in named):
        held = f"choose from {some(named)}" if named else "the input names none"
        raise InputError(f"there is no algorithm {algorithm!r}; {held}")

    def pick(names: list[str], others: list[str], holder: str) -> str:
        wanted = algorithm or (others[0] if len(others) == 1 else "")
        if (name := names[0] if len(names) == 1 else partners.partner(wanted, names)) is None:
            raise InputError(f"{holder} {some(names)}; choose one of them with --algorithm")
        return name

    pools = stored[pick(list(stored), printed, "the runs are of")] if stored else {}
    if stored or algorithm:
        name = pick(printed, list(stored), "the table shows")
        entries = [entry for entry in entries if entry.algorithm == name]
    seen: Counter[str] = Counter()
    for entry in entries:
        several = entry.problem and len(printed) > 1 and not (stored or algorithm)
        entry.problem = entry.problem or entry.algorithm or entry.place.rpartition(", ")[2]
        seen[label := f"{entry.problem} ({entry.algorithm})" if several else entry.problem] += 1
        entry.label = f"{label} ({seen[label]})" if seen[label] > 1 else label
    return entries, pools


def _row_test(result: Result, name: str, pool: Floats) -> RowTest:
    """One run has no deviation, and the squares of very large or small numbers are lost."""
    size = np.abs(pool[np.isfinite(pool)]).max(initial=0)
    has_spread = result.runs > 1 and (size == 0 or 1e-140 < size < 1e140)
    with np.errstate(over="ignore", invalid="ignore"):
        return table_test.judge_row(pool, result.row.without(["std"] * (not has_spread)), name)


def _table_test(results: Sequence[Result], tests: Mapping[int, RowTest]) -> TableTest | None:
    """None if the runs are too few to tell: they reject nothing, and every range is open."""
    sound = [
        {name: cell for name, cell in row.items() if name not in results[number].faults}
        for number, row in tests.items()
    ]
    scored = [cell for row in sound for name, cell in row.items() if name in SCORED]
    if not scored:
        return None
    test = table_test.judge_table(sound)
    all_open = all(cell.faithful == (-math.inf, math.inf) for cell in scored)
    return None if all_open and not test.rejected else test


def _cells(results: Sequence[Result], tests: Mapping[int, RowTest]) -> Iterator[dict[str, Any]]:
    for number, result in enumerate(results):
        for name, figure in result.figures.items():
            sign = 1 if name == "std" else result.sign
            least, most = sorted(float(f"{sign * end:.15g}") for end in result.allowed[name][0])
            cell = {"problem": result.entry.label, "statistic": name, "verdict": POSSIBLE}
            cell |= {"published": numbers.as_text(figure), "reason": ""}
            judged = {}
            if test := tests.get(number, {}).get(name):
                judged = judge.cell_columns(test, sign, sign < 0)
            if reason := result.faults.get(name):
                judged = {end: judged.get(end) for end in ("low", "high")}
                cell |= {"verdict": judge.IMPOSSIBLE, "reason": reason}
            yield {**cell, **judged, "possible_low": least, "possible_high": most}
