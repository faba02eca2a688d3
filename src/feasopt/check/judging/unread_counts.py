"""A column that was not understood may count runs. No row is accused that it could excuse."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from feasopt.check.judging.mixed_rows import may_average_fewer
from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.reading.counts import CountColumn, PossibleCounts
from feasopt.check.wording import short_list
from feasopt.input_errors import InputError


def _other_readings(row: InterpretedRow, counts: PossibleCounts) -> Iterator[InterpretedRow]:
    """Read a row as summarising that many runs, or as having only that many feasible ones."""
    signs = [row.sign] if row.sign_from == "option" else [row.sign, -row.sign]
    for count in (count for count in counts if count != row.runs):
        if count:
            yield replace(row, runs=count)
        if count < row.runs:
            for sign in signs:
                yield replace(row, ranked_by_objective=False, sign=sign)


def _refusal(name: str, consequence: str, statistics_are_rows: bool) -> InputError:
    """Make the error that names the column, and the ways to say what it is."""
    noun = "row" if statistics_are_rows else "column"
    subject = f"the {noun} {name}" if name[0] in "'\"" else name
    return InputError(
        f"{subject} was not understood, and if it counts runs, {consequence}. Label it 'runs', "
        "'feasible runs' or 'successful runs' if it does, and remove it if not; or say what each "
        f"{noun} is with --columns, as in problem,best,mean,std,runs, where - skips one"
    )


def refuse_excusable_rows(
    rows: Sequence[InterpretedRow],
    recomputed: Collection[int],
    columns: Sequence[CountColumn],
    ranking_is_open: bool,
    statistics_are_rows: bool,
) -> None:
    """Stop if an impossible row would be possible with the count that an unread column gives it.

    `recomputed` has the rows that were checked against their own runs, which need no count.
    `ranking_is_open` is true if the user has not said how infeasible runs were ranked.
    """
    accused = [k for k, row in enumerate(rows) if k not in recomputed and row.faults]
    for column in columns:
        excused = [
            rows[k].label
            for k in accused
            if any(
                not other.faults
                for other in _other_readings(rows[k], column.counts[k])
                if other.ranked_by_objective or ranking_is_open
            )
            or any(may_average_fewer(rows[k], count) for count in column.counts[k])
        ]
        if excused:
            consequence = f"it may explain figures of {short_list(excused)} that seem impossible"
            raise _refusal(column.name, consequence, statistics_are_rows)


def refuse_excusable_rejection(
    rows: Sequence[InterpretedRow],
    columns: Sequence[CountColumn],
    is_rejected: Callable[[Sequence[InterpretedRow]], bool],
    statistics_are_rows: bool,
) -> None:
    """Stop if runs that reject a table would not do so with the counts of an unread column."""
    for column in columns:
        pairs = zip(rows, column.counts, strict=True)
        counted = [replace(row, runs=own[0]) if own and own[0] else row for row, own in pairs]
        changed = [new for old, new in zip(rows, counted, strict=True) if new.runs != old.runs]
        if changed and not any(row.faults for row in changed) and not is_rejected(counted):
            consequence = "these runs may not reject the table, as otherwise they do"
            raise _refusal(column.name, consequence, statistics_are_rows)
