"""The gate, which is the check that `validate` makes and on which CI fails.

It fails on any change in our runs, and on a finding that the list of known findings (the ledger)
lacks or wrongly has.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from feasopt import algorithms, problems
from feasopt.analysis.gate import stored_runs
from feasopt.analysis.gate.ledger import DIRECTIONS, Ledger, read_ledger
from feasopt.analysis.published import audit
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs import drift, samples
from feasopt.analysis.runs.frames import read_csv, write_csv
from feasopt.analysis.runs.samples import Samples
from feasopt.analysis.verdicts import judge
from feasopt.analysis.verdicts.judge import BORDERLINE, IMPOSSIBLE
from feasopt.analysis.verdicts.reference import (
    OTHER_SETTINGS,
    REFERENCE_RUNS,
    RHO_NUMBERS,
    STALE,
    Reference,
    read_numbers,
)
from feasopt.experiment.plan import Plan
from feasopt.input_errors import InputError
from feasopt.search_path import locate

UNLISTED_BELOW = 0.01  # a table's p-value at which the ledger must explain it
BASELINE_REMEDY = "`snakemake baseline` writes one"


@dataclass
class Gate:
    """Collects the reasons to fail, and notes on what was checked and how."""

    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def check_ledger(self, tables: pd.DataFrame, ledger: Ledger) -> None:
        """The verdicts must be those that the list of known findings expects."""
        self.failures += _cell_failures(ledger)
        if ledger.judges_cells_only:
            self.notes.append(
                "The ledger lists no whole table, so the table tests are not enforced."
            )
        else:
            self.failures += _table_failures(tables, ledger)

    def check_baseline(self, own: Samples, baseline: Samples, pool: Samples) -> None:
        """Our runs must be like the baseline's. The reference runs add power to the rank tests."""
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

    def check_reference_runs(self, own: Samples, pool: Samples, bases: Mapping[str, str]) -> None:
        """Those of our runs that have the reference runs' settings must be like them."""
        for name, basis in bases.items():
            if basis != REFERENCE_RUNS:
                subject = "ρ" if name == PROBLEM else name
                self.notes.append(f"The verdicts on {subject} rest on {basis}.")
        if bases.get(PROBLEM) == STALE:
            self.failures.append("reference: ρ has changed; run `snakemake deep`")
        alike = {pair: own[pair] for pair in own if bases.get(pair[0]) != OTHER_SETTINGS}
        self._report("reference", drift.compare(alike, pool))

    def check_stored_runs(self, plan: Plan, reference: Reference) -> None:
        """The files of the reference runs must be complete, and as `snakemake deep` left them."""
        folder, faults = plan.reference_folder, stored_runs.missing_files(plan)
        if not faults:
            repeated, differences = stored_runs.repeat_some(plan, reference)
            faults += stored_runs.changed_rows(folder, reference)
            faults += [*stored_runs.runs_below_the_optimum(plan, reference), *differences]
            if repeated:
                self.notes.append(f"Made again: {repeated} further runs that are in {folder}.")
            if reference.runs and stored_runs.predates_checksums(folder, reference):
                self.notes.append(f"{folder} has no checksums yet; `snakemake deep` adds them.")
        self.failures += [f"reference: {fault}" for fault in faults]

    def check_rho_baseline(self, own: pd.DataFrame, stored: pd.DataFrame | None) -> None:
        """The same sampling of ρ on the same platform must count the same feasible points."""
        if stored is not None:
            same = ["problem", "samples", "tolerance", "seed", "maths"]
            both = own.astype({"tolerance": float}).merge(stored, on=same, suffixes=("", "_before"))
            self.failures += [
                f"baseline: {row.problem} has {row.feasible} feasible points, "
                f"and had {row.feasible_before}"
                for row in both[both.feasible != both.feasible_before].itertuples()
            ]

    def _report(self, name: str, found: drift.Drift) -> None:
        """Add the outcome of a comparison with the baseline or the reference runs."""
        modes = [
            f"{mode} mode on {count} (algorithm, problem) {'pairs' if count > 1 else 'pair'}"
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
    """The built-in algorithms that the baseline must hold."""
    return {*algorithms.NAMES} - drift.DEPENDS_ON_BLAS


def _cell_failures(ledger: Ledger) -> Iterator[str]:
    """Yield a line for each impossible cell that the ledger lacks, and each that it wrongly has."""
    faults = audit.published_faults()
    listed = [cell for cell, entry in ledger.cells.items() if entry.verdict == IMPOSSIBLE]
    for cell in (cell for cell in faults if cell not in listed):
        yield f"{' '.join(cell)}: impossible ({faults[cell]}), and the ledger does not say so"
    for cell in (cell for cell in listed if cell not in faults):
        yield f"{' '.join(cell)}: the ledger says 'impossible', which no longer holds"


def _table_failures(tables: pd.DataFrame, ledger: Ledger) -> Iterator[str]:
    """Yield a line for each table whose verdict is not the one that the ledger expects.

    Other seeds may reverse a borderline verdict, so that fails nothing either way.
    """
    for table in tables[tables.firmness != BORDERLINE].itertuples():
        entry = ledger.tables.get(table.algorithm)
        facts = (
            f"the published table of {table.algorithm}: {table.outside} of {table.cells} cells "
            f"outside their interval, {table.expected} expected, p = {table.p_value:.2g}"
        )
        if entry is None and table.p_value < UNLISTED_BELOW:
            side = next(name for name, verdict in DIRECTIONS.items() if verdict == table.verdict)
            yield f"{facts}: ours {side}, and the ledger does not say so"
        # Part of a table, or a few runs of our own, may well miss what the entry says.
        settled = table.complete and table.basis == REFERENCE_RUNS
        if entry and settled and not entry.intermittent and table.verdict != entry.verdict:
            yield f"{facts}: the ledger says {entry.direction!r}, which no longer holds"


def _own_runs(plan: Plan) -> Samples:
    """The collected runs, which must be those that the present code and config ask for."""
    runs = read_csv(plan.results / "runs.csv")
    planned = {(batch.key, seed) for batch in plan.main for seed in batch.seeds}
    if set(zip(runs.key, runs.seed, strict=True)) != planned:
        raise InputError("the results are from other code or another config; run snakemake")
    return samples.from_runs(runs, plan.main)


def _own_rho(plan: Plan) -> pd.DataFrame:
    """The collected counts of ρ, in the form in which the baseline stores them."""
    counts = read_csv(plan.results / "rho.csv")[["problem", *RHO_NUMBERS]]
    return counts.assign(seed=plan.config.base_seed, maths=samples.maths_probe())


def rho_baseline(baseline: Path) -> Path:
    """The file beside a baseline that holds the counts of ρ."""
    return baseline.with_stem(f"{baseline.stem}_rho")


def read_baseline(plan: Plan) -> tuple[Samples, pd.DataFrame | None]:
    """The stored runs, and the stored counts of ρ, which releases before 1.3 did not write."""
    path = locate(plan.config.baseline)
    rho = read_numbers(rho_baseline(path), "problem", [*RHO_NUMBERS, "seed"], BASELINE_REMEDY)
    return samples.read(path, BASELINE_REMEDY), rho


def passes_gate(plan: Plan, say: Callable[[str], None] = print, faults: Iterable[str] = ()) -> bool:
    """Judge the collected runs afresh, and say the outcome. Any further `faults` fail it too."""
    gate, own, reference = Gate([*faults]), _own_runs(plan), Reference.read(plan.reference_folder)
    baseline, rho_before = read_baseline(plan)
    own_rho = _own_rho(plan)
    pools, sources = reference.choose(own)
    rho, source = reference.choose_rho(own_rho)
    sources |= {PROBLEM: source} if len(rho) else {}
    tables = judge.Validation(pools, rho, sources).tables()
    gate.check_ledger(tables, read_ledger(locate(plan.config.ledger)))
    gate.check_baseline(own, baseline, reference.runs)
    gate.check_rho_baseline(own_rho, rho_before)
    gate.check_reference_runs(own, reference.runs, sources)
    gate.check_stored_runs(plan, reference)
    say(str(gate))
    return not gate.failures


def write_baseline(plan: Plan) -> None:
    """Store the collected runs and counts of ρ as those that the gate expects from now on."""
    samples.write(_own_runs(plan), plan.config.baseline)
    write_csv(_own_rho(plan), rho_baseline(plan.config.baseline))
