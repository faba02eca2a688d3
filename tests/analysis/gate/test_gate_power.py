"""Changes to CHDE, and faults planted in a copy of the project: does the gate notice?

`benchmarks/gate_power.py` makes the same changes at the paper's full budget.
"""

import shutil
from functools import cache

import pandas as pd
import pytest
from support import ROOT, Lean

from feasopt.analysis.runs import drift, samples
from feasopt.experiment import records
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan

RULES, PUBLISHED = "src/feasopt/core/rules.py", "src/feasopt/analysis/published/data/published.csv"
LARGER_VIOLATION_WINS = (
    "violation > rival_violation if min(violation, rival_violation) > 0 "
    "else violation < rival_violation"
)

pytestmark = pytest.mark.slow


@cache
def runs(base_seed=1, budget=10_000, seeds=30, **changes):
    config = {"base_seed": base_seed, "max_evaluations": budget, "parameters": {"chde": changes}}
    plan = Plan(Config(algorithms=["chde"], seeds=seeds, **config))
    made = (records.perform(batch, seed) for batch in plan.main for seed in batch.seeds)
    return samples.from_runs(pd.DataFrame(map(records.as_row, made)), plan.main)


sharing_runs = pytest.mark.xdist_group("gate")
CHANGES = [{"population": 40}, {"population": 120}, {"repair": "random"}, {"budget": 5_000}]


@sharing_runs
@pytest.mark.parametrize("change", [*CHANGES, {"f_min": 0.45}, {"immediate_replacement": False}])
def test_any_change_shows_on_the_same_seeds(change):
    found = drift.compare(runs(seeds=3, **change), runs(seeds=3))
    assert (found.exact, found.statistical) == (13, 0) and len(found.differences) > 10


@sharing_runs
@pytest.mark.parametrize("change", CHANGES)
def test_these_show_on_other_seeds_too(change):
    found = drift.compare(runs(7001, **change), runs())
    assert (found.exact, found.statistical) == (0, 13) and found.differences


@sharing_runs
@pytest.mark.parametrize("base_seed", [7001, 8001, 9001])
def test_unchanged_code_passes_on_other_seeds(base_seed):
    assert not drift.compare(runs(base_seed), runs()).differences


def gate(tmp_path, edits, algorithms):
    full = {"seeds": None, "max_evaluations": None, "problems": ["g04", "g06"]}
    project = Lean(tmp_path, own_source=True, algorithms=algorithms, **full)
    shutil.copytree(ROOT / "reference", tmp_path / "reference")
    for edit in edits:
        project.edit(*edit)
    project.snakemake("results/runs.csv")
    return project.run("feasopt", "validate", succeeds=False)


@pytest.mark.parametrize(
    "fault",
    [
        ("(f < rival_f)", "(f > rival_f)"),
        ("(violation < rival_violation)", f"({LARGER_VIOLATION_WINS})"),
    ],
    ids=["rule 1", "rule 3"],
)
def test_a_flipped_rule_is_caught(tmp_path, fault):
    said = gate(tmp_path, [(RULES, *fault)], ["chde"])
    assert "baseline: chde" in said and "reference: chde" in said


def test_a_wrong_constant_an_inverted_one_fifth_rule_and_a_mistyped_best_are_caught(tmp_path):
    edits = [
        ("src/feasopt/problems/g06.py", "82.81", "82.80"),
        ("src/feasopt/algorithms/ses.py", "successes, trials, p.c", "successes, trials, 1 / p.c"),
        (PUBLISHED, "chde,g07,best,24.306", "chde,g07,best,24.036"),
    ]
    said = gate(tmp_path, edits, ["chde", "ses"])
    assert "baseline: chde g06" in said or "baseline: g06" in said
    assert "baseline: ses g04" in said or "baseline: ses over" in said
    assert "chde g07 best: impossible" in said and "baseline: chde g04" not in said
