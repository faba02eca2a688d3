"""All that the reports draw on, loaded from the results folder when first asked for."""

from functools import cached_property

import pandas as pd

from feasopt.analysis import claims, comparison, gate, published, validation
from feasopt.analysis.collect import read_csv
from feasopt.analysis.ledger import Entry, read_ledger
from feasopt.analysis.published import Cell
from feasopt.analysis.summary import summarise
from feasopt.analysis.validation import BETTER, CONSISTENT, WORSE
from feasopt.checks import InputError
from feasopt.experiment.plan import Plan
from feasopt.layout import locate

OTHER_STRATEGIES = ("es_plus", "es_plus_corr", "es_comma", "es_comma_corr")


class Evidence:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def _read(self, name: str) -> pd.DataFrame:
        path = self.plan.results / f"{name}.csv"
        if not path.exists():
            raise InputError(f"there is no {path}; run snakemake first")
        return read_csv(path)

    @cached_property
    def runs(self) -> pd.DataFrame:
        runs = self._read("runs")
        planned = {(batch.key, seed) for batch in self.plan.main for seed in batch.seeds}
        if set(zip(runs.key, runs.seed, strict=True)) != planned:
            raise InputError("the results are from other code or another config; run snakemake")
        return runs

    @cached_property
    def equal_runs(self) -> pd.DataFrame:
        return self._read("runs_on_equal_terms")

    @cached_property
    def convergence(self) -> pd.DataFrame:
        return self._read("convergence")

    @cached_property
    def rho(self) -> pd.DataFrame:
        return self._read("rho")

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        return read_csv(self.plan.config.output / "tables" / "validation.csv")

    @cached_property
    def ledger(self) -> dict[Cell, Entry]:
        return read_ledger(locate(self.plan.config.ledger))

    @property
    def ledger_entries(self) -> list[Entry]:
        return list({id(entry): entry for entry in self.ledger.values()}.values())

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.runs)

    @cached_property
    def tally(self) -> pd.DataFrame:
        return validation.tally(self.verdicts)

    @cached_property
    def claims(self) -> pd.DataFrame:
        return claims.recount(self.summary)

    @cached_property
    def performance(self) -> pd.DataFrame:
        return comparison.performance(self.equal_runs)

    @cached_property
    def duels(self) -> pd.DataFrame:
        return comparison.duels(self.equal_runs, comparison.final_error(self.equal_runs))

    @cached_property
    def strategy_duels(self) -> pd.DataFrame:
        """SES against the other four strategies, on the problems of its paper."""
        runs = self.runs[self.runs.problem.isin(published.problems_in("ses_table1"))]
        pairs = [("ses", other) for other in OTHER_STRATEGIES]
        return comparison.duels(runs, comparison.final_error(runs), pairs)

    @cached_property
    def replacement_duels(self) -> pd.DataFrame:
        runs = self.equal_runs
        return comparison.duels(runs, comparison.time_to_success(runs), [("chde", "de")])

    def problems_in(self, source: str) -> list[str]:
        """The rows of a published table that this config runs."""
        return [name for name in published.problems_in(source) if name in self.plan.problems]

    def paper_verdict(self, algorithm: str) -> str:
        """On the table of a paper's own algorithm.

        Full: every cell is consistent and every best is reached. Failed: the replication is worse
        in half of the cells that can be right, or more. Partial: anything between.
        """
        if algorithm not in self.tally.index:
            return "not run"
        counts = self.tally.loc[algorithm]
        if counts[CONSISTENT] == counts.cells and counts.reached == counts.bests:
            return "full"
        held = counts[CONSISTENT] + counts[BETTER]
        return "failed" if counts[WORSE] >= held else "partial"

    @property
    def at_papers_settings(self) -> bool:
        config = self.plan.config
        changed = config.max_evaluations, config.tolerance, config.seeds
        return changed == (None, None, None) and not any(self.plan.changes.values())

    def passes_gate(self) -> bool:
        """Judges the runs afresh, and prints the outcome."""
        verdicts = validation.validate(self.runs, self.rho)
        baseline = gate.read_baseline(locate(self.plan.config.baseline))
        failures = gate.failures(verdicts, self.runs, self.ledger, baseline)
        totals = validation.tally(verdicts).sum()
        passed = (
            f"The gate passes: {totals[CONSISTENT]} of {totals.cells} published cells are "
            "consistent, and the ledger lists the others."
        )
        print("\n".join(["The gate fails:", *failures]) if failures else passed, flush=True)
        return not failures
