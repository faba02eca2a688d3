"""One check, from its arguments to its outcome."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.verdicts import judge, table_test
from feasopt.analysis.verdicts.table_test import FEWEST_RUNS, SCORED, RowTest, TableTest
from feasopt.check import direction, partners, precision, recomputing
from feasopt.check.coverage import PARTS, RANKINGS, Coverage
from feasopt.check.direction import Maximise
from feasopt.check.outcome import COLUMNS, DIFFERENT, POSSIBLE, RECOMPUTED, Outcome
from feasopt.check.reading import numbers
from feasopt.check.reading import runs as run_files
from feasopt.check.reading import table as tables
from feasopt.check.reading.grid import Source
from feasopt.check.reading.runs import Runs
from feasopt.check.reading.table import Entry
from feasopt.check.recomputing import Recomputed
from feasopt.check.rows import Result
from feasopt.check.wording import count, sentences, some
from feasopt.input_errors import InputError
from feasopt.report.markup import listing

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
    ranking: str | None = None,
    over: str | None = None,
    lower_bound: float | None = None,
) -> Outcome:
    """Find the figures that no `runs` numbers can give, and test the table against other runs.

    Args:
        table: A data frame or a file, with a row per problem and any of best, median, mean, worst
            and deviation. Read it with `dtype=str`, since a float forgets its trailing zeros.
        runs: How many runs each row summarises.
        against: A data frame or a file with a row per run and the columns `problem`, `objective`
            and optionally `feasible` and `algorithm`; a folder with a file of runs per problem; or
            an algorithm that has reference runs.
        algorithm: The one to take, where the runs or the table hold several.
        maximise: Whether larger is better, or the problems on which it is. Else the rows tell.
        decimal: "point" or "comma", for a file whose figures do not show which is its decimal mark.
        encoding: Of a file that is not in UTF-8, UTF-16 or UTF-32.
        ranking: "objective" or "feasible-first": how the best, median and worst were chosen.
        over: "all", "feasible" or "successful": the runs that the statistics cover.
        lower_bound: A value that no feasible run can lie below, such as 0 for errors.

    Raises:
        ValueError: The input is bad or ambiguous. The message names the place and the cause.
    """
    most = MOST_RUNS if against is None else MOST_RUNS_AGAINST
    if isinstance(runs, bool) or not isinstance(runs, Integral) or not 1 <= runs <= most:
        raise InputError(
            f"the number of runs must be a whole number from 1 to {most:,}, got {runs}"
        )
    for noun, given, choices in (
        ("the decimal mark", decimal, numbers.MARKS),
        ("the ranking", ranking, RANKINGS),
        ("`over`", over, PARTS),
    ):
        if given not in (None, *choices):
            raise InputError(f"{noun} must be {' or '.join(map(repr, choices))}, got {given!r}")
    if lower_bound is not None and not (isinstance(lower_bound, Real) and abs(lower_bound) < 1e300):
        raise InputError(f"the lower bound must be a finite number, got {lower_bound!r}")
    runs, bound = int(runs), -math.inf if lower_bound is None else float(lower_bound)
    entries, read_as, notes = tables.read(table, encoding, decimal)
    stored = run_files.reference(against) if isinstance(against, str) else {}
    if not (reference := bool(stored)) and against is not None:
        stored, more = run_files.read(against, algorithm or "", encoding, decimal)
        notes += more
    every, pools = _chosen(entries, stored, algorithm)
    entries, singles = [entry for entry in every if entry.figures], _in_single_precision(every)
    names, pairing = partners.paired(entries, pools) if pools else ([None] * len(entries), [])
    coverage = Coverage(every, runs, ranking, over)
    results = coverage.applied(
        [
            Result(entry, runs, bound, entry.algorithm in singles, pools[name] if name else None)
            for entry, name in zip(entries, names, strict=True)
        ],
        lambda results: direction.oriented(results, maximise, reference),
    )
    own = recomputing.own_runs(results, runs, coverage.successes)
    results = [own[k].result if k in own else result for k, result in enumerate(results)]
    coverage.refuse_unmarked(results, [*own])
    tests, untested = _row_tests(results, {k: n for k, n in enumerate(names) if n and k not in own})
    cells = pd.DataFrame(list(_cells(results, tests, own)), columns=COLUMNS)
    remarks = [_contents(entries, cells), *read_as, *coverage.remarks(results, [*own])]
    remarks += [f"No feasible run is taken to lie below {bound:.15g}."] * math.isfinite(bound)
    remarks += ["Results in single precision are read one such step wider."] * bool(singles)
    remarks += direction.remarks(results, reference) + pairing + untested
    blank = [entry.label for entry in every if not entry.figures]
    remarks += sentences({"The table prints no result for {}.": blank})
    return Outcome(
        cells,
        runs,
        against is not None,
        _table_test(results, tests),
        tuple(remarks),
        (*notes, *coverage.notes),
        any(result.could_fail for result in results),
    )


def _chosen(
    entries: list[Entry], stored: run_files.Pools, algorithm: str | None
) -> tuple[list[Entry], dict[str, Runs]]:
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


def _in_single_precision(entries: Sequence[Entry]) -> set[str]:
    """The algorithms whose bests and worsts show it."""
    printed: dict[str, list[tuple[str, Decimal]]] = defaultdict(list)
    for entry in entries:
        printed[entry.algorithm] += entry.figures.items()
    return {
        algorithm
        for algorithm, own in printed.items()
        if all(abs(figure) < 1e38 for _, figure in own)
        and precision.is_single(x for name, x in own if name in ("best", "worst", "min", "max"))
    }


def _contents(entries: Sequence[Entry], cells: pd.DataFrame) -> str:
    algorithms = Counter(entry.algorithm for entry in entries)
    rows = Counter((entry.algorithm, entry.problem) for entry in entries)
    problems = len({(problem, k) for (_, problem), times in rows.items() for k in range(times)})
    counts = [count(problems, "problem"), count(len(algorithms), "algorithm")][: len(algorithms)]
    return f"The table gives the {listing(dict.fromkeys(cells.statistic))} of {listing(counts)}."


def _row_tests(
    results: Sequence[Result], names: Mapping[int, str]
) -> tuple[dict[int, RowTest], list[str]]:
    """Of the rows whose runs have these names, with sentences on what is left out."""
    said: dict[str, list[str]] = {
        f"There are too few runs to tell on {{}}: it takes {FEWEST_RUNS}.": [],
        "The figures of {} include infeasible runs, so other runs cannot test them.": [],
        "Runs that are infeasible or have no result are left out: {}.": [],
    }
    (few, mixed, failed), tests = said.values(), {}
    for number in sorted(names, key=names.__getitem__):
        result = results[number]
        problem, runs = result.entry.problem, result.against
        assert runs is not None
        if runs.feasible.size < FEWEST_RUNS:
            few.append(f"{problem} ({runs.feasible.size})")
        elif not result.ranked:
            mixed.append(problem)
        else:
            if lost := np.sum(~runs.feasible):
                failed.append(f"{lost} of {runs.feasible.size} on {problem}")
            pool = np.where(runs.feasible, runs.objectives * result.turn * result.sign, np.inf)
            # One run has no deviation, and the squares of very large or small numbers are lost.
            size = np.abs(pool[runs.feasible]).max(initial=0)
            has_spread = result.runs > 1 and (size == 0 or 1e-140 < size < 1e140)
            row = result.row.without(["std"] * (not has_spread))
            with np.errstate(over="ignore", invalid="ignore"):
                tests[number] = table_test.judge_row(pool, row, names[number])
    return tests, sentences(said)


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
    all_open = all(cell.interval == (-math.inf, math.inf) for cell in scored)
    return None if all_open and not test.rejected else test


def _difference(figure: Decimal, value: float) -> str:
    gap = float(figure) - value
    size = f"{100 * abs(gap / value):.3g} %" if abs(gap) < 9 * abs(value) else f"{abs(gap):.3g}"
    digits = min(max(len(figure.as_tuple().digits), 3) + 1, 12)
    side = "higher" if gap > 0 else "lower"
    return f"the runs give {value:.{digits}g}; the printed figure is {size} {side}"


def _cells(
    results: Sequence[Result], tests: Mapping[int, RowTest], own: Mapping[int, Recomputed]
) -> Iterator[dict[str, Any]]:
    for number, result in enumerate(results):
        for name, figure in result.figures.items():
            sign = 1 if name == "std" else result.sign
            least, most = sorted(float(f"{sign * end:.15g}") for end in result.allowed[name][0])
            cell: dict[str, Any] = {
                "problem": result.entry.label,
                "statistic": name,
                "verdict": POSSIBLE,
            }
            cell |= {"published": numbers.as_text(figure), "reason": "", "runs": result.runs}
            judged = {}
            if test := tests.get(number, {}).get(name):
                judged = judge.cell_columns(test, sign, sign < 0)
            if reason := result.faults.get(name):
                judged = {end: judged.get(end) for end in ("low", "high")}
                cell |= {"verdict": judge.IMPOSSIBLE, "reason": reason}
            if number in own:
                cell["recomputed"] = value = own[number].values[name]
                if name in own[number].missed:
                    cell["verdict"] = judge.IMPOSSIBLE if reason else DIFFERENT
                    cell["reason"] = _difference(figure, value)
                else:
                    cell |= {"verdict": RECOMPUTED, "reason": ""}
            yield {**cell, **judged, "possible_low": least, "possible_high": most}
