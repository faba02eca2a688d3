"""What the web page says of one cell, and of the runs behind it, when a reader chooses it."""

import shlex
from types import SimpleNamespace
from typing import Any

import pandas as pd

from feasopt.analysis.gate.ledger import Ledger
from feasopt.analysis.published import papers, structure
from feasopt.analysis.runs.summary import STATISTICS, feasible_objectives, sign
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, IMPOSSIBLE, NOT_PUBLISHED, WORSE
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS
from feasopt.experiment.originals import is_number, is_second_hand
from feasopt.experiment.plan import Batch, Plan
from feasopt.report.markup import NOTHING, p_text, percent
from feasopt.report.six_tables.layout import by_name
from feasopt.report.tables.versus import shown
from feasopt.report.text.verdict_words import NOT_JUDGED, NOT_TESTED, SECOND_HAND, of_cell
from feasopt.report.wording import prediction_interval, subject

_IN_WORDS = {
    **{"std": "standard deviation", "rho": "feasible share ρ", "n": "number of variables"},
    **{"type": "type of function", "LI": "linear inequalities", "NI": "nonlinear inequalities"},
    **{"LE": "linear equalities", "NE": "nonlinear equalities"},
}


def command(plan: Plan, batch: Batch) -> str:
    """The command that repeats a run of this batch without its config. The seed is to follow."""
    settings = batch.described
    words = ["feasopt", "run", batch.algorithm_entry.argument, batch.problem_entry.argument]
    words += ["--max-evaluations", str(settings["max_evaluations"])]
    words += ["--tolerance", repr(settings["tolerance"])]
    for name, value in plan.changed_parameters(batch.algorithm).items():
        words += ["--set", f"{name}={value}"]
    return shlex.join([*words, "--seed"])


def of_runs(plan: Plan, runs: pd.DataFrame) -> dict[str, Any]:
    """Under "algorithm/problem": the seeds and objectives from the best run on, and the command."""
    ranked = runs.sort_values(["violation", "objective"], kind="stable")
    groups = ranked.groupby(["algorithm", "problem"])[["seed", "objective", "feasible"]]
    described = {}
    for batch in plan.main:
        own = groups.get_group((batch.algorithm, batch.problem))
        described[f"{batch.algorithm}/{batch.problem}"] = {
            "seeds": list(map(str, own.seed)),
            "values": (sign(batch.problem) * feasible_objectives(own)).tolist(),
            "command": command(plan, batch),
        }
    return described


def _verdict(row: Any) -> tuple[str, str]:
    """The verdict whose colour a cell has, and what the page says of it."""
    if is_second_hand(row.algorithm):
        return NOT_PUBLISHED, f"{NOT_JUDGED}, since ours is a {SECOND_HAND}"
    if row.statistic == "std" and row.verdict != IMPOSSIBLE:
        return NOT_PUBLISHED, NOT_TESTED
    if row.statistic in structure.FACTS and row.verdict == CONSISTENT:
        return CONSISTENT, "the same as ours"  # it has no interval to be inside of
    return row.verdict, of_cell(row.verdict)


def _test(row: Any, unit: str) -> dict[str, Any]:
    """By label, the outcome of a cell's test. Its percentile runs the same way as in the plots."""
    is_share = row.statistic == "rho"
    percentile = 100 - row.percentile if is_share or sign(row.problem) < 0 else row.percentile
    return {
        "95 % prediction interval": prediction_interval(row) or None,
        "p-value": p_text(row.p_value),
        f"Its percentile, from the {'largest' if is_share else 'best'}": round(percentile, 3),
        f"Beyond all of those {unit}": "yes" if row.beyond_runs is True else None,
    }


def _facts(ledger: Ledger, row: Any) -> dict[str, Any]:
    """By label, what is known of a cell. A missing value means that the fact does not apply."""
    printed, ours = shown(row)
    unit, percent_sign = ("sampled points", "%") if row.statistic == "rho" else ("runs", "")
    own = f"Ours, from {row.runs:,.0f} {unit}" if pd.notna(row.runs) else "Ours"
    facts: dict[str, Any] = {"Published": printed, own: ours}
    if pd.notna(row.basis) and not is_second_hand(row.algorithm):
        kind = f"reference {unit}" if row.basis == REFERENCE_RUNS else f"{unit} of this config"
        facts["Compared with"] = f"{row.basis_runs:,.0f} {kind}"
        if pd.notna(row.basis_value):
            facts["They give"] = f"{row.basis_value:.10g}{percent_sign}"
        facts["Gap, as a share of the published figure"] = (
            percent(row.gap) if row.gap >= 0 else None
        )
        if pd.notna(row.p_value) and row.statistic != "std":
            facts |= _test(row, unit)
        if pd.notna(row.share_as_good):
            facts["Those runs that are at least as good"] = percent(row.share_as_good)
    facts["Note"] = row.note
    known = ledger.cells.get((row.algorithm, row.problem, row.statistic))
    if known is None and row.verdict in (BETTER, WORSE) and row.statistic != "std":
        known = ledger.tables.get(row.algorithm)
    if known:
        facts |= {"What is known": known.cause, "What we tried": known.tried or None}
    return facts


def _height_of_published(row: Any) -> float | None:
    """Where the plot draws the published figure: as near to ours as its rounding allows."""
    if row.statistic not in STATISTICS[:4] or not is_number(shown(row)[0]):
        return None
    if pd.isna(ours := float(row.replicated)):
        return float(row.published)
    side = sign(row.problem)
    stands_for = papers.row(papers.figures(), row.algorithm, row.problem).values[row.statistic]
    return side * stands_for.nearest(side * ours)


def _described(plan: Plan, ledger: Ledger, row: Any) -> dict[str, Any]:
    """What the page shows of one cell, in the grid and in its dialog."""
    printed, ours = shown(row)
    colour, verdict = _verdict(row)
    statistic = _IN_WORDS.get(row.statistic, row.statistic)
    return {
        "title": f"{subject(plan, row.algorithm)}, {plan.problem_label(row.problem)}, {statistic}",
        "verdict": verdict,
        "colour": colour,
        "text": ours,
        "published": "" if printed == NOTHING else printed,
        "facts": [
            (name, str(value)) for name, value in _facts(ledger, row).items() if pd.notna(value)
        ],
        "mark": _height_of_published(row),
    }


def of_cells(
    plan: Plan, ledger: Ledger, verdicts: pd.DataFrame, tidy: pd.DataFrame
) -> dict[str, Any]:
    """Under "algorithm/problem/statistic": all that the page shows of that cell.

    A cell of the six tables takes its figures, interval and verdict from their `tidy` frame.
    `verdicts` adds the further facts, and the cells that no table prints.
    """
    printed, cells = by_name(tidy), {}
    for row in verdicts.to_dict("records"):
        name = row["algorithm"], row["problem"], row["statistic"]
        if cell := printed.get(name):
            row |= {"replicated": cell.ours, "low": cell.low, "high": cell.high}
            row["verdict"] = cell.verdict
        cells["/".join(name)] = _described(plan, ledger, SimpleNamespace(**row))
    return cells
