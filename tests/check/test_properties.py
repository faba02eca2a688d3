"""Seeded tests on problems that the project does not know.

`python tests/check/test_properties.py` measures the same things on many more tables.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from true_tables import ERRORS, printed, true_table

from feasopt.analysis.runs.summary import STATISTICS, statistics
from feasopt.analysis.verdicts import table_test
from feasopt.check import check_table
from feasopt.input_errors import InputError

# The statistics that a table prints, and the number of runs per problem that it is held against.
DESIGNS = [(STATISTICS[:4], 100), (("best", "mean", "worst"), 30), (("mean",), 30)]
# Seeds of rare tables: with violations under an unknown heading, and with misleading signs.
ONCE_ACCUSED = 1007, 1666


def real_table(rng, m, problems):
    rows = []
    for k in range(problems):
        error = ERRORS[rng.choice(list(ERRORS))](rng, m) * (rng.random() < 0.9)
        size = 10.0 ** rng.choice([0, 0, 0, 0, 0, 0, -200, -30, 30])
        x = size * (
            rng.normal() * 10.0 ** rng.integers(-3, 6) + error * 10.0 ** rng.integers(-9, 5)
        )
        sign = rng.choice([-1, 1])
        values = {name: sign * value for name, value in statistics(x).items()}
        values["std"] = x.std(ddof=rng.integers(2) if m > 1 else 0)
        style = rng.choice(["decimals", "decimals", "scientific", "positional", "in full"])
        digits = rng.integers(rng.choice([3, 17]), size=5 if style != "positional" else 1)
        row = {
            name: printed(rng, float(values[name]), style, int(own))
            for name, own in zip(STATISTICS, np.resize(digits, 5), strict=True)
            if rng.random() < 0.8
        }
        rows.append({"problem": f"p{k}", **row})
    return pd.DataFrame(rows)


def wronged(seeds, path):
    """The seeds of the true tables that are accused or misread, or that miss their own runs."""
    found = []
    for seed in seeds:
        options, figures = true_table(np.random.default_rng(seed), path)
        outcome = check_table(path, **options)
        read = sorted(outcome.cells.published.astype(float)) == sorted(figures)
        recomputed = "against" not in options or outcome.cells.recomputed.notna().all()
        if not (outcome.sound and read and recomputed):
            found.append(seed)
    return found


def answers_to_unknown_headings(seeds, path):
    """The seeds of true tables with foreign headings, by what the check makes of them."""
    found = {"sound": [], "refused": [], "accused": [], "silently half read": []}
    for seed in seeds:
        options, figures = true_table(np.random.default_rng(seed), path, unknown_headings=True)
        try:
            outcome = check_table(path, **options)
        except InputError as error:
            assert "--columns" in str(error), seed
            found["refused"].append(seed)
            continue
        if not outcome.sound:
            found["accused"].append(seed)
        elif len(outcome.cells) < len(figures) and "not read" not in outcome.answer:
            found["silently half read"].append(seed)
        else:
            found["sound"].append(seed)
    return found


def rejections(seed, kind, tables, factor, design, m=30, problems=8):
    """How many tables are rejected whose errors are `factor` times those of the runs."""
    (shown, pool), rng, count = design, np.random.default_rng(seed), 0
    for _ in range(tables):
        table, runs = {}, []
        for name in (f"p{number}" for number in rng.choice(10**6, problems, replace=False)):
            optimum, scale = rng.normal(0, 100), 10.0 ** rng.integers(-1, 3)
            paper = statistics(optimum + factor * scale * ERRORS[kind](rng, m))
            table[name] = {statistic: f"{paper[statistic]:.4f}" for statistic in shown}
            runs += [(name, value) for value in optimum + scale * ERRORS[kind](rng, pool)]
        against = pd.DataFrame(runs, columns=["problem", "objective"])
        count += not check_table(pd.DataFrame(table), m, against).sound
    return count


@pytest.mark.parametrize("m", [1, 2, 3, 4, 5, 10, 30, 51, 2000])
def test_a_table_of_real_numbers_is_never_impossible(m):
    outcome = check_table(real_table(np.random.default_rng(m), m, 40), m)
    assert len(outcome.cells) > 125 and outcome.impossible.empty, outcome.impossible


@pytest.mark.slow
def test_a_true_table_is_never_accused_in_any_layout_or_ranking(tmp_path):
    assert wronged(range(100), tmp_path / "table") == []


@pytest.mark.slow
def test_a_true_table_is_never_accused_under_headings_that_the_reader_does_not_know(tmp_path):
    answers = answers_to_unknown_headings([*range(100), *ONCE_ACCUSED], tmp_path / "table")
    assert answers["accused"] == answers["silently half read"] == []
    assert len(answers["sound"]) > len(answers["refused"]) > 0


@pytest.mark.slow
def test_false_alarms_are_at_most_six_in_a_hundred(monkeypatch):
    monkeypatch.setattr(table_test, "OTHER_POOLS", 1)  # they decide only whether it is firm
    alarms = [rejections(k, kind, 15, 1, DESIGNS[1], problems=2) for k, kind in enumerate(ERRORS)]
    assert sum(alarms) <= 0.06 * 15 * len(ERRORS)


@pytest.mark.parametrize("kind", ERRORS)
def test_errors_two_and_a_half_times_as_large_are_rejected(kind):
    assert rejections(0, kind, 1, 2.5, DESIGNS[1], problems=13) == 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(len(wronged(range(2000), Path(folder, "table"))), "of 2000 true tables are wronged")
        answers = answers_to_unknown_headings(range(2000), Path(folder, "table"))
        print("With unknown headings:", {answer: len(seeds) for answer, seeds in answers.items()})
    sizes = [1, 2, 3, 4, 5, 10, 30, 51, 2000]
    outcomes = [check_table(real_table(np.random.default_rng([1, m]), m, 2000), m) for m in sizes]
    print(sum(len(outcome.impossible) for outcome in outcomes), f"impossible in {2000 * 9} rows")
    table_test.OTHER_POOLS = 1
    for number, design in enumerate(DESIGNS):
        print(*design, "runs: false alarms in 60 tables, and of 10 with larger errors, rejected")
        for k, kind in enumerate(ERRORS):
            alarms = rejections([1, number, k], kind, 60, 1, design)
            print(f"  {kind:14}{alarms:3}{rejections([2, number, k], kind, 10, 2.5, design):3}")
