"""Faults planted in a copy of the project, and whether the real gate notices."""

import pytest
from support import Project

RULES, PUBLISHED = "src/feasopt/core/rules.py", "src/feasopt/analysis/data/published.csv"
LARGER_VIOLATION_WINS = (
    "violation > rival_violation if min(violation, rival_violation) > 0 "
    "else violation < rival_violation"
)
SOME = ["g04", "g06", "g07"]


def gate(tmp_path, fault, succeeds):
    edit, config = fault
    full = {"algorithms": ["chde"], "seeds": None, "max_evaluations": None, "rho_samples": 10**6}
    project = Project(tmp_path, own_source=True, **full | config)
    if edit:
        project.edit(*edit)
    project.snakemake("results/runs.csv")
    return project.run("feasopt", "validate", succeeds=succeeds)


CAUGHT = {
    "rule 1 flipped": ((RULES, "(f < rival_f)", "(f > rival_f)"), "chde g04 median"),
    "rule 3 flipped": (
        (RULES, "(violation < rival_violation)", f"({LARGER_VIOLATION_WINS})"),
        "chde g07",
    ),
    "a wrong constant": (("src/feasopt/problems/g06.py", "82.81", "82.80"), "chde g06 median"),
    "a published best": (
        (PUBLISHED, "chde,g07,best,24.306", "chde,g07,best,24.036"),
        "chde g07 best",
    ),
}


@pytest.mark.parametrize("name", CAUGHT)
def test_caught(tmp_path, name):
    edit, named = CAUGHT[name]
    assert named in gate(tmp_path, (edit, {"problems": SOME}), succeeds=False)


def test_caught_a_hundredth_of_the_budget(tmp_path):
    config = {"problems": SOME, "max_evaluations": 3480}
    assert "chde g04 median" in gate(tmp_path, (None, config), succeeds=False)


def test_caught_an_inverted_one_fifth_rule(tmp_path):
    edit = (
        "src/feasopt/algorithms/ses.py",
        "sigma, successes, trials, p.c",
        "sigma, successes, trials, 1 / p.c",
    )
    config = {"problems": SOME, "algorithms": ["ses"]}
    assert "ses g07 mean" in gate(tmp_path, (edit, config), succeeds=False)


def test_caught_a_published_mean_that_is_possible_but_wrong(tmp_path):
    edit = PUBLISHED, "sr,g07,mean,24.374", "sr,g07,mean,24.574"
    config = {"problems": ["g07"], "algorithms": ["sr"]}
    assert "sr g07 mean: published 24.574" in gate(tmp_path, (edit, config), succeeds=False)


MISSED = {
    "a published median": (
        (PUBLISHED, "g06,median,-6961.814", "g06,median,-6916.814"),
        {"problems": SOME},
    ),
    "no immediate replacement": (None, {"parameters": {"chde": {"immediate_replacement": False}}}),
    "half the budget": (None, {"max_evaluations": 174_000}),
    "a published mean": (
        (PUBLISHED, "chde,g07,mean,104.599221", "chde,g07,mean,114.599221"),
        {"problems": SOME},
    ),
}


@pytest.mark.parametrize("name", MISSED)
def test_not_caught_as_the_docs_say(tmp_path, name):
    assert "The gate passes" in gate(tmp_path, MISSED[name], succeeds=True)


def test_another_base_seed_passes(tmp_path):
    config = {"algorithms": ["chde", "ses"], "base_seed": 7001}
    assert "The gate passes" in gate(tmp_path, (None, config), succeeds=True)
