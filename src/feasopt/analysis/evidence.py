"""All that the reports draw on, loaded from the results folder when first asked for."""

from functools import cached_property
from pathlib import Path

import pandas as pd

from feasopt.analysis import claims, comparison, published, samples, validation
from feasopt.analysis.collect import read_csv
from feasopt.analysis.gate import Gate
from feasopt.analysis.ledger import Ledger, read_ledger
from feasopt.analysis.published import PROBLEM
from feasopt.analysis.reference import POOL, Reference
from feasopt.analysis.samples import Samples
from feasopt.analysis.summary import summarise
from feasopt.analysis.validation import Validation
from feasopt.checks import InputError
from feasopt.experiment.field.design import CEC_BUDGET
from feasopt.experiment.plan import Plan
from feasopt.layout import locate

OTHER_STRATEGIES = ("es_plus", "es_plus_corr", "es_comma", "es_comma_corr")


def _read(path: Path) -> pd.DataFrame:
    if not path.exists():
        raise InputError(f"there is no {path}; run snakemake first")
    return read_csv(path)


class Evidence:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.tables_folder = plan.config.output / "tables"

    @cached_property
    def runs(self) -> pd.DataFrame:
        runs = _read(self.plan.results / "runs.csv")
        planned = {(batch.key, seed) for batch in self.plan.main for seed in batch.seeds}
        if set(zip(runs.key, runs.seed, strict=True)) != planned:
            raise InputError("the results are from other code or another config; run snakemake")
        return runs

    @cached_property
    def equal_runs(self) -> pd.DataFrame:
        return _read(self.plan.results / "runs_on_equal_terms.csv")

    @cached_property
    def convergence(self) -> pd.DataFrame:
        return _read(self.plan.results / "convergence.csv")

    @cached_property
    def rho(self) -> pd.DataFrame:
        return _read(self.plan.results / "rho.csv")

    @cached_property
    def samples(self) -> Samples:
        return samples.from_runs(self.runs, self.plan.main)

    @cached_property
    def reference(self) -> Reference:
        return Reference.read(self.plan.reference_folder)

    @cached_property
    def basis(self) -> tuple[Samples, pd.DataFrame, dict[str, str]]:
        """The runs and the counts for ρ that judge the published cells, and where each is from."""
        runs, bases = self.reference.choose(self.samples)
        rho, of_rho = self.reference.choose_rho(self.rho)
        return runs, rho, bases | ({PROBLEM: of_rho} if len(rho) else {})

    def validate(self) -> Validation:
        """Afresh. `verdicts` and `table_tests` are what the workflow has stored of this."""
        runs, rho, bases = self.basis
        return Validation({pair: sample.objectives for pair, sample in runs.items()}, rho, bases)

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        return _read(self.tables_folder / "validation.csv")

    @cached_property
    def table_tests(self) -> pd.DataFrame:
        return _read(self.tables_folder / "table_tests.csv").set_index("algorithm")

    @cached_property
    def controls(self) -> pd.DataFrame:
        return _read(self.tables_folder / "controls.csv")

    def study(self, name: str) -> pd.DataFrame | None:
        """By variant, as `snakemake studies` has left it; None unless at the papers' settings."""
        path = self.tables_folder / "studies" / "numbers.csv"
        rows = (
            read_csv(path).query("study == @name and at_papers_settings") if path.exists() else []
        )
        return rows.set_index("variant") if len(rows) else None  # type: ignore[union-attr]

    @cached_property
    def field(self) -> pd.DataFrame | None:
        """The summary that `snakemake field` has left, by solver; None unless at full size."""
        path = self.tables_folder / "field" / "summary.csv"
        if not path.exists() or (table := read_csv(path)).budget.max() < CEC_BUDGET:
            return None
        return table.set_index("solver")

    @cached_property
    def ledger(self) -> Ledger:
        return read_ledger(locate(self.plan.config.ledger))

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.runs)

    @cached_property
    def tally(self) -> pd.DataFrame:
        return validation.tally(self.verdicts)

    @cached_property
    def claims(self) -> pd.DataFrame:
        pairs = [(name, p) for name in published.RUNS for p in self.weaker_than_published(name)]
        return claims.recount(self.summary, pairs)

    def weaker_than_published(self, algorithm: str) -> list[str]:
        """The problems on which our mean is worse than the published one allows."""
        cells = self.verdicts.query("algorithm == @algorithm and statistic == 'mean'")
        return list(cells.problem[cells.verdict == validation.WORSE])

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

    @property
    def at_papers_settings(self) -> bool:
        config = self.plan.config
        changed = config.max_evaluations, config.tolerance, config.seeds
        return changed == (None, None, None) and not any(self.plan.changes.values())

    @property
    def is_replication(self) -> bool:
        """Whether these results speak of the papers. If not, no report states a finding."""
        tests = self.table_tests
        every_table = {*tests.index} == {*published.RUNS, PROBLEM} and tests.complete.all()
        return bool(self.at_papers_settings and every_table and (tests.basis == POOL).all())

    def gate(self) -> Gate:
        """Judges the runs afresh."""
        gate, own, pool = Gate(), self.samples, self.reference.runs
        baseline = samples.read(
            locate(self.plan.config.baseline), "`snakemake baseline` writes one"
        )
        gate.check_ledger(self.validate().tables(), self.ledger)
        gate.check_baseline(own, baseline, pool)
        gate.check_pool(own, pool, self.basis[2])
        return gate

    def passes_gate(self) -> bool:
        """Prints the outcome too."""
        print(gate := self.gate(), flush=True)
        return not gate.failures
