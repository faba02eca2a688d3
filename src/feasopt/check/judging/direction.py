"""Which way is better in each row and, with that, in which sign its runs are taken."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from feasopt.analysis.published.printed import stands_for
from feasopt.analysis.runs import summary
from feasopt.check.judging import precision
from feasopt.check.judging.rows import InterpretedRow, built_in_name, built_in_optimum
from feasopt.check.reading.headings import name_key
from feasopt.check.reading.printed import PrintedRow
from feasopt.check.wording import sentence_about, short_list
from feasopt.input_errors import InputError

Maximise = bool | Collection[str] | None
_BETTER_AND_WORSE = (
    *(("best", "worst"), ("best", "mean"), ("best", "median")),
    *(("mean", "worst"), ("median", "worst")),
)


def _locations(row: PrintedRow) -> list[float]:
    """Give a row's figures other than its deviation."""
    return [float(figure) for name, figure in row.figures.items() if name != "std"]


def _shown_sign(row: InterpretedRow) -> int:
    """Give the sign that the order of a row's figures shows, or 0 if it shows none."""
    figures = row.printed.figures
    units = precision.units(figures, row.runs)
    for pair in (
        pair for pair in _BETTER_AND_WORSE if {*pair} <= figures.keys() and row.ranked_by_objective
    ):
        better, worse = (stands_for(float(figures[name]), units[name]) for name in pair)
        # Equally precise figures keep their order when they are printed.
        alike = pair == _BETTER_AND_WORSE[0] and figures["best"].same_quantum(figures["worst"])
        if better != worse and (alike or not better.meets(worse)):
            return 1 if better.low < worse.low else -1
    return 0


def _is_near_optimum(row: PrintedRow, share: float) -> bool:
    """Tell whether a figure is within that share of its built-in problem's optimum, in any sign."""
    return any(
        math.isclose(abs(x), abs(built_in_optimum(row)), rel_tol=share) for x in _locations(row)
    )


def _has_opposite_runs(row: InterpretedRow) -> bool:
    """Tell whether the row has one sign, and nine feasible runs in ten have the other."""
    signs, runs = {*np.sign(_locations(row.printed))} - {0}, row.against
    if runs is None or len(signs) != 1:
        return False
    return np.sum(runs.objectives[runs.feasible] * signs.pop() < 0) > 0.9 * runs.feasible.sum()


def _is_maximised_in_papers(row: PrintedRow) -> bool:
    """Tell whether a row names a built-in problem that the papers maximise."""
    return summary.sign(built_in_name(row.problem)) < 0


def _stated_signs(rows: Sequence[PrintedRow], maximise: Maximise) -> list[int]:
    """Give the sign that the user stated for each row, or 0 for none."""
    if maximise is None or isinstance(maximise, bool):
        return [{None: 0, True: -1, False: 1}[maximise]] * len(rows)
    named = {
        name_key(name): name for name in ([maximise] if isinstance(maximise, str) else maximise)
    }
    keys = [name_key(row.problem) for row in rows]
    if unknown := [name for own, name in named.items() if own not in keys]:
        raise InputError(f"the table has no problem {unknown[0]!r} to maximise")
    return [-1 if own in named else 1 for own in keys]


def with_signs(
    rows: Sequence[InterpretedRow], maximise: Maximise, are_reference_runs: bool
) -> list[InterpretedRow]:
    """Give each row the stated sign, else the one it shows, else the papers', else the table's.

    Anyone may call a problem g01. So unless the runs are the reference runs, most such rows, and
    three, must be near its optimum. The four problems that the papers maximise are positive in
    their sign, and the others share one sign.
    """
    printed, shown = [row.printed for row in rows], list(map(_shown_sign, rows))
    near = [_is_near_optimum(row, 0.01) for row in printed if built_in_name(row.problem)]
    are_built_in = are_reference_runs or sum(near) >= max(3, len(near) / 2)
    votes_of_minimised = sum(
        sign
        for row, sign in zip(printed, shown, strict=True)
        if built_in_name(row.problem) and not _is_maximised_in_papers(row)
    )
    usual = -1 if {*shown} - {0} == {-1} else 1
    unanimous = usual if len({*shown} - {0}) == 1 else 0
    found = []
    for row, stated, own in zip(rows, _stated_signs(printed, maximise), shown, strict=True):
        opposite, paper = _has_opposite_runs(row), 0
        if _is_maximised_in_papers(row.printed) and (
            are_built_in or opposite or _is_near_optimum(row.printed, 0.1)
        ):
            paper = -1 if sum(_locations(row.printed)) > 0 else 1
        elif are_built_in and built_in_name(row.printed.problem):
            paper = -1 if votes_of_minimised < 0 else 1
        signs = {"option": stated, "row": own, "paper": paper, "table": unanimous, "": usual}
        source = next(source for source, sign in signs.items() if sign)
        row = replace(row, sign=signs[source], sign_from=source)
        if source in ("table", "") and row.faults:
            other = replace(row, sign=-usual, sign_from="row")
            row = other if not other.faults and other.figures == row.figures else row
        # Runs that minimise what the table maximises, or the reverse, have the opposite sign.
        factor = -1 if opposite and row.sign == (paper or -1) else 1
        if are_reference_runs and paper:
            factor = paper
        if are_built_in or factor < 0:
            row = replace(row, built_in_sign=paper if are_built_in else 0, runs_factor=factor)
        found.append(row)
    return found


def _remarks_on_rows(rows: Sequence[InterpretedRow]) -> list[str]:
    """Say which way is better in these rows, and in which of them that was only assumed."""
    larger = [row.label for row in rows if row.sign < 0]
    sentence = f"Larger is better on {short_list(larger)}, and smaller on the rest"
    if len(larger) in (0, len(rows)):
        sentence = f"{'Larger' if larger else 'Smaller'} is better in every row"
    if not any(row.sign_from for row in rows) and not larger:
        sentence, assumed = "No row shows which way is better, so smaller is assumed", []
    else:
        with_one_end = [row for row in rows if len({"best", "worst"} & {*row.printed.figures}) == 1]
        assumed = [row.label for row in with_one_end if not row.sign_from]
    if any(row.sign_from != "option" for row in rows):
        sentence += "; --maximise, --minimise or --maximise-only says otherwise"
    return [f"{sentence}.", *sentence_about(assumed, "The rows of {} do not show which way.")]


def remarks(rows: Sequence[InterpretedRow], are_reference_runs: bool) -> list[str]:
    """Say which way is better where that matters, and which runs have the opposite sign."""
    affected = [
        row
        for row in rows
        if row.ranked_by_objective and (row.against or {"best", "worst"} & {*row.figures})
    ]
    found = _remarks_on_rows(affected) if affected else []
    if not are_reference_runs:
        found += sentence_about(
            [row.label for row in rows if row.against and row.runs_factor < 0],
            "The runs of {} are negated, as they and the table differ in which way is better.",
        )
    return found + sentence_about(
        [row.label for row in rows if row.runs_factor > 0 and _has_opposite_runs(row)],
        "The runs of {} have the opposite sign to the table's, and are taken as they are.",
    )
