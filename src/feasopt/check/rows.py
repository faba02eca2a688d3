"""A table's entries as rows to be tested: which way is better, and which figures cannot be."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from feasopt import problems
from feasopt.analysis.published import audit, possible
from feasopt.analysis.published.printed import Interval, Row, stands_for
from feasopt.analysis.runs import summary
from feasopt.check import precision
from feasopt.check.reading.headings import key
from feasopt.check.reading.table import Entry
from feasopt.input_errors import InputError
from feasopt.report.markup import listing

Maximise = bool | Collection[str] | None
_BUILT_IN = {key(name): name for name in problems.NAMES}
_RISING = (
    *(("best", "worst"), ("best", "mean"), ("best", "median")),
    *(("mean", "worst"), ("median", "worst")),
)


@dataclass(frozen=True)
class Result:
    """One row of the table. A sign is 1 where smaller is better, and −1 where larger is."""

    entry: Entry
    runs: int
    sign: int
    single_precision: bool
    built_in_sign: int = 0  # that in which it prints a built-in problem; 0 if it is none

    @cached_property
    def figures(self) -> dict[str, Decimal]:
        given = self.entry.figures
        ends = dict(zip(("best", "worst"), ("min", "max")[:: self.sign], strict=True))
        names = {name: name if name in given else ends.get(name) for name in summary.STATISTICS}
        return {name: given[own] for name, own in names.items() if own in given}

    @cached_property
    def row(self) -> Row:
        values = {name: float(figure) for name, figure in self.figures.items()}
        units = precision.units(self.figures)
        return Row.of(self.runs, values, units, self.sign, self.single_precision)

    @cached_property
    def allowed(self) -> dict[str, tuple[Interval, bool]]:
        return possible.ranges(self.row)

    @cached_property
    def faults(self) -> dict[str, str]:
        """Each figure that cannot be right, with the reason."""
        found = {}
        if self.sign == self.built_in_sign:
            found = audit.lost_signs(self.row, _optimum(self.entry), self.sign)
        sound = self.row
        for name, (allowed, fits) in self.allowed.items():
            if not fits:
                found[name] = possible.reason(sound, name, allowed, self.sign)
                sound = sound.without([name, "best"] if name == "worst" else [name])
        return found


def built_in(problem: str) -> str:
    """The built-in problem of that name, or nothing."""
    return _BUILT_IN.get(key(problem), "")


def _optimum(entry: Entry) -> float:
    return problems.get_problem(built_in(entry.problem)).best_known or math.nan


def locations(entry: Entry) -> list[float]:
    return [float(figure) for name, figure in entry.figures.items() if name != "std"]


def _shown_sign(entry: Entry) -> int:
    """0 if the row does not show it. Equally precise figures keep their order when printed."""
    figures, units = entry.figures, precision.units(entry.figures)
    for pair in (pair for pair in _RISING if {*pair} <= figures.keys()):
        better, worse = (stands_for(float(figures[name]), units[name]) for name in pair)
        alike = units[pair[0]] == units[pair[1]] and pair == _RISING[0]
        if better != worse and (alike or not better.meets(worse)):
            return 1 if better.low < worse.low else -1
    return 0


def _is_of_built_in_problems(entries: Sequence[Entry]) -> bool:
    """Anyone may call a problem g01. Most such rows, and three, must also be near its optimum."""
    near = [
        any(math.isclose(abs(x), abs(_optimum(entry)), rel_tol=0.01) for x in locations(entry))
        for entry in entries
        if built_in(entry.problem)
    ]
    return sum(near) >= max(3, len(near) / 2)


def _built_in_signs(entries: Sequence[Entry], shown: Sequence[int]) -> list[int]:
    """The four that the papers maximise are positive in their sign. The others share one sign."""
    names = [built_in(entry.problem) for entry in entries]
    votes = [own for name, own in zip(names, shown, strict=True) if name and summary.sign(name) > 0]
    return [
        0
        if not name
        else -1
        if (-sum(votes) if summary.sign(name) > 0 else sum(locations(entry))) > 0
        else 1
        for name, entry in zip(names, entries, strict=True)
    ]


def _stated_signs(entries: Sequence[Entry], maximise: Maximise) -> list[int]:
    if maximise is None or isinstance(maximise, bool):
        return [{None: 0, True: -1, False: 1}[maximise]] * len(entries)
    named = {key(name): name for name in ([maximise] if isinstance(maximise, str) else maximise)}
    keys = [key(entry.problem) for entry in entries]
    if unknown := [name for own, name in named.items() if own not in keys]:
        raise InputError(f"the table has no problem {unknown[0]!r} to maximise")
    return [-1 if own in named else 1 for own in keys]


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


def results(
    entries: Sequence[Entry], runs: int, maximise: Maximise, all_built_in: bool
) -> tuple[list[Result], list[str]]:
    """With sentences on what was inferred.

    A row's sign is the stated one, else the one it shows, else that of the built-in problem, else
    the one that all other rows show, else 1.
    """
    shown, stated = list(map(_shown_sign, entries)), _stated_signs(entries, maximise)
    recognised = all_built_in or _is_of_built_in_problems(entries)
    known = _built_in_signs(entries, shown) if recognised else [0] * len(entries)
    usual = -1 if {*shown} - {0} == {-1} else 1
    singles = _in_single_precision(entries)
    found, assumed = [], []
    for entry, told, own, paper in zip(entries, stated, shown, known, strict=True):
        single = entry.algorithm in singles
        result = Result(entry, runs, told or own or paper or usual, single, paper)
        if not (told or own or paper):
            other = Result(entry, runs, -usual, single)
            if result.faults and not other.faults and other.figures == result.figures:
                result = other
            elif len({*shown} - {0}) != 1 and len({"best", "worst"} & entry.figures.keys()) == 1:
                assumed.append(entry.label)
        found.append(result)
    return found, _remarks(found, assumed, maximise is None and not any([*shown, *known]))


def some(names: Collection[str], most: int = 12) -> str:
    names = list(dict.fromkeys(names))
    return listing([*names[:most], f"{len(names) - most} more"] if names[most + 1 :] else names)


def _remarks(found: Sequence[Result], assumed: list[str], unshown: bool) -> list[str]:
    larger = [result.entry.label for result in found if result.sign < 0]
    remarks = [f"Larger is better on {some(larger)}, and smaller on the rest."]
    if len(larger) in (0, len(found)):
        remarks = [f"{'Larger' if larger else 'Smaller'} is better in every row."]
    if unshown and not larger:
        remarks = ["No row shows which way is better, so smaller is assumed; see --maximise."]
    elif assumed:
        remarks += [f"The rows of {some(assumed)} do not show which way; see --maximise-only."]
    if any(result.single_precision for result in found):
        remarks += ["Results that are single-precision floats are read one such step wider."]
    return remarks
