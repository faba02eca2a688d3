"""Whether the rules replace a penalty, in words that follow from the stored comparison."""

from dataclasses import dataclass

import pandas as pd

from feasopt.algorithms.handlers import SETTINGS
from feasopt.analysis.runs import handlers
from feasopt.analysis.runs.handlers import Totals
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import listing
from feasopt.report.products import Need, built

MARGIN = 0.05  # two handlers do as well as each other if their shares of successes are this close
WIDE_RANGE = 1_000  # an R that may be off by this factor needs no fine tuning
SMALL_R, LARGE_R = 100.0, SETTINGS["penalty"][1]  # the two that the text quotes
PENALTIES, MILDER_SELECTIONS = ("static", "dynamic", "death"), ("stochastic", "epsilon")


def share(value: float) -> str:
    """A share of runs, rounded as in the table of handlers."""
    return f"{100 * value:.0f} %"


def gain(totals: Totals) -> str:
    """A handler's lead over the rules, such as "2.4 points (95 % interval 0.8 to 4.0)"."""
    points, low, high = (f"{100 * x:.1f}" for x in (totals.gain, totals.gain_low, totals.gain_high))
    return f"{points} points (95 % interval {low} to {high})"


@dataclass(frozen=True)
class Experiment:
    """One algorithm's rows of the stored counts, on all problems or on some."""

    rows: pd.DataFrame

    @property
    def papers_problems(self) -> "Experiment":
        """The part on g01 to g13."""
        return Experiment(self.rows[handlers.is_papers_problem(self.rows)])

    @property
    def later_problems(self) -> "Experiment":
        """The part on the other problems."""
        return Experiment(self.rows[~handlers.is_papers_problem(self.rows)])

    def under(self, *names: str) -> list[Totals]:
        """The totals of each variant that has one of these handlers."""
        own = self.rows[self.rows.handler.isin(names)]
        return [handlers.totals(rows) for _, rows in own.groupby("variant", sort=False)]

    @property
    def rules(self) -> Totals:
        """The totals under the three rules."""
        return self.under("rules")[0]

    @property
    def static(self) -> dict[float, Totals]:
        """The totals under each static penalty, from the smallest R."""
        return {float(R): handlers.totals(rows) for R, rows in self.rows.groupby("penalty")}

    @property
    def best_penalty(self) -> Totals:
        """The totals of the penalty, of any kind, under which most runs succeed."""
        return max(self.under(*PENALTIES), key=lambda totals: totals.gain)

    @property
    def won_by_tuning(self) -> list[str]:
        """The problems on which a static penalty that is picked for them beats the rules."""
        return handlers.won_by_some_penalty(self.rows)


@dataclass(frozen=True)
class Thesis:
    """The answers that the comparison gives for CHDE and SES together."""

    chde: Experiment
    ses: Experiment

    @property
    def rules_suffice(self) -> bool | None:
        """Whether no one penalty for all problems leads by the margin; None if that is in doubt."""
        penalties = [totals for own in (self.chde, self.ses) for totals in own.under(*PENALTIES)]
        if all(totals.gain_high < MARGIN for totals in penalties):
            return True
        return False if any(totals.gain_low > MARGIN for totals in penalties) else None

    @property
    def safe_penalties(self) -> list[float]:
        """The longest run of values of R that lose no problem and do as well as the rules."""
        runs: list[list[float]] = [[]]
        for R in self.chde.static:
            both = self.chde.static[R], self.ses.static.get(R)
            if all(own and not own.lost and own.gain_low > -MARGIN for own in both):
                runs[-1].append(R)
            else:
                runs.append([])
        return max(runs, key=len)

    @property
    def needs_tuning(self) -> bool:
        """Whether the range of R that does as well as the rules is narrow, or empty."""
        safe = self.safe_penalties
        return not safe or safe[-1] / safe[0] < WIDE_RANGE


def from_counts(counts: pd.DataFrame) -> Thesis | None:
    """The thesis, or None unless both studies are stored in full and at the papers' settings."""
    if counts.empty or not counts.at_papers_settings.all():
        return None
    both = [Experiment(counts[counts.study == f"handlers_{name}"]) for name in ("chde", "ses")]
    for own in both:
        has_variants = {*PENALTIES, *MILDER_SELECTIONS} <= {*own.rows.handler}
        has_problems = len(own.papers_problems.rows) and len(own.later_problems.rows)
        if not (has_variants and has_problems and {SMALL_R, LARGE_R} <= {*own.rows.penalty}):
            return None
    return Thesis(*both)


def stored(plan: Plan) -> Need:
    """The `Thesis` from the stored counts, or None."""
    return built(from_counts, counts=needs.handler_counts(plan))


def needed(plan: Plan) -> Need:
    """The list that `finding` gives, for a product that quotes it."""
    return built(finding, thesis=stored(plan))


def finding(thesis: Thesis | None) -> list[tuple[str, str]]:
    """The answer in a few words with the sentence that backs it, or nothing without the study."""
    if thesis is None:
        return []
    lead = {True: "can", False: "cannot", None: "may or may not"}[thesis.rules_suffice]
    tuning = "which needs tuning" if thesis.needs_tuning else "but a penalty needs no fine tuning"
    own = thesis.chde.papers_problems
    text = (
        f"On the papers' problems, {share(own.rules.success)} of CHDE's runs reach the optimum "
        f"under the rules, {share(own.static[LARGE_R].success)} with a penalty factor of "
        f"{LARGE_R:,.0f} and {share(own.static[SMALL_R].success)} with {SMALL_R:,.0f}."
    )
    return [(f"The rules {lead} replace a penalty, {tuning}.", text)]


def penalty_is_unnecessary(thesis: Thesis) -> str:
    """Answer whether the rules do as well as any one penalty."""
    word = {True: "Yes.", False: "No.", None: "Undecided."}[thesis.rules_suffice]
    answer = f"{word} The best penalty adds {gain(thesis.chde.best_penalty)} to CHDE's success."
    if tuned := thesis.chde.won_by_tuning:
        answer += f" An R picked for the problem wins on {listing(tuned)}."
    return answer


def penalty_needs_tuning(thesis: Thesis) -> str:
    """Answer whether only a narrow range of R does as well as the rules."""
    safe, lost = thesis.safe_penalties, len(thesis.chde.static[SMALL_R].lost)
    small = f"With R = {SMALL_R:,.0f}, CHDE loses {lost} problems."
    if not safe:
        return f"Yes. No one R does as well as the rules. {small}"
    return (
        f"{'Yes' if thesis.needs_tuning else 'No'}. Every R from {safe[0]:,.0f} to {safe[-1]:,.0f} "
        f"does as well as the rules. {small}"
    )


def selection_pressure(thesis: Thesis) -> str:
    """Answer whether a selection that keeps infeasible points stops CHDE's runs from failing."""
    own, later = thesis.chde.papers_problems, thesis.chde.later_problems
    milder, failed = own.under(*MILDER_SELECTIONS), 1 - own.rules.success
    if any(totals.gain_low > failed / 2 for totals in milder):
        word = "Yes."
    elif any(totals.gain_low > 0 for totals in milder):
        word = "In part."
    else:
        word = "No." if all(totals.gain_high < MARGIN for totals in milder) else "Undecided."

    def best_case(part: Experiment) -> str:
        best = max(totals.success for totals in part.under(*MILDER_SELECTIONS))
        return f"from {share(1 - part.rules.success)} to {share(1 - best)}"

    return (
        f"{word} The best of them takes failed runs {best_case(own)} on the paper's problems, and "
        f"{best_case(later)} on the later ones."
    )
