from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import ROOT

from feasopt.analysis.gate.ledger import read_ledger
from feasopt.analysis.gate.rules import Gate
from feasopt.analysis.runs import drift, samples
from feasopt.analysis.runs.samples import MEASURES, Sample
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, WORSE
from feasopt.analysis.verdicts.reference import (
    ABSENT,
    OTHER_SETTINGS,
    REFERENCE_RUNS,
    STALE,
    Reference,
)
from feasopt.input_errors import InputError

PAIR = "sr", "g07"
LEDGER = (ROOT / "config/ledger.yaml").read_text()


def sample(first_seed=1, shift=0.0, size=30, **names):
    seeds = list(range(first_seed, first_seed + size))
    values = np.array([np.random.default_rng(seed).normal(24 + shift) for seed in seeds])
    return replace(Sample(dict.fromkeys(MEASURES, values), seeds, "s1", "here"), **names)


def against_baseline(now, before, pool=None):
    gate = Gate()
    gate.check_baseline(now, before, pool or {})
    return str(gate)


def test_the_same_seeds_and_maths_must_give_the_same_bits():
    before = {PAIR: sample()}
    assert against_baseline(before, before).splitlines() == [
        "The gate passes.",
        "Against the baseline: exact mode on 1 (algorithm, problem) pair.",
    ]
    said = against_baseline({PAIR: sample(shift=1e-14)}, before)
    assert (
        "fails" in said and "sr g07: the final objectives differ in 30 of 30 runs (seed 1" in said
    )


def test_on_other_maths_the_last_bit_is_no_change():
    optimum = np.full(30, 24.30620906818)
    now, before = (
        {PAIR: sample(measures={"objectives": values}, maths=maths)}
        for values, maths in [(np.nextafter(optimum, 99), "there"), (optimum, "here")]
    )
    said = against_baseline(now, before)
    assert "passes" in said and "statistical mode" in said and "exact" not in said


@pytest.mark.parametrize(("shift", "said"), [(0, "passes"), (2, "higher"), (-2, "lower")])
def test_other_seeds_are_tested_in_both_directions(shift, said):
    assert said in against_baseline({PAIR: sample(101, shift)}, {PAIR: sample()})


def test_a_small_change_on_every_problem_adds_up():
    now, before = (
        {("sr", f"g{k:02}"): sample(start + 100 * k, shift) for k in range(1, 14)}
        for start, shift in [(5000, 0.4), (0, 0)]
    )
    assert {line.split(":")[0] for line in drift.rank_differences(now, before)} == {
        "sr over its problems"
    }


def test_one_stray_run_among_ties_is_no_alarm():
    now, before = (
        {PAIR: Sample({"objectives": values})} for values in (np.eye(30)[0], np.zeros(1200))
    )
    assert not list(drift.rank_differences(now, before))


def test_a_missing_built_in_pair_fails_and_a_users_own_is_unguarded():
    assert "fails:\nsr g07: missing from the baseline" in against_baseline({PAIR: sample()}, {})
    said = against_baseline({("sr", "Spring"): sample(), ("mine", "g07"): sample()}, {})
    assert "passes" in said and "Unguarded" in said and "sr Spring, mine g07" in said


@pytest.mark.parametrize(
    ("own", "basis", "passes"),
    [
        (sample(), REFERENCE_RUNS, True),
        (sample(5000), REFERENCE_RUNS, True),
        (sample(5000, shift=2), REFERENCE_RUNS, False),
        (sample(shift=1e-9), STALE, False),
        (sample(shift=1, settings="s2"), OTHER_SETTINGS, True),
    ],
)
def test_the_pool_serves_only_its_own_settings_and_never_goes_stale_in_silence(own, basis, passes):
    reference, gate = Reference({PAIR: sample(size=100)}), Gate()
    chosen, bases = reference.choose({PAIR: own})
    gate.check_reference_runs({PAIR: own}, reference.runs, bases)
    assert bases == {"sr": basis} and len(chosen[PAIR]) == (100 if basis == REFERENCE_RUNS else 30)
    assert (not gate.failures) == passes and (basis == REFERENCE_RUNS or basis in str(gate))


def test_rho_has_its_pool_too():
    def rho(feasible, size, tolerance=1e-4):
        columns = {"samples": size, "feasible": feasible, "tolerance": tolerance}
        return pd.DataFrame({"problem": ["g09"], **columns})

    reference = Reference(rho=rho(520_000, 10**8))
    owns = rho(5100, 10**6), rho(4000, 10**6), rho(5100, 10**6, 0.1)
    assert [reference.choose_rho(own)[1] for own in owns] == [REFERENCE_RUNS, STALE, OTHER_SETTINGS]
    assert Reference().choose_rho(owns[0])[1] == ABSENT


@pytest.mark.parametrize(
    ("encoding", "saved"),
    [
        ("utf-8", lambda text: text),
        ("utf-8-sig", lambda text: text.replace(",", ";").replace("\n", "\r\n") + ";;;\r\n"),
        ("utf-16", lambda text: text.replace(",", "\t").replace("sr", "SR")),
        (
            "cp1252",
            lambda text: "sep=;\n" + text.replace(",", ";").replace("objectives", "Objectives"),
        ),
    ],
)
def test_a_baseline_comes_back_to_the_last_bit_from_a_spreadsheet(tmp_path, encoding, saved):
    path, before = tmp_path / "baseline.csv", sample(2**62)
    before.objectives[0] = np.inf
    samples.write({PAIR: before}, path)
    path.write_bytes(saved(path.read_text()).encode(encoding))
    after = samples.read(path, "")[PAIR]
    assert after.seeds == before.seeds and (after.settings, after.maths) == ("s1", "here")
    assert not drift.first_difference(after, before, before.seeds)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no column `objectives`"),
        ("algorithm;problem;objectives\nsr;g07;24,3 24,4", "line 2: .*'24,3'"),
        ("algorithm,problem,objectives,seeds\nsr,g07,1 2,1", "different numbers of runs"),
        ("algorithm,problem,objectives\nsr,g07,1\nsr,g07,2", "line 3: sr g07 is listed twice"),
    ],
)
def test_a_damaged_baseline_is_explained(tmp_path, text, cause):
    (tmp_path / "baseline.csv").write_text(text)
    with pytest.raises(InputError, match=f"{cause}.*; the remedy"):
        samples.read(tmp_path / "baseline.csv", "the remedy")


def test_a_baseline_of_release_1_still_guards():
    before = samples.read(ROOT / "tests/data/baseline_release_1.csv", "")
    pool = Reference.read(ROOT / "reference").runs
    now = {pair: pool[pair].of_seeds(range(1, 31)) for pair in before}
    assert "passes.\nAgainst the baseline: statistical mode on 2" in against_baseline(now, before)
    assert "fails" in against_baseline(dict.fromkeys(before, sample()), before)


def against_ledger(tmp_path, text, algorithm, verdict, **more):
    (tmp_path / "ledger.yaml").write_text(text)
    p_value = 0.5 if verdict == CONSISTENT else 1e-4
    table = {
        "algorithm": algorithm,
        "verdict": verdict,
        "p_value": p_value,
        "basis": REFERENCE_RUNS,
    }
    table |= {
        "cells": 39,
        "outside": 9,
        "expected": 1.2,
        "complete": True,
        "firmness": "firm",
    } | more
    gate = Gate()
    gate.check_ledger(pd.DataFrame([table]), read_ledger(tmp_path / "ledger.yaml"))
    return "\n".join(gate.failures)


def test_a_failing_table_must_be_in_the_ledger(tmp_path):
    assert not against_ledger(tmp_path, LEDGER, "sr", CONSISTENT)
    said = against_ledger(tmp_path, LEDGER, "sr", WORSE)
    assert "of sr: 9 of 39 cells outside their interval, 1.2 expected, p = 0.0001" in said
    assert "ours worse, and the ledger does not say so" in said


def test_the_ledger_excuses_its_own_direction_only_and_goes_stale(tmp_path):
    assert not against_ledger(tmp_path, LEDGER, "chde", BETTER)
    for verdict in (WORSE, CONSISTENT):
        assert "no longer holds" in against_ledger(tmp_path, LEDGER, "chde", verdict)
    assert not against_ledger(tmp_path, LEDGER, "chde", CONSISTENT, complete=False)


def test_a_borderline_table_fails_nothing_either_way(tmp_path):
    assert not against_ledger(tmp_path, LEDGER, "chde", CONSISTENT, firmness="borderline")
    assert not against_ledger(tmp_path, LEDGER, "sr", WORSE, firmness="borderline")


def test_the_ledger_lists_exactly_the_impossible_cells(tmp_path):
    said = against_ledger(tmp_path, LEDGER.replace("g13: mean", "g12: mean"), "sr", CONSISTENT)
    assert "sr g13 mean: impossible" in said and "sr g12 mean: the ledger says" in said


def test_a_ledger_of_release_1_still_passes(tmp_path):
    old = (ROOT / "tests/data/ledger_release_1.yaml").read_text()
    assert not against_ledger(tmp_path, old, "chde", BETTER)


def test_names_in_the_ledger_ignore_case(tmp_path):
    text = LEDGER.replace("g13: mean", "G13: Mean").replace(": chde", ": CHDE").replace("LI", "li")
    assert not against_ledger(tmp_path, text, "chde", BETTER)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("cells: {g07: median}, direction: worse", "no cell sr g07 median"),
        ("cells: {g07: [mean, Mean]}, direction: worse", "sr g07 mean is listed twice"),
        ("direction: impossible", "which `cells`"),
    ],
)
def test_a_wrong_entry_is_refused(tmp_path, entry, cause):
    (tmp_path / "ledger.yaml").write_text(f"discrepancies: [{{algorithm: sr, cause: x, {entry}}}]")
    with pytest.raises(InputError, match=cause):
        read_ledger(tmp_path / "ledger.yaml")
