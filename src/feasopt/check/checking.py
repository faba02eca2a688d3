"""One check, from its arguments to its outcome."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real

import pandas as pd

from feasopt.check.cells import cell_frame
from feasopt.check.judging import direction, mixed_rows, pairing, precision, unread_counts
from feasopt.check.judging.coverage import RANKINGS, SUBSETS, Coverage
from feasopt.check.judging.direction import Maximise
from feasopt.check.judging.other_runs import judge_against_runs
from feasopt.check.judging.own_runs import recompute_from_own_runs
from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.outcome import Outcome
from feasopt.check.reading import numbers
from feasopt.check.reading.counts import read_counts
from feasopt.check.reading.formats.loading import Source
from feasopt.check.reading.printed import PrintedRow
from feasopt.check.reading.runs import Runs, RunsByAlgorithm, read_runs, reference_runs
from feasopt.check.reading.table import read_table
from feasopt.check.wording import quantity, sentence_about, short_list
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
    columns: str | Sequence[str] | None = None,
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
        encoding: That of every text file, the runs' included. Unicode needs none.
        ranking: "objective" or "feasible-first": how the best, median and worst were chosen.
        over: "all", "feasible" or "successful": the runs that the statistics cover.
        lower_bound: A value that no feasible run can lie below, such as 0 for errors.
        columns: What each column of the table is, as in "problem,best,-,mean,std", where "-" skips
            one. The headings are then not read.

    Raises:
        ValueError: The input is bad or ambiguous. The message names the place and the cause.
    """
    most_runs = MOST_RUNS if against is None else MOST_RUNS_AGAINST
    _refuse_bad_options(runs, most_runs, decimal, ranking, over, lower_bound)
    runs, bound = int(runs), -math.inf if lower_bound is None else float(lower_bound)

    printed = read_table(table, runs, columns, encoding, decimal)
    all_runs = reference_runs(against) if isinstance(against, str) else {}
    are_reference_runs = bool(all_runs)
    if against is not None and not are_reference_runs:
        all_runs, notes = read_runs(against, algorithm or "", encoding, decimal)
        printed.notes += notes
    chosen, runs_by_problem = _choose_algorithm(printed.rows, all_runs, algorithm)
    with_figures = [row for row in chosen if row.figures]
    names, pairing_remarks = pairing.pair_with_runs(with_figures, runs_by_problem)

    coverage = Coverage(chosen, read_counts(printed, chosen, runs, most_runs), ranking, over)
    in_single = _algorithms_in_single_precision(chosen)
    rows = coverage.interpret(
        [
            InterpretedRow(
                row,
                total,
                bound,
                row.algorithm in in_single,
                runs_by_problem[name] if name else None,
            )
            for row, total, name in zip(with_figures, coverage.totals, names, strict=True)
        ],
        lambda rows: direction.with_signs(rows, maximise, are_reference_runs),
    )
    recomputed = recompute_from_own_runs(rows, runs, coverage.possible_successes())
    rows = [recomputed[k].row if k in recomputed else row for k, row in enumerate(rows)]
    unread_counts.refuse_excusable_rows(
        rows, recomputed, coverage.unread, ranking is None, printed.statistics_are_rows
    )
    coverage.refuse_unstated_ranking(rows, recomputed, printed.notes)
    mixed_rows.refuse_mixed_rows(rows, recomputed, coverage)
    to_test = {k: name for k, name in enumerate(names) if name and k not in recomputed}
    tests = judge_against_runs(rows, to_test)
    if tests.rejected:
        unread_counts.refuse_excusable_rejection(
            rows,
            coverage.unread,
            lambda rows: judge_against_runs(rows, to_test).rejected,
            printed.statistics_are_rows,
        )

    cells = cell_frame(rows, tests.by_row, recomputed)
    remarks = [_describe_contents(with_figures, cells, printed.compares), *printed.remarks]
    remarks += coverage.remarks(rows, recomputed, runs)
    remarks += sentence_about(
        [f"{own.row.label} ({own.averaged})" for own in recomputed.values() if own.averaged],
        "The mean and the deviation are of only the feasible or successful runs on {}.",
    )
    if math.isfinite(bound):
        remarks.append(f"No feasible run is taken to lie below {bound:.15g}.")
    if in_single:
        remarks.append("Results in single precision are read one such step wider.")
    remarks += direction.remarks(rows, are_reference_runs) + pairing_remarks + tests.remarks
    blank = [row.label for row in chosen if not row.figures]
    remarks += sentence_about(blank, "The table prints no result for {}.")
    return Outcome(
        cells,
        runs,
        compared=against is not None,
        test=tests.whole_table,
        remarks=tuple(remarks),
        notes=tuple(printed.notes),
        testable=any(row.could_fail for row in rows),
        unread=tuple(dict.fromkeys(printed.unread)),
    )


def _refuse_bad_options(
    runs: int,
    most_runs: int,
    decimal: str | None,
    ranking: str | None,
    over: str | None,
    lower_bound: float | None,
) -> None:
    """Refuse an argument of `check_table` that has the wrong type or is out of range."""
    if isinstance(runs, bool) or not isinstance(runs, Integral) or not 1 <= runs <= most_runs:
        raise InputError(
            f"the number of runs must be a whole number from 1 to {most_runs:,}, got {runs}"
        )
    for noun, given, choices in (
        ("the decimal mark", decimal, numbers.DECIMAL_MARKS),
        ("the ranking", ranking, RANKINGS),
        ("`over`", over, SUBSETS),
    ):
        if given not in (None, *choices):
            raise InputError(f"{noun} must be {' or '.join(map(repr, choices))}, got {given!r}")
    if lower_bound is not None and not (isinstance(lower_bound, Real) and abs(lower_bound) < 1e300):
        raise InputError(f"the lower bound must be a finite number, got {lower_bound!r}")


def _choose_algorithm(
    rows: list[PrintedRow], all_runs: RunsByAlgorithm, algorithm: str | None
) -> tuple[list[PrintedRow], dict[str, Runs]]:
    """Give the labelled rows and the runs of one algorithm. A table by itself may keep several."""
    in_table = list(dict.fromkeys(row.algorithm for row in rows if row.figures))
    named = [name for name in [*all_runs, *in_table] if name]
    if algorithm and not any(pairing.same_name(algorithm, [name]) for name in named):
        held = f"choose from {short_list(named)}" if named else "the input names none"
        raise InputError(f"there is no algorithm {algorithm!r}; {held}")

    def choose(names: list[str], others: list[str], holder: str) -> str:
        wanted = algorithm or (others[0] if len(others) == 1 else "")
        if (name := names[0] if len(names) == 1 else pairing.same_name(wanted, names)) is None:
            raise InputError(f"{holder} {short_list(names)}; choose one of them with --algorithm")
        return name

    runs = all_runs[choose(list(all_runs), in_table, "the runs are of")] if all_runs else {}
    if all_runs or algorithm:
        name = choose(in_table, list(all_runs), "the table shows")
        rows = [row for row in rows if row.algorithm == name]
    _label_rows(rows, with_algorithm=len(in_table) > 1 and not (all_runs or algorithm))
    return rows, runs


def _label_rows(rows: Sequence[PrintedRow], with_algorithm: bool) -> None:
    """Give each row a label of its own. One that names no problem is called by what it has."""
    seen: Counter[str] = Counter()
    for row in rows:
        label = f"{row.problem} ({row.algorithm})" if row.problem and with_algorithm else ""
        row.problem = row.problem or row.algorithm or row.place.rpartition(", ")[2]
        seen[label := label or row.problem] += 1
        row.label = f"{label} ({seen[label]})" if seen[label] > 1 else label


def _algorithms_in_single_precision(rows: Sequence[PrintedRow]) -> set[str]:
    """Find the algorithms whose bests and worsts show that they were computed in C floats."""
    figures: dict[str, list[tuple[str, Decimal]]] = defaultdict(list)
    for row in rows:
        figures[row.algorithm] += row.figures.items()
    return {
        algorithm
        for algorithm, own in figures.items()
        if all(abs(figure) < 1e38 for _, figure in own)
        and precision.are_single(x for name, x in own if name in ("best", "worst", "min", "max"))
    }


def _describe_contents(rows: Sequence[PrintedRow], cells: pd.DataFrame, compares: str) -> str:
    """Say which statistics the table gives, and of how many problems and algorithms or budgets."""
    repeats = Counter((row.algorithm, row.problem) for row in rows)
    problems = len({(problem, k) for (_, problem), times in repeats.items() for k in range(times)})
    contents = quantity(problems, "problem")
    if (algorithms := len({row.algorithm for row in rows})) > 1:
        if all(row.problem == row.algorithm for row in rows):  # the table names no problem
            contents = "1 problem"
        contents += f" and {quantity(algorithms, compares)}"
    return f"The table gives the {listing(dict.fromkeys(cells.statistic))} of {contents}."
