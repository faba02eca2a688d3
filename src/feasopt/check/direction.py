"""Which way is better in each row and, with that, in which sign its runs are taken."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from feasopt.analysis.published.printed import stands_for
from feasopt.analysis.runs import summary
from feasopt.check import precision
from feasopt.check.reading.headings import key
from feasopt.check.reading.table import Entry
from feasopt.check.rows import Result, built_in, optimum
from feasopt.check.wording import sentences, some
from feasopt.input_errors import InputError

Maximise = bool | Collection[str] | None
_RISING = (
    *(("best", "worst"), ("best", "mean"), ("best", "median")),
    *(("mean", "worst"), ("median", "worst")),
)


def _locations(entry: Entry) -> list[float]:
    return [float(figure) for name, figure in entry.figures.items() if name != "std"]


def _shown_sign(result: Result) -> int:
    """0 if the row does not show it. Equally precise figures keep their order when printed."""
    figures = result.entry.figures
    units = precision.units(figures, result.runs)
    for pair in (pair for pair in _RISING if {*pair} <= figures.keys() and result.ranked):
        better, worse = (stands_for(float(figures[name]), units[name]) for name in pair)
        alike = pair == _RISING[0] and figures["best"].same_quantum(figures["worst"])
        if better != worse and (alike or not better.meets(worse)):
            return 1 if better.low < worse.low else -1
    return 0


def _is_near_optimum(entry: Entry, share: float) -> bool:
    return any(math.isclose(abs(x), abs(optimum(entry)), rel_tol=share) for x in _locations(entry))


def _is_opposite(result: Result) -> bool:
    """Whether the row has one sign, and nine feasible runs in ten have the other."""
    signs, runs = {*np.sign(_locations(result.entry))} - {0}, result.against
    if runs is None or len(signs) != 1:
        return False
    return np.sum(runs.objectives[runs.feasible] * signs.pop() < 0) > 0.9 * runs.feasible.sum()


def _is_maximised(entry: Entry) -> bool:
    return summary.sign(built_in(entry.problem)) < 0


def _stated_signs(entries: Sequence[Entry], maximise: Maximise) -> list[int]:
    if maximise is None or isinstance(maximise, bool):
        return [{None: 0, True: -1, False: 1}[maximise]] * len(entries)
    named = {key(name): name for name in ([maximise] if isinstance(maximise, str) else maximise)}
    keys = [key(entry.problem) for entry in entries]
    if unknown := [name for own, name in named.items() if own not in keys]:
        raise InputError(f"the table has no problem {unknown[0]!r} to maximise")
    return [-1 if own in named else 1 for own in keys]


def oriented(results: Sequence[Result], maximise: Maximise, reference: bool) -> list[Result]:
    """A row's sign is the stated one, else the one it shows, else the papers', else the table's.

    Anyone may call a problem g01. So unless the runs are the reference runs, most such rows, and
    three, must be near its optimum. The four problems that the papers maximise are positive in
    their sign, and the others share one sign.
    """
    entries, shown = [result.entry for result in results], list(map(_shown_sign, results))
    near = [_is_near_optimum(entry, 0.01) for entry in entries if built_in(entry.problem)]
    recognised = reference or sum(near) >= max(3, len(near) / 2)
    others = sum(
        own
        for entry, own in zip(entries, shown, strict=True)
        if built_in(entry.problem) and not _is_maximised(entry)
    )
    usual, unanimous = -1 if {*shown} - {0} == {-1} else 1, len({*shown} - {0}) == 1
    found = []
    for result, told, own in zip(results, _stated_signs(entries, maximise), shown, strict=True):
        entry, opposite, paper = result.entry, _is_opposite(result), 0
        if _is_maximised(entry) and (recognised or opposite or _is_near_optimum(entry, 0.1)):
            paper = -1 if sum(_locations(entry)) > 0 else 1
        elif recognised and built_in(entry.problem):
            paper = -1 if others < 0 else 1
        signs = {"option": told, "row": own, "paper": paper, "table": usual * unanimous, "": usual}
        source = next(source for source, sign in signs.items() if sign)
        result = replace(result, sign=signs[source], sign_from=source)
        if source in ("table", "") and result.faults:
            other = replace(result, sign=-usual, sign_from="row")
            result = other if not other.faults and other.figures == result.figures else result
        # Runs that minimise what the table maximises, or the reverse, have the opposite sign.
        negated = opposite and result.sign == (paper or -1)
        turn = paper if reference and paper else -1 if negated else 1
        if recognised or turn < 0:
            result = replace(result, built_in_sign=paper * recognised, turn=turn)
        found.append(result)
    return found


def remarks(results: Sequence[Result], reference: bool) -> list[str]:
    """Of the rows to which the direction matters."""
    runs = {
        "The runs of {} are negated, as they and the table differ in which way is better.": [
            r.entry.label for r in results if r.against and r.turn < 0 and not reference
        ],
        "The runs of {} have the opposite sign to the table's, and are taken as they are.": [
            r.entry.label for r in results if r.turn > 0 and _is_opposite(r)
        ],
    }
    results = [r for r in results if r.ranked and (r.against or {"best", "worst"} & {*r.figures})]
    larger = [result.entry.label for result in results if result.sign < 0]
    said = f"Larger is better on {some(larger)}, and smaller on the rest"
    if len(larger) in (0, len(results)):
        said = f"{'Larger' if larger else 'Smaller'} is better in every row"
    if not any(result.sign_from for result in results) and not larger:
        said, assumed = "No row shows which way is better, so smaller is assumed", []
    else:
        ends = [r for r in results if len({"best", "worst"} & r.entry.figures.keys()) == 1]
        assumed = [result.entry.label for result in ends if not result.sign_from]
    if any(result.sign_from != "option" for result in results):
        said += "; --maximise, --minimise or --maximise-only says otherwise"
    unshown = {"The rows of {} do not show which way.": assumed}
    return [f"{said}."] * bool(results) + sentences(unshown | runs)
