"""What makes CI fail: a finding that the ledger lacks or wrongly has, or any change in our runs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

import pandas as pd

from feasopt import algorithms, problems
from feasopt.analysis.gate.ledger import Ledger, read_ledger
from feasopt.analysis.published import audit
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import drift, samples
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.runs.samples import Samples
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import BORDERLINE, IMPOSSIBLE
from feasopt.analysis.verdicts.reference import OTHER_SETTINGS, POOL, STALE, Reference
from feasopt.experiment.plan import Plan
from feasopt.input_errors import InputError
from feasopt.search_path import locate

UNLISTED_BELOW = 0.01  # a table's p-value at which the ledger must explain it


@dataclass
class Gate:
    """Collects the reasons to fail, and notes on what was checked and how."""

    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def check_ledger(self, tables: pd.DataFrame, ledger: Ledger) -> None:
        self.failures += _cell_failures(ledger)
        if ledger.judges_cells_only:
            self.notes.append(
                "The ledger lists no whole table, so the table tests are not enforced."
            )
        else:
            self.failures += _table_failures(tables, ledger)

    def check_baseline(self, own: Samples, baseline: Samples, pool: Samples) -> None:
        """The pool's further runs sharpen the rank tests."""
        before = {
            pair: drift.joined(baseline[key], pool.get(pair))
            for pair in own
            if (key := (pair[0].lower(), pair[1].lower())) in baseline
        }
        unguarded = []
        for algorithm, problem in (pair for pair in own if pair not in before):
            if algorithm in guarded_algorithms() and problem in problems.NAMES:
                self.failures.append(f"{algorithm} {problem}: missing from the baseline")
            else:
                unguarded.append(f"{algorithm} {problem}")
        if unguarded:
            self.notes.append(f"Unguarded until `snakemake baseline`: {', '.join(unguarded)}.")
        self._report("baseline", drift.compare(own, before))

    def check_pool(self, own: Samples, pool: Samples, bases: Mapping[str, str]) -> None:
        """Runs at the pool's settings must be like the pool's."""
        for name, basis in bases.items():
            if basis != POOL:
                subject = "ρ" if name == PROBLEM else name
                self.notes.append(f"The verdicts on {subject} rest on {basis}.")
        if bases.get(PROBLEM) == STALE:
            self.failures.append("reference: ρ has changed; run `snakemake deep`")
        alike = {pair: own[pair] for pair in own if bases.get(pair[0]) != OTHER_SETTINGS}
        self._report("reference", drift.compare(alike, pool))

    def _report(self, name: str, found: drift.Drift) -> None:
        modes = [
            f"{mode} mode on {count} (algorithm, problem) pair{'s' * (count > 1)}"
            for mode, count in (("exact", found.exact), ("statistical", found.statistical))
            if count
        ]
        if modes:
            self.notes.append(f"Against the {name}: {', '.join(modes)}.")
        self.failures += [f"{name}: {line}" for line in found.differences]
        if found.differences:
            target = {"baseline": "baseline", "reference": "deep"}[name]
            self.notes.append(f"If that change is meant, accept it with `snakemake {target}`.")

    def __str__(self) -> str:
        verdict = "The gate fails:" if self.failures else "The gate passes."
        return "\n".join([verdict, *self.failures, *self.notes])


def guarded_algorithms() -> set[str]:
    return {*algorithms.NAMES} - drift.DEPENDS_ON_BLAS


def _cell_failures(ledger: Ledger) -> Iterator[str]:
    faults = audit.published_faults()
    listed = [cell for cell, entry in ledger.cells.items() if entry.verdict == IMPOSSIBLE]
    for cell in (cell for cell in faults if cell not in listed):
        yield f"{' '.join(cell)}: {IMPOSSIBLE} ({faults[cell]}), and the ledger does not say so"
    for cell in (cell for cell in listed if cell not in faults):
        yield f"{' '.join(cell)}: the ledger says {IMPOSSIBLE!r}, which no longer holds"


def _table_failures(tables: pd.DataFrame, ledger: Ledger) -> Iterator[str]:
    """Other seeds may reverse a borderline verdict, so it fails nothing either way."""
    for table in tables[tables.firmness != BORDERLINE].itertuples():
        entry = ledger.tables.get(table.algorithm)
        facts = (
            f"the published table of {table.algorithm}: {table.outside} of {table.cells} cells "
            f"outside their range, {table.expected} expected, p = {table.p_value:.2g}"
        )
        if entry is None and table.p_value < UNLISTED_BELOW:
            yield f"{facts}: {table.verdict}, and the ledger does not say so"
        # Part of a table, or a few runs of our own, may well miss what the entry says.
        settled = table.complete and table.basis == POOL
        if entry and settled and not entry.intermittent and table.verdict != entry.verdict:
            yield f"{facts}: the ledger says {entry.verdict!r}, which no longer holds"


def _own_runs(plan: Plan) -> Samples:
    runs = read_csv(plan.results / "runs.csv")
    planned = {(batch.key, seed) for batch in plan.main for seed in batch.seeds}
    if set(zip(runs.key, runs.seed, strict=True)) != planned:
        raise InputError("the results are from other code or another config; run snakemake")
    return samples.from_runs(runs, plan.main)


def passes_gate(plan: Plan, say: Callable[[str], None] = print) -> bool:
    """Judges the collected runs afresh, and says the outcome."""
    gate, own, reference = Gate(), _own_runs(plan), Reference.read(plan.reference_folder)
    baseline = samples.read(locate(plan.config.baseline), "`snakemake baseline` writes one")
    pools, sources = reference.choose(own)
    rho, source = reference.choose_rho(read_csv(plan.results / "rho.csv"))
    sources |= {PROBLEM: source} if len(rho) else {}
    tables = judge.Validation(pools, rho, sources).tables()
    gate.check_ledger(tables, read_ledger(locate(plan.config.ledger)))
    gate.check_baseline(own, baseline, reference.runs)
    gate.check_pool(own, reference.runs, sources)
    say(str(gate))
    return not gate.failures


def write_baseline(plan: Plan) -> None:
    samples.write(_own_runs(plan), plan.config.baseline)
