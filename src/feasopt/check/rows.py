"""One row of a table as it was understood, and the figures in it that cannot be."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from feasopt import problems
from feasopt.analysis.published import audit, possible
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs import summary
from feasopt.check import precision
from feasopt.check.reading.headings import key
from feasopt.check.reading.runs import Runs
from feasopt.check.reading.table import Entry

_BUILT_IN = {key(name): name for name in problems.NAMES}


@dataclass(frozen=True)
class Result:
    """A sign is 1 where smaller is better, and −1 where larger is."""

    entry: Entry
    runs: int  # that the figures summarise
    lower_bound: float = -math.inf  # of a feasible run
    single_precision: bool = False
    against: Runs | None = None
    ranked: bool = True  # by objective, and not feasible-first
    sign: int = 1
    sign_from: str = ""  # "option", "row", "paper" or "table"; nothing if it is only assumed
    built_in_sign: int = 0  # that in which it prints a built-in problem; 0 if it is none
    turn: int = 1  # the factor that gives the runs the table's sign

    @cached_property
    def figures(self) -> dict[str, Decimal]:
        given = self.entry.figures
        ends = dict(zip(("best", "worst"), ("min", "max")[:: self.sign], strict=True))
        names = {name: name if name in given else ends.get(name) for name in summary.STATISTICS}
        return {name: given[own] for name, own in names.items() if own in given}

    @cached_property
    def row(self) -> Row:
        values = {name: float(figure) for name, figure in self.figures.items()}
        units = precision.units(self.figures, self.runs)
        row = Row.of(self.runs, values, units, self.sign, self.single_precision)
        if not self.ranked and self.runs > 1:
            return replace(row, ranked=False)
        ends = sorted([self.sign * self.lower_bound, self.sign * math.inf])
        return replace(row, within=Interval(*ends))

    @cached_property
    def allowed(self) -> dict[str, tuple[Interval, bool]]:
        return possible.ranges(self.row)

    @cached_property
    def faults(self) -> dict[str, str]:
        """Each figure that cannot be right, with the reason."""
        found = {}
        if self.sign == self.built_in_sign:
            found = audit.lost_signs(self.row, optimum(self.entry), self.sign)
        sound = self.row
        for name, (allowed, fits) in self.allowed.items():
            if not fits:
                found[name] = possible.reason(sound, name, allowed, self.sign)
                sound = sound.without([name, "best"] if name == "worst" else [name])
        return found

    @property
    def could_fail(self) -> bool:
        """Two figures alone may be in either order, if they also say which way is better."""
        names = self.figures.keys() - {"std"}
        if (names and math.isfinite(min(self.row.within, key=abs))) or self.faults:
            return True
        if len(names) < 2 or "std" in self.figures or self.runs == 1:
            return len(names) > 1 or (self.runs == 1 and "std" in self.figures)
        fixed = self.sign_from == "option" or {"min", "max"} & self.entry.figures.keys()
        return self.ranked and (len(names) > 2 or bool(fixed and names != {"mean", "median"}))


def built_in(problem: str) -> str:
    """The built-in problem of that name, or nothing."""
    return _BUILT_IN.get(key(problem), "")


def optimum(entry: Entry) -> float:
    return problems.get_problem(built_in(entry.problem)).best_known or math.nan
