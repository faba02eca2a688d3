"""The papers' six tables, with each published figure beside ours."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from feasopt.analysis.published import audit, papers, structure
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.verdicts.judge import IMPOSSIBLE
from feasopt.experiment.originals import SHOWN_IN, is_second_hand
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.entry import ARTICLE, PAGE, PAPERS, Entry, built, table
from feasopt.report.markup import NOTHING, decimal
from feasopt.report.table import Table
from feasopt.report.tables import replicated
from feasopt.report.tables.replicated import NOT_RUN
from feasopt.report.tables.versus import LEGEND, basis_note, marked

DESCRIPTIONS = "chde_table1"


def declared(plan: Plan) -> Iterator[Entry]:
    ours = built(replicated.descriptions, plan=plan, rho=needs.rho(plan))
    content = built(descriptions, plan=plan, ours=ours, verdicts=needs.verdicts(plan, [PROBLEM]))
    yield table(plan, DESCRIPTIONS, content, PAPERS, PAGE, ARTICLE)
    for source, names in SHOWN_IN.items():
        problems = replicated.problems_in(plan, source)
        runs = needs.runs(plan, names, problems)
        ours = built(replicated.results, plan=plan, source=source, runs=runs)
        verdicts = {name: needs.verdicts_on(plan, name, problems) for name in names}
        content = built(results, plan=plan, source=source, ours=ours, **verdicts)
        yield table(plan, source, content, *[PAPERS] * (len(names) == 1), PAGE, ARTICLE)


def _by_name(verdicts: pd.DataFrame) -> dict[papers.Cell, Any]:
    return {(cell.algorithm, cell.problem, cell.statistic): cell for cell in verdicts.itertuples()}


def descriptions(plan: Plan, ours: Table, verdicts: pd.DataFrame) -> Table:
    cells, rows = _by_name(verdicts), []
    for problem, n, kind, share, low, high, *counts in ours.rows:
        facts = []
        for name, fact in zip(structure.FACTS, (n, kind, *counts), strict=True):
            cell = cells[PROBLEM, str(problem), name]
            wrong = f" ({audit.as_count(cell.published)}†)" * (cell.verdict == IMPOSSIBLE)
            facts.append(f"{fact}{wrong}")
        rho = cells[PROBLEM, str(problem), "rho"]
        shares = marked(rho, rho.published, str(share))
        rows.append([problem, *facts[:2], *shares, low, high, *facts[2:]])
    headings = [*ours.headings[:3], ("ρ", "published"), ("ρ", "ours"), *ours.headings[4:]]
    note = (
        f"{ours.note} The paper agrees with ours except where its figure follows in brackets (†). "
        "An arrow: its ρ lies outside the 95 % prediction interval of our reference sample, whose "
        f"share is larger (↑) or smaller (↓).{basis_note(plan, verdicts)}"
    )
    return replace(ours, headings=headings, rows=rows, note=note, ours=ours)


def _like(published: str, value: float) -> str:
    """With the published figure's decimals, but at least seven digits and at most six decimals."""
    whole = len(f"{abs(value):.0f}") if math.isfinite(value) else 0
    return decimal(value, min(6, max(len(published.partition(".")[2]), 7 - whole)))


def results(plan: Plan, source: str, ours: Table, **verdicts: pd.DataFrame) -> Table:
    """`verdicts` has those of each algorithm under its name."""
    judged = pd.concat(verdicts.values())
    cells, columns, rows = _by_name(judged), replicated.columns_of(plan, source), []
    for problem, optimal, *own in ours.rows:
        pairs = []
        for _, name, statistic in columns:
            printed = papers.figures(source)[name, str(problem), statistic]
            printed = NOTHING if printed == "-" else printed
            cell = cells.get((name, str(problem), statistic))
            value = _like(printed, float(cell.replicated)) if cell else NOT_RUN
            pairs.append(marked(cell, printed, value) if cell else (printed, value))
        theirs, mine = zip(*pairs, strict=True)
        feasible = own[len(columns) :]
        rows.append([problem, optimal, "published", *theirs, *[""] * len(feasible)])
        rows.append(["", "", "ours", *mine, *feasible])
    caveats = "".join(
        f" Our {plan.label(name)} is a second-hand rebuild, so its arrows are no evidence against "
        "the published figures."
        for name in verdicts
        if is_second_hand(name)
    )
    note = f"{LEGEND}{caveats} {ours.note}{basis_note(plan, judged)}"
    headings = [*ours.headings[:2], "Source", *ours.headings[2:]]
    return replace(ours, headings=headings, rows=rows, note=note, align="lrl", ours=ours)
