import hashlib
import re

import numpy as np
import pandas as pd
import pytest

from feasopt.analysis.published import audit, claims, papers, structure
from feasopt.analysis.published.printed import stands_for
from feasopt.analysis.runs.summary import STATISTICS, sign
from feasopt.problems import NAMES


def test_the_transcription_is_the_one_that_was_checked_against_the_papers():
    lines = (papers.DATA / "published.csv").read_text().splitlines(keepends=True)
    text = "".join(line for line in lines if not line.startswith("#"))
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "40847d93e608326f"
    sizes = {"chde_table1": 13 * 7, "chde_table2": 13 * 6, "chde_table4": 13 * 7, "ses_table1": 70}
    assert {source: len(papers.figures(source)) for source in sizes} == sizes


@pytest.mark.parametrize(
    ("printed", "inside", "outside"),
    [
        ("680.6300", [680.630057, 680.62996], [680.63011, 680.6299]),
        ("-15.000", [-15.0009, -14.9996], [-14.999, -15.002]),
        ("1", [0.9999996], [0.99999]),
        ("0.00", [-0.009, 0.009], [-0.011, 0.011]),
    ],
)
def test_a_printed_value_is_rounded_or_cut_off(printed, inside, outside):
    interval = stands_for(float(printed), papers.last_digit(printed))
    assert all(interval.nearest(x) == x for x in inside)
    assert all(interval.nearest(x) != x for x in outside)


def test_single_precision_and_the_papers_sign():
    row = papers.row(papers.figures(), "ses", "g06").values["best"]
    assert row.low < -6961.813876 < row.high
    assert papers.row(papers.figures(), "chde", "g02").values["best"].high < 0


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("g02", "20 nonlinear 1 1 0 0"),
        ("g04", "5 quadratic 0 6 0 0"),
        ("g05", "4 nonlinear 2 0 0 3"),
        ("g10", "8 linear 3 3 0 0"),
        ("g12", "3 quadratic 0 729 0 0"),
    ],
)
def test_structure_is_found_by_probing(name, facts):
    assert " ".join(structure.describe(name).values()) == facts


def test_the_audit_finds_the_known_faults():
    known = {("chde", problem, "std") for problem in ("g04", "g07", "g09")}
    known |= {("problem", "g13", "LE"), ("aschea", "g04", "mean"), ("sr", "g13", "mean")}
    assert known <= audit.published_faults().keys()
    assert not any(cell[0] in ("ses", "hm") for cell in audit.published_faults())


@pytest.mark.parametrize("ddof", [0, 1])
def test_the_audit_never_rules_out_real_runs(ddof):
    source = np.random.default_rng(0)
    for failures in (0, 1, 2, 5, 15, 29, 30):
        x = 24.3063 + np.append(np.zeros(30 - failures), source.lognormal(0, 3, failures))
        values = x.min(), x.mean(), np.median(x), x.max(), x.std(ddof=ddof)
        cells = zip(STATISTICS, values, strict=True)
        assert not audit.faults({("chde", "g07", name): f"{value:.4f}" for name, value in cells})


def test_claims_are_recounted_not_copied():
    table = claims.recount(pd.DataFrame()).set_index(["rival", "statistic", "relation"])
    assert table.from_published["aschea", "best", "better"] == ["g02", "g07", "g10"]
    assert "g04" in table.from_published["aschea", "best", "similar"]
    assert "g04" in table.from_published["hm", "best", "better"]  # the paper calls it similar
    assert table.from_replicated.isna().all()


def test_a_claim_that_was_too_modest_or_that_we_cannot_test_is_not_called_refuted():
    outcomes = claims.count_outcomes(claims.recount(pd.DataFrame()), "published")
    assert outcomes == {claims.STANDS: 41, claims.UNDERSTATED: 3, claims.TOO_CLOSE: 2}
    worse = {(name, p): (name == "chde") * sign(p) for name in papers.RUNS for p in NAMES}
    summary = pd.DataFrame(dict.fromkeys(["best", "mean", "worst"], pd.Series(worse) * 1e6))
    outcomes = claims.count_outcomes(claims.recount(summary), "replicated")
    assert outcomes == {claims.REFUTED: 15, claims.UNTESTED: 31}


def test_a_win_over_a_weakened_rival_is_not_recounted():
    best = {(name, p): (name == "hm") * sign(p) for name in ("chde", "hm") for p in NAMES}
    summary = pd.DataFrame(dict.fromkeys(["best", "mean", "worst"], pd.Series(best)))
    wins = [claims.recount(summary, weak).from_replicated[0] for weak in ([], [("hm", "g01")])]
    assert wins[0][0] == "g01" and wins[1] == wins[0][1:]


def test_what_is_published_follows_from_the_file():
    lacking = {name: sorted({*NAMES} - {*papers.rows_of(name)}) for name in papers.RUNS}
    assert lacking == {
        "chde": [],
        "ses": ["g05", "g10", "g13"],
        "sr": [],
        "hm": ["g05", "g13"],
        "aschea": ["g12", "g13"],
    }
    assert {table: papers.algorithms_in(table) for table in papers.TABLES} == {
        "chde_table1": [],
        "chde_table2": ["chde"],
        "chde_table3": ["chde", "hm"],
        "chde_table4": ["chde", "sr"],
        "chde_table5": ["chde", "aschea"],
        "ses_table1": ["ses", "sr"],
    }


@pytest.mark.parametrize("path", sorted(papers.DATA.glob("*.csv")), ids=lambda path: path.name)
def test_each_file_of_published_figures_names_its_source(path):
    assert re.match(r"(#.*\n)*#.*\(200\d\)", path.read_text())
