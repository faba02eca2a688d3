"""The command and the function, on the papers' tables and on others."""

import os
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support import ROOT, Lean

from feasopt.analysis.published import audit, papers
from feasopt.analysis.runs.samples import pools_of
from feasopt.analysis.runs.summary import STATISTICS, statistics
from feasopt.analysis.verdicts import judge, ranges
from feasopt.analysis.verdicts.reference import Reference
from feasopt.check import check_table
from feasopt.cli import main
from feasopt.input_errors import InputError


def example(algorithm):
    path = ROOT / f"examples/{algorithm}.csv"
    return pd.read_csv(path, dtype=str, comment="#", keep_default_na=False, index_col="problem")


def table_of(**rows):
    return pd.DataFrame(rows).T.astype(object)


def runs_of(**pools):
    runs = [(name, value) for name, pool in pools.items() for value in pool]
    return pd.DataFrame(runs, columns=["problem", "objective"])


def faults(outcome):
    return {*zip(outcome.impossible.problem, outcome.impossible.statistic, strict=True)}


@pytest.mark.parametrize("algorithm", papers.RUNS)
def test_an_example_is_the_published_table_and_has_the_workflows_faults(algorithm):
    path = ROOT / f"examples/{algorithm}.csv"
    published = papers.figures().items()
    assert path.read_text().startswith("# Published figures")
    assert example(algorithm).stack().to_dict() == {
        cell[1:]: text for cell, text in published if cell[0] == algorithm and cell[2] in STATISTICS
    }
    expected = {cell[1:] for cell in audit.published_faults() if cell[0] == algorithm}
    assert faults(check_table(path, papers.RUNS[algorithm])) == expected


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["chde", "aschea"])  # with every statistic, and with gaps
def test_an_example_has_the_workflows_verdicts(algorithm, monkeypatch):
    monkeypatch.setattr(ranges, "DRAWS_PER_RUN", 1)  # both sides must agree, however coarse
    pools = pools_of(Reference.read(ROOT / "reference").runs)
    pools = {pair: pool for pair, pool in pools.items() if pair[0] == algorithm}
    workflow = judge.Validation(pools, None, {algorithm: ""})
    outcome = check_table(ROOT / f"examples/{algorithm}.csv", papers.RUNS[algorithm], algorithm)
    (whole,) = workflow.tables().itertuples()
    assert judge.table_verdict(outcome.test, 100) == whole.verdict
    assert outcome.test.p_value == whole.p_value
    assert ("firm)" in outcome.answer) == outcome.test.firm
    assert len(str(outcome).splitlines()) <= 24
    runs = pd.DataFrame(list(pools), columns=["algorithm", "problem"])
    cells = workflow.cells(runs.assign(objective=0.0, feasible=True))
    assert list(outcome.cells.verdict) == list(cells.verdict[cells.verdict != judge.NOT_PUBLISHED])


def test_a_negated_table_has_the_same_faults_and_other_problems_may_be_called_g01():
    table = example("chde")
    for name in STATISTICS[:4]:
        table[name] = ("-" + table[name]).str.removeprefix("--")
    assert faults(check_table(table, 30)) == faults(check_table(example("chde"), 30))
    assert check_table(table_of(g01={"best": "15.00", "mean": "15.00"}), 30).sound


@pytest.mark.parametrize(
    ("row", "impossible"),
    [
        ({"best": "2", "mean": "1.6", "worst": "3"}, False),  # a whole number is read to its unit
        ({"best": "2.0", "mean": "1.6", "worst": "3.0"}, True),
        ({"best": "12300", "mean": "12300", "worst": "12300", "std": "11.1"}, False),
        ({"best": "12300", "mean": "12300.1", "worst": "12300", "std": "11.1"}, True),
        ({"best": "1.0E-05", "worst": "3.0E-03", "std": "0.00E+00"}, True),
        ({"min": "3.0", "max": "1.0"}, True),
        # One step between doubles near 30 is 3.5527E-15, and the mean of 30 may be several off.
        ({"best": "7.1054E-15", "mean": "-3.5527E-15", "worst": "7.1054E-15"}, False),
        ({"best": "7.1054E-15", "mean": "7.1054E-13", "worst": "7.1054E-15"}, True),
        ({"best": "7.1054E-35", "mean": "3.5527E-35", "worst": "7.1054E-35"}, True),
        ({"best": "6961.81387558", "worst": "6961.81387558", "std": "8.6E-05"}, False),
        ({"best": "6961.81387558", "worst": "6961.81387558", "std": "8.6E-03"}, True),
    ],
)
def test_precision_is_read_from_the_print(row, impossible):
    assert check_table(table_of(f=row), 30).sound != impossible


def test_a_variance_of_few_runs_may_be_a_difference_of_squares():
    row = {"best": "1.061331439764", "worst": "1.061331439788", "std": "2.980232E-08"}
    assert check_table(table_of(f=row), 3).sound
    assert not check_table(table_of(f=row | {"std": "2.980232E-07"}), 3).sound


def test_the_rows_or_a_flag_say_which_way_is_better():
    table = table_of(a={"best": "3.0", "worst": "1.0"}, b={"best": "5.0"})
    assert "Larger is better in every row" in str(check_table(table, 30))
    assert faults(check_table(table, 30, maximise=False)) == {("a", "worst")}
    assert "on a, and smaller" in str(check_table(table, 30, maximise=["A"]))
    rng = np.random.default_rng(0)
    bests = table_of(**{name: {"best": f"{rng.random(30).max():.4f}"} for name in "abc"})
    runs = runs_of(**{name: rng.random(100) for name in "abc"})
    assert check_table(bests, 30, runs, maximise=True).sound
    outcome = check_table(bests, 30, runs)
    assert not outcome.sound and "smaller is assumed" in str(outcome)


def test_runs_that_minimise_serve_a_table_in_the_papers_sign():
    pool = Reference.read(ROOT / "reference").runs["sr", "g02"].objectives
    table = example("sr").loc[["g02"]].rename({"g02": "G2"})
    expected = check_table(table, 30, "sr").cells
    for sign in (1, -1):
        pd.testing.assert_frame_equal(
            check_table(table, 30, runs_of(g02=sign * pool)).cells, expected
        )


@pytest.mark.parametrize("sign", [1, -1])
def test_bests_alone_take_their_direction_with_their_sign(sign):
    pool = Reference.read(ROOT / "reference").runs["sr", "g02"].objectives
    table = table_of(g02={"best": f"{-pool[:30].min():.6f}"})
    outcome = check_table(table, 30, runs_of(g02=sign * pool[30:130]))
    assert outcome.sound and outcome.test and "Larger is better" in str(outcome)


def test_a_lower_bound_makes_a_mean_and_a_deviation_testable():
    table = table_of(
        limit={"mean": "1.00", "std": "5.48"},  # one run of 30, and the others 0
        beyond={"mean": "1.00", "std": "5.60"},
        below={"mean": "-0.50", "std": "1.00"},
        noise={"mean": "-1.4211E-14", "std": "0.0"},
    )
    alone = check_table(table, 30)
    assert alone.sound and re.match("Undecided: nothing .* --lower-bound", alone.answer)
    for maximise in (False, True):
        outcome = check_table(table, 30, lower_bound=0, maximise=maximise)
        assert faults(outcome) == {("beyond", "std"), ("below", "mean")}
    ends = table_of(a={"best": "1.0", "worst": "2.0"})
    assert check_table(ends, 30).answer.startswith("Undecided")
    assert check_table(ends, 30, maximise=False).answer.startswith("Sound")


def test_a_report_is_short_and_counts_problems_and_algorithms_apart():
    rows = [(f"p{k}", name, "1.0", "9.0", "0.1") for k in range(20) for name in "AB"]
    table = pd.DataFrame(rows, columns=["problem", "algorithm", "best", "worst", "std"])
    report = str(check_table(table, 30))
    assert len(report.splitlines()) <= 24 and "and 30 more, which --output" in report
    assert "20 problems and 2 algorithms" in report


def test_a_range_has_the_digits_that_show_its_verdict_and_noise_is_no_difference():
    table = table_of(a={"mean": "-30665.539", "std": "0"}, b={"mean": "0.25", "std": "3.3E-17"})
    runs = runs_of(a=[-30665.5378] * 50, b=[0.25] * 50)
    outcome = check_table(table, 30, runs)
    assert list(outcome.cells.verdict) == [judge.WORSE, *[judge.CONSISTENT] * 3]
    assert "such runs give -30665.5378," in str(outcome)


@pytest.mark.slow
def test_the_manuals_lines_replicate_another_paper(tmp_path):
    section = (ROOT / "docs/check.md").read_text().split("## Replicating")[1]
    config, lines = re.findall(r"```\w+\n(.*?)```", section, flags=re.DOTALL)[:2]
    assert config == (ROOT / "examples/replication.yaml").read_text()
    project = Lean(tmp_path)
    *_, report = (project.run(*line.split()) for line in lines.splitlines())
    assert "these runs do not reject it" in report and "The runs of g08 are negated" in report


def test_too_few_runs_and_missing_partners_are_named():
    rng = np.random.default_rng(0)
    table = table_of(**{name: statistics(rng.random(30)) for name in "abc"})
    outcome = check_table(table, 30, runs_of(a=rng.random(40), b=rng.random(7), z=[1]))
    assert outcome.test.cells == 4
    for words in ("too few runs to tell on b (7)", "found for c", "the runs of z"):
        assert words in str(outcome)
    for few, runs in ((table, 7), (table[["mean"]], 8)):
        outcome = check_table(few, 30, runs_of(a=rng.random(runs)))
        assert outcome.sound and outcome.answer.startswith("Undecided")


def test_infeasible_runs_and_other_algorithms_do_not_count():
    rng = np.random.default_rng(0)
    table, own = table_of(a=statistics(rng.random(30))), runs_of(a=rng.random(50))
    own = own.assign(algorithm=["x", "X"] * 25, feasible=True)
    others = [own.assign(objective=-9, feasible=False), own.assign(objective=9, algorithm="y")]
    runs = pd.concat([own, *others])
    assert check_table(table, 30, runs, algorithm="X").test == check_table(table, 30, own).test
    assert not check_table(table, 30, others[0]).sound
    with pytest.raises(InputError, match="x and y; choose one"):
        check_table(table, 30, runs)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("problem,best,mean,worst\n=1+$x$,-0.9,-0.5,-0.1\n")
    runs_of(**{"=1+$x$": np.linspace(-0.9, -0.1, 50)}).to_csv("runs.csv", index=False)
    return tmp_path


@pytest.mark.slow
def test_the_command_answers_first_and_writes_text_as_text(folder, capsys):
    outputs = "--output", "cells.csv", "--output", "ranges.svg"
    assert main(["check", "t.csv", "--runs", "30", "--against", "runs.csv", *outputs]) == 0
    assert capsys.readouterr().out.startswith("Sound: ")
    cells = pd.read_csv("cells.csv")
    assert cells.problem[0] == "'=1+$x$" and cells.low[1] < cells.published[1] < cells.high[1]
    assert "=1+$x$" in (folder / "ranges.svg").read_text()
    assert main(["check", "t.csv", "--runs", "1", "--output", "possible.PNG"]) == 1
    assert (folder / "possible.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "runs", "message"),
    [
        ("--runs 0", "", "from 1 to"),
        ("--against de", "", "neither a file nor an algorithm with reference runs: chde"),
        ("--against none.csv", "", "No such file"),
        ("--against chde", "", "no problem of the table"),
        ("--against runs.csv --algorithm x", "", "no algorithm 'x'"),
        ("--against t.csv", "", "needs the columns"),
        ("--against r.csv", "problem,objective\na,1\na,one", "line 3, objective: 'one'"),
        ("--against r.csv", "problem,objective\na,1,5", "line 2: there are 3 cells"),
        ("--against r.csv", "problem,objective,feasible\na,1,maybe", "`feasible` is 'maybe'"),
        ("--lower-bound nan", "", "must be a finite number"),
        ("--maximise-only b", "", "no problem 'b'"),
        ("--output cells.xlsx", "", "ends in .csv"),
        ("--output new/../t.csv", "", "would overwrite"),
        ("--against runs.csv --output link.csv", "", "would overwrite"),
    ],
)
def test_bad_input_is_one_line_and_status_2(folder, capsys, arguments, runs, message):
    (folder / "r.csv").write_text(runs)
    (folder / "link.csv").symlink_to("runs.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["check", "t.csv", "--runs", "30", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.slow
def test_a_check_compiles_nothing_and_loads_nothing_slow(tmp_path):
    code = """
import sys
from numba.core import event
with event.install_recorder("numba:run_pass") as compiled:
    from feasopt.cli import main
    assert main(sys.argv[1:]) == 1
assert not compiled.buffer and not {"matplotlib", "snakemake"} & sys.modules.keys()
"""
    arguments = "check", ROOT / "examples/aschea.csv", "--runs", "31", "--against", "aschea"
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")}
    subprocess.run(
        [sys.executable, "-c", code, *arguments], cwd=tmp_path, env=environment, check=True
    )
