"""A row may rank all its runs, and average only the feasible or successful ones."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from feasopt.check.judging.coverage import ALL, Coverage
from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.wording import short_list
from feasopt.input_errors import InputError


def _is_possible(row: InterpretedRow, *statistics: str) -> bool:
    """Tell whether these statistics of a row are possible, whatever its other figures are."""
    figures = {name: figure for name, figure in row.figures.items() if name in statistics}
    return not replace(row, printed=replace(row.printed, figures=figures)).faults


def may_average_fewer(row: InterpretedRow, count: int) -> bool:
    """Tell whether a row is possible if its mean and deviation are of its `count` best runs."""
    if not 0 < count < row.runs:
        return False
    if not (_is_possible(row, "best", "median", "worst") and _is_possible(row, "mean", "worst")):
        return False
    members = ("best", "median") if count > (row.runs + 1) / 2 else ("best",)
    sign_is_known = row.ranked_by_objective or row.sign_from == "option"
    averaged = replace(row, runs=count, ranked_by_objective=True)
    # A member's rank among the fewer runs is not the printed one, unless it is the best.
    return _is_possible(
        replace(averaged, ranked_by_objective=False), *members, "mean", "std"
    ) and any(
        _is_possible(replace(averaged, sign=sign), "best", "mean", "std")
        for sign in ([row.sign] if sign_is_known else [row.sign, -row.sign])
    )


def refuse_mixed_rows(
    rows: Sequence[InterpretedRow], recomputed: Collection[int], coverage: Coverage
) -> None:
    """Stop if an impossible row would be possible with a mean and a deviation of fewer runs.

    `recomputed` has the rows that were checked against their own runs, which settle the matter.
    """
    if coverage.over:
        return
    for subset, column in coverage.subsets.items():
        if coverage.blank_rows[subset]:  # the ranks of all runs could have been printed there
            continue
        excused = [
            row.label
            for k, row in enumerate(rows)
            if row.faults and k not in recomputed
            if any(may_average_fewer(coverage.over_all[k], count) for count in column.counts[k])
        ]
        if excused:
            raise InputError(
                f"the figures of {short_list(excused)} cannot all come from the same runs, but "
                f"the mean and the deviation may cover only the {subset} runs of {column.name}. "
                "If so, check those two apart from the others, with a - in --columns for each "
                f"column to skip; if not, give --over {ALL} or --over {subset}"
            )
