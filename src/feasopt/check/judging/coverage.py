"""Which runs each row summarises, and how they were ranked."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from feasopt.check.judging.rows import InterpretedRow
from feasopt.check.reading.counts import CountColumn, PossibleCounts, RunCounts, has_infeasible_runs
from feasopt.check.reading.printed import PrintedRow
from feasopt.check.wording import quantity, sentence_about, short_list
from feasopt.input_errors import InputError

OBJECTIVE, FEASIBLE_FIRST = RANKINGS = "objective", "feasible-first"
ALL, FEASIBLE, SUCCESSFUL = SUBSETS = "all", "feasible", "successful"
Rows = Sequence[InterpretedRow]


class Coverage:
    """Decides whether a table summarises all its runs, or only the feasible or successful ones.

    Its lists have an item for each row that prints figures.
    """

    def __init__(
        self, rows: Sequence[PrintedRow], counts: RunCounts, ranking: str | None, over: str | None
    ) -> None:
        if over not in (None, ALL, *counts.subsets):
            raise InputError(f"--over {over} needs a column that counts the {over} runs")
        kept = [k for k, row in enumerate(rows) if row.figures]

        def of_kept_rows(column: CountColumn) -> CountColumn:
            return column._replace(counts=[column.counts[k] for k in kept])

        def printed_counts(k: int) -> dict[str, int]:
            return {name: own.counts[k][0] for name, own in counts.subsets.items() if own.counts[k]}

        self.ranking, self.over, self.totals_name = ranking, over, counts.totals_name
        self.totals = [counts.totals[k] for k in kept]
        self.subsets = {name: of_kept_rows(column) for name, column in counts.subsets.items()}
        self.unread = [of_kept_rows(column) for column in counts.unread]
        self.has_infeasible = [
            has_infeasible_runs(rows[k], printed_counts(k), counts.totals[k]) for k in kept
        ]
        # A row that prints nothing where one count alone is 0 speaks for that count.
        self.blank_rows = dict.fromkeys(counts.subsets, 0)
        for k in {*range(len(rows))} - {*kept}:
            empty = [name for name, own in counts.subsets.items() if not any(own.counts[k])]
            if len(empty) == 1:
                self.blank_rows[empty[0]] += 1
        self.over_all: Rows = []  # as they would be if they summarised all their runs
        self.chosen_subset = ""
        self.misfits: list[str] = []  # rows that are possible for all runs, but not for that subset

    def possible_successes(self) -> list[PossibleCounts]:
        """Give each row's number of successful runs, and what unread columns may give for it."""
        columns = [own for name, own in self.subsets.items() if name == SUCCESSFUL] + self.unread
        return [
            tuple(dict.fromkeys(count for column in columns for count in column.counts[k]))
            for k in range(len(self.totals))
        ]

    def _over_subset(self, rows: Rows, subset: str) -> list[InterpretedRow]:
        """Give each row the subset's number of runs; of a rounded rate, one that the row fits."""
        found = []
        for row, counts in zip(rows, self.subsets[subset].counts, strict=True):
            options = [replace(row, runs=k) for k in counts if 0 < k < row.runs] or [row]
            found.append(next((own for own in options if not own.faults), options[0]))
        return found

    def interpret(
        self, rows: Rows, with_signs: Callable[[Rows], list[InterpretedRow]]
    ) -> list[InterpretedRow]:
        """Give each row its number of runs and its ranking, as the options or the figures say."""
        by_objective = over_all = with_signs(rows)
        are_ranked = [
            self.ranking == OBJECTIVE
            or not (self.ranking == FEASIBLE_FIRST if known is None else known)
            for known in self.has_infeasible
        ]
        if not all(are_ranked):
            pairs = zip(rows, are_ranked, strict=True)
            over_all = with_signs([replace(row, ranked_by_objective=own) for row, own in pairs])
        self.over_all = over_all
        if self.over in self.subsets:
            self.chosen_subset = str(self.over)
            return self._over_subset(by_objective, self.chosen_subset)
        if self.over or self.ranking == FEASIBLE_FIRST:
            return over_all
        return self._best_fitting_subset(over_all, by_objective)

    def _best_fitting_subset(
        self, over_all: list[InterpretedRow], by_objective: list[InterpretedRow]
    ) -> list[InterpretedRow]:
        """Take the rows to summarise a subset of the runs if more rows need it than rule it out.

        If about as many do, a row is accused only if no reading fits it.
        """
        readings = {
            subset: self._over_subset(by_objective, subset)
            for subset, column in self.subsets.items()
            if (0,) not in column.counts
            if any(own and own[0] < m for own, m in zip(column.counts, self.totals, strict=True))
        }
        fitting = {
            subset: {
                k for k, row in enumerate(own) if not row.faults and row.sign == over_all[k].sign
            }
            for subset, own in readings.items()
        }
        possible = {k for k, row in enumerate(over_all) if not row.faults}.union(*fitting.values())
        votes = []
        for subset, fits in fitting.items():
            needed = self.blank_rows[subset] + sum(bool(by_objective[k].faults) for k in fits)
            if needed or possible - fits or subset == FEASIBLE:
                votes.append((needed - len(possible - fits), subset == FEASIBLE, subset))
        if not votes:
            return over_all
        lead, _, self.chosen_subset = max(votes)
        chosen = readings[self.chosen_subset]
        misfits = sorted(possible - fitting[self.chosen_subset])
        if lead > 0 or not misfits:
            return chosen
        if lead < 0 and len(misfits) > 1:
            return over_all
        self.misfits = [
            f"{chosen[k].label} ({chosen[k].runs})"
            for k in misfits
            if chosen[k].runs < self.totals[k]
            if over_all[k].ranked_by_objective and not over_all[k].faults
        ]
        options = zip(over_all, chosen, *readings.values(), strict=True)
        return [next((row for row in own if not row.faults), own[0]) for own in options]

    def _explained_by_ranking(self, rows: Rows, recomputed: Collection[int]) -> Rows:
        """Find the accused rows that would be possible if they had infeasible runs."""
        return [
            row
            for k, row in enumerate(rows)
            if self.has_infeasible[k] is None and k not in recomputed and row.runs == self.totals[k]
            if row.faults and not replace(row, ranked_by_objective=False).faults
        ]

    def refuse_unstated_ranking(
        self, rows: Rows, recomputed: Collection[int], notes: Sequence[str]
    ) -> None:
        """Stop if so many rows are out of order that another ranking is likelier than misprints."""
        disordered = [
            row
            for row in self._explained_by_ranking(rows, recomputed)
            if row.faults.keys() - {"std"} and replace(row, lower_bound=-math.inf).faults
        ]
        if self.ranking or not disordered:
            return
        shown = [r for r in rows if not (r.faults or r.built_in_sign) and r.sign_from == "row"]
        larger = [row for row in shown if row.sign < 0]
        if len(larger) <= min(2 * len(disordered), len(shown) / 2):
            disordered += larger  # a few rows that seem to maximise may be out of order too
        names = dict.fromkeys(row.label for row in disordered)
        if len(names) >= min(max(2, len(rows) / 4), max(3, len(rows) / 10)):
            raise InputError(
                f"the statistics of {quantity(len(names), 'row')} are out of order "
                f"({short_list(names)}). The likely cause is that runs were ranked feasible-first, "
                "as in competitions. If so, add a column of feasibility rates or give "
                f"--ranking {FEASIBLE_FIRST}; if not, give --ranking {OBJECTIVE}"
                + "".join(f". {note}" for note in notes[-3:])
            )

    def _remarks_on_counts(self, rows: Rows, recomputed: Collection[int], runs: int) -> list[str]:
        """Say which rows do not summarise the stated number of runs, and how that is known."""
        counted = {k: f"{row.label} ({row.runs})" for k, row in enumerate(rows)}
        fewer = [k for k, row in enumerate(rows) if row.runs < self.totals[k]]
        name = self.subsets[self.chosen_subset].name if self.chosen_subset else ""
        return [
            *sentence_about(
                [
                    f"{row.label} ({m})"
                    for row, m in zip(rows, self.totals, strict=True)
                    if m != runs
                ],
                f"The number of runs was taken from {self.totals_name}; it is not {runs} on {{}}.",
            ),
            *sentence_about(
                [counted[k] for k in fewer if k not in recomputed],
                f"The number of runs was taken from {name}; it is below {runs} on {{}}. "
                "--over says otherwise.",
            ),
            *sentence_about(
                [counted[k] for k in fewer if k in recomputed],
                "Only the feasible or successful runs were recomputed on {}.",
            ),
            *sentence_about(
                self.misfits,
                f"Possible for {runs} runs, but not for the number in {name}: {{}}. "
                f"If the statistics are of those, give --over {self.chosen_subset}.",
            ),
        ]

    def remarks(self, rows: Rows, recomputed: Collection[int], runs: int) -> list[str]:
        """Say what was assumed. `recomputed` has the positions of rows with their own runs."""
        remarks = self._remarks_on_counts(rows, recomputed, runs)
        feasible_first = [k for k, row in enumerate(rows) if not row.ranked_by_objective]
        unchecked = [rows[k].label for k in feasible_first if k not in recomputed]
        have = "may have" if self.ranking else "has" if len(unchecked) == 1 else "have"
        remarks += sentence_about(
            unchecked,
            f"{quantity(len(unchecked), 'row')} {have} infeasible runs, taken to be ranked last "
            "and to count in the mean, so the order was not checked on {}.",
        )
        remarks += sentence_about(
            [rows[k].label for k in feasible_first if k in recomputed],
            "The runs of {} were ranked feasible-first.",
        )
        if usual := sum(row.ranked_by_objective and row.runs == runs for row in rows):
            which = "Each row" if usual == len(rows) else "Every other row"
            remarks.append(
                f"{which} is taken to summarise all {quantity(runs, 'run')}, ranked by objective."
            )
        if not self.ranking:
            remarks += sentence_about(
                [row.label for row in self._explained_by_ranking(rows, recomputed)],
                "Infeasible runs, ranked feasible-first, would explain {}; see --ranking.",
            )
        return remarks
