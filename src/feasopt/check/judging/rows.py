"""One row of a table as it was understood, and the figures in it that cannot be right."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from feasopt import problems
from feasopt.analysis.published import audit, possible
from feasopt.analysis.published.printed import Interval, Row
from feasopt.analysis.runs import summary
from feasopt.check.judging import precision
from feasopt.check.reading.headings import name_key
from feasopt.check.reading.printed import PrintedRow
from feasopt.check.reading.runs import Runs

_BUILT_IN = {name_key(name): name for name in problems.NAMES}


@dataclass(frozen=True)
class InterpretedRow:
    """A printed row, with all that is assumed in judging it.

    A sign is 1 where smaller is better, and −1 where larger is.
    """

    printed: PrintedRow
    runs: int  # that the figures summarise
    lower_bound: float = -math.inf  # of a feasible run
    single_precision: bool = False
    against: Runs | None = None
    ranked_by_objective: bool = True  # and not feasible-first
    sign: int = 1
    sign_from: str = ""  # "option", "row", "paper" or "table"; nothing if it is only assumed
    built_in_sign: int = 0  # that in which it prints a built-in problem; 0 if it is none
    runs_factor: int = 1  # 1 or −1, which gives the runs the table's sign

    @property
    def label(self) -> str:
        """The name of the row in the report."""
        return self.printed.label

    @cached_property
    def figures(self) -> dict[str, Decimal]:
        """The figures by statistic, with the minimum and the maximum as best and worst."""
        given = self.printed.figures
        ends = {"best": "min", "worst": "max"} if self.sign > 0 else {"best": "max", "worst": "min"}
        names = {name: name if name in given else ends.get(name) for name in summary.STATISTICS}
        return {name: given[own] for name, own in names.items() if own in given}

    @cached_property
    def intervals(self) -> Row:
        """The numbers that each figure may stand for, in the sign in which smaller is better."""
        values = {name: float(figure) for name, figure in self.figures.items()}
        units = precision.units(self.figures, self.runs)
        row = Row.of(self.runs, values, units, self.sign, self.single_precision)
        if not self.ranked_by_objective and self.runs > 1:
            return replace(row, ranked=False)
        ends = sorted([self.sign * self.lower_bound, self.sign * math.inf])
        return replace(row, within=Interval(*ends))

    @cached_property
    def allowed(self) -> dict[str, tuple[Interval, bool]]:
        """For each figure, the range that those before it allow, and whether it lies within."""
        return possible.ranges(self.intervals)

    @cached_property
    def faults(self) -> dict[str, str]:
        """Each figure that cannot be right, with the reason."""
        found = {}
        if self.sign == self.built_in_sign:
            found = audit.lost_signs(self.intervals, built_in_optimum(self.printed), self.sign)
        sound = self.intervals
        for name, (allowed, fits) in self.allowed.items():
            if not fits:
                found[name] = possible.reason(sound, name, allowed, self.sign)
                sound = sound.without([name, "best"] if name == "worst" else [name])
        return found

    @property
    def could_fail(self) -> bool:
        """Whether other figures in the same cells could have been found impossible."""
        names = self.figures.keys() - {"std"}
        if (names and math.isfinite(min(self.intervals.within, key=abs))) or self.faults:
            return True
        if len(names) < 2 or "std" in self.figures or self.runs == 1:
            return len(names) > 1 or (self.runs == 1 and "std" in self.figures)
        # Two figures alone may be in either order, if they also say which way is better.
        has_order = self.sign_from == "option" or {"min", "max"} & self.printed.figures.keys()
        pair_has_order = bool(has_order and names != {"mean", "median"})
        return self.ranked_by_objective and (len(names) > 2 or pair_has_order)


def built_in_name(problem: str) -> str:
    """Give the name of the built-in problem that is called so, or "" if there is none."""
    return _BUILT_IN.get(name_key(problem), "")


def built_in_optimum(row: PrintedRow) -> float:
    """Give the best known value of the built-in problem that a row names."""
    return problems.get_problem(built_in_name(row.problem)).best_known or math.nan
