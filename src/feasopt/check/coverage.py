"""Which runs each row summarises, and how they were ranked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from feasopt.check.reading import tallies as tally_columns
from feasopt.check.reading.table import Entry
from feasopt.check.reading.tallies import Tally
from feasopt.check.rows import Result
from feasopt.check.wording import count, sentences, some
from feasopt.input_errors import InputError

OBJECTIVE, FEASIBLE_FIRST = RANKINGS = "objective", "feasible-first"
ALL, FEASIBLE, SUCCESSFUL = PARTS = "all", "feasible", "successful"
Orient = Callable[[Sequence[Result]], list[Result]]


class Coverage:
    """A table that counts its feasible or successful runs may summarise those, or all its runs."""

    def __init__(
        self, entries: Sequence[Entry], runs: int, ranking: str | None, over: str | None
    ) -> None:
        self.runs, self.ranking, self.over, self.notes = runs, ranking, over, list[str]()
        every = tally_columns.read(entries, runs, self.notes)
        if over not in (None, ALL, *every):
            raise InputError(f"--over {over} needs a column that counts the {over} runs")
        kept = [k for k, entry in enumerate(entries) if entry.figures]
        self.tallies = {
            part: Tally(own.heading, [own.counts[k] for k in kept]) for part, own in every.items()
        }
        self.infeasible = tally_columns.has_infeasible(
            [entries[k] for k in kept], self.tallies, runs
        )
        self.successes = self.tallies.get(SUCCESSFUL, Tally("", [()] * len(kept))).counts
        # A row that prints nothing where one count alone is 0 speaks for that count.
        self.blanks = dict.fromkeys(every, 0)
        for k in {*range(len(entries))} - {*kept}:
            empty = [part for part, own in every.items() if not any(own.counts[k])]
            if len(empty) == 1:
                self.blanks[empty[0]] += 1
        self.part, self.misfits = "", list[str]()

    def _of_part(self, results: Sequence[Result], part: str) -> list[Result]:
        """Of the counts that a rounded rate may stand for, each row takes one that it fits."""
        found = []
        for result, counts in zip(results, self.tallies[part].counts, strict=True):
            options = [replace(result, runs=k) for k in counts if 0 < k < self.runs] or [result]
            found.append(next((own for own in options if not own.faults), options[0]))
        return found

    def applied(self, results: Sequence[Result], orient: Orient) -> list[Result]:
        """The rows, read as the options state or as they themselves bear out."""
        by_objective = orient(results)
        ranked = [
            self.ranking == OBJECTIVE
            or not (self.ranking == FEASIBLE_FIRST if known is None else known)
            for known in self.infeasible
        ]
        whole = by_objective
        if not all(ranked):
            whole = orient([replace(r, ranked=own) for r, own in zip(results, ranked, strict=True)])
        if self.over in self.tallies:
            self.part = str(self.over)
            return self._of_part(by_objective, self.part)
        if self.over or self.ranking == FEASIBLE_FIRST:
            return whole
        return self._borne_out(whole, by_objective)

    def _borne_out(self, whole: list[Result], by_objective: list[Result]) -> list[Result]:
        """A part of the runs is taken if more rows need it than rule it out.

        If about as many do, a row is accused only if no reading fits it.
        """
        parts = {
            part: self._of_part(by_objective, part)
            for part, tally in self.tallies.items()
            if (0,) not in tally.counts and any(own[0] < self.runs for own in tally.counts if own)
        }
        fitting = {
            part: {k for k, r in enumerate(own) if not r.faults and r.sign == whole[k].sign}
            for part, own in parts.items()
        }
        possible = {k for k, result in enumerate(whole) if not result.faults}.union(
            *fitting.values()
        )
        votes = []
        for part, fits in fitting.items():
            needed = self.blanks[part] + sum(bool(by_objective[k].faults) for k in fits)
            if needed or possible - fits or part == FEASIBLE:
                votes.append((needed - len(possible - fits), part == FEASIBLE, part))
        if not votes:
            return whole
        lead, _, self.part = max(votes)
        own, misfits = parts[self.part], sorted(possible - fitting[self.part])
        if lead > 0 or not misfits:
            return own
        if lead < 0 and misfits[1:]:
            return whole
        self.misfits = [
            f"{own[k].entry.label} ({own[k].runs})"
            for k in misfits
            if whole[k].ranked and own[k].runs < self.runs and not whole[k].faults
        ]
        every = zip(whole, own, *parts.values(), strict=True)
        return [next((r for r in row if not r.faults), row[0]) for row in every]

    def _doubtful(self, results: Sequence[Result], settled: Sequence[int]) -> list[Result]:
        """The accused rows that would be possible, had they infeasible runs."""
        return [
            result
            for k, (result, known) in enumerate(zip(results, self.infeasible, strict=True))
            if known is None and k not in settled and result.runs == self.runs
            if result.faults and not replace(result, ranked=False).faults
        ]

    def refuse_unmarked(self, results: Sequence[Result], settled: Sequence[int]) -> None:
        """Misprints are few, so many rows out of order point to another ranking."""
        rows = [r for r in self._doubtful(results, settled) if r.faults.keys() - {"std"}]
        rows = [r for r in rows if replace(r, lower_bound=-math.inf).faults]
        if self.ranking or not rows:
            return
        shown = [r for r in results if not (r.faults or r.built_in_sign) and r.sign_from == "row"]
        larger = [result for result in shown if result.sign < 0]
        if len(larger) <= min(2 * len(rows), len(shown) / 2):
            rows += larger  # a few rows that seem to maximise may be out of order too
        names = {result.entry.label: None for result in rows}
        if len(names) >= min(max(2, len(results) / 4), max(3, len(results) / 10)):
            raise InputError(
                f"the statistics of {count(len(names), 'row')} are out of order ({some(names)}). "
                "The likely cause is that runs were ranked feasible-first, as in competitions. If "
                f"so, add a column of feasibility rates or give --ranking {FEASIBLE_FIRST}; if "
                f"not, give --ranking {OBJECTIVE}" + "".join(f". {note}" for note in self.notes)
            )

    def remarks(self, results: Sequence[Result], settled: Sequence[int]) -> list[str]:
        """`settled` numbers the rows that were recomputed from their own runs."""
        fewer = {
            k: f"{r.entry.label} ({r.runs})" for k, r in enumerate(results) if r.runs < self.runs
        }
        heading = self.tallies[self.part].heading if self.part else ""
        unranked = [k for k, result in enumerate(results) if not result.ranked]
        unchecked = [results[k].entry.label for k in unranked if k not in settled]
        have = "may have" if self.ranking else "has" if len(unchecked) == 1 else "have"
        said = {
            f"The number of runs was taken from {heading!r}; it is below {self.runs} on {{}}. "
            "--over says otherwise.": [fewer[k] for k in fewer if k not in settled],
            "Only the feasible or successful runs were recomputed on {}.": [
                fewer[k] for k in fewer if k in settled
            ],
            f"Possible for {self.runs} runs, but not for the number in {heading!r}: {{}}. "
            f"If the statistics are of those, give --over {self.part}.": self.misfits,
            f"{count(len(unchecked), 'row')} {have} infeasible runs, taken to be ranked last and "
            "to count in the mean, so the order was not checked on {}.": unchecked,
            "The runs of {} were ranked feasible-first.": [
                results[k].entry.label for k in unranked if k in settled
            ],
        }
        usual = sum(result.ranked and result.runs == self.runs for result in results)
        rows, runs = "Each row" if usual == len(results) else "Every other row", self.runs
        whole = f"{rows} is taken to summarise all {count(runs, 'run')}, ranked by objective."
        doubtful = [r.entry.label for r in self._doubtful(results, settled) if not self.ranking]
        doubt = {
            "Infeasible runs, ranked feasible-first, would explain {}; see --ranking.": doubtful
        }
        return sentences(said) + [whole] * bool(usual) + sentences(doubt)
