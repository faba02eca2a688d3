"""`feasopt validate` guards every number in `reference/`, and not only the reported seeds."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, Lean

from feasopt.analysis.gate import stored_runs
from feasopt.analysis.runs import samples
from feasopt.analysis.runs.frames import read_csv, write_csv
from feasopt.analysis.verdicts.reference import FILES, Reference
from feasopt.cli import main

PAIR = "chde", "g07"
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("stored runs")]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """CHDE's reported runs on g07, beside the committed reference runs of that one pair."""
    folder = tmp_path_factory.mktemp("finished")
    settings = {"seeds": None, "max_evaluations": None, "rho_samples": 1e6}
    project = Lean(folder, algorithms=["chde"], problems=["g07"], **settings)
    project.snakemake("results/runs.csv")
    stored = shutil.copytree(ROOT / "reference", folder / "reference")
    samples.write({PAIR: Reference.read(stored).runs[PAIR]}, stored / "runs.csv")
    write_checksums(stored)
    return folder


@pytest.fixture
def reference(finished, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(finished, tmp_path / "copy"))
    return tmp_path / "copy/reference"


@pytest.fixture
def validate(capsys):
    def validate():
        return main(["validate"]), "".join(capsys.readouterr())

    return validate


def write_checksums(folder):
    write_csv(stored_runs.checksums(Reference.read(folder)), folder / "checksums.csv")


def change_objectives(folder, change):
    sample = Reference.read(folder).runs[PAIR]
    measures = {**sample.measures, "objectives": change(sample.objectives.copy())}
    samples.write({PAIR: replace(sample, measures=measures)}, folder / "runs.csv")


def without_the_worst(objectives):
    """Beyond the reported seeds, the 35 worst runs become typical ones."""
    objectives[30 + np.argsort(objectives[30:])[-35:]] = np.median(objectives)
    return objectives


def as_in_an_earlier_release(folder):
    (folder / "checksums.csv").unlink()
    write_csv(read_csv(folder / "rho.csv").assign(key="54dde613ce99"), folder / "rho.csv")


def test_the_committed_checksums_are_those_of_the_committed_runs():
    folder = ROOT / "reference"
    assert not stored_runs.predates_checksums(folder, Reference.read(folder))
    assert stored_runs.changed_rows(folder, Reference.read(folder)) == []


def test_the_files_pass_as_they_are_and_as_a_spreadsheet_saves_them(reference, validate):
    runs = reference / "runs.csv"
    runs.write_bytes(runs.read_bytes().replace(b",", b";").replace(b"\n", b"\r\n"))
    status, said = validate()
    assert status == 0 and "no checksums" not in said


def test_replaced_runs_beyond_the_reported_seeds_fail(reference, validate):
    change_objectives(reference, without_the_worst)
    status, said = validate()
    assert status == 1 and "reference/runs.csv: the row chde g07 is not as" in said


@pytest.mark.parametrize(
    ("file", "old", "new", "row"),
    [
        ("rho.csv", ",548,", ",549,", "g10"),
        ("false_alarms.csv", "ses,400,21", "ses,400,20", "ses"),
        ("controls.csv", "sr_tenth,g12,-", "sr_tenth,g12,-1", "sr_tenth g12"),
    ],
)
def test_one_changed_number_in_any_file_fails(reference, validate, file, old, new, row):
    (reference / file).write_text((reference / file).read_text().replace(old, new))
    status, said = validate()
    assert status == 1 and f"reference/{file}: the row {row} is not as" in said


@pytest.mark.parametrize("file", [*FILES, "checksums.csv"])
def test_a_missing_file_fails(reference, validate, file):
    (reference / file).unlink()
    status, said = validate()
    assert status == 1 and f"reference/{file} is missing" in said


@pytest.mark.parametrize(
    "text", ["", "problem,samples\ng07,1\n", "problem,samples,feasible,tolerance\ng07,a,b,c\n"]
)
def test_a_damaged_file_is_named(reference, validate, text):
    (reference / "rho.csv").write_text(text)
    status, said = validate()
    assert status == 2 and said.startswith("error: reference/rho.csv")


def test_a_folder_from_an_earlier_release_passes_but_not_with_a_run_below_the_optimum(
    reference, validate
):
    as_in_an_earlier_release(reference)
    status, said = validate()
    assert status == 0 and "no checksums yet" in said
    change_objectives(reference, lambda objectives: np.append(objectives[:-1], 24.0))
    status, said = validate()
    assert status == 1 and "chde g07: a run ends at 24.0, below the optimum" in said


def test_a_changed_worst_run_fails_in_exact_mode_even_with_new_checksums(reference, validate):
    if Reference.read(reference).runs[PAIR].maths != samples.maths_probe():
        pytest.skip("this platform does not repeat the stored runs to the bit")
    change_objectives(reference, lambda values: np.where(values == values.max(), 1e4, values))
    write_checksums(reference)
    status, said = validate()
    assert status == 1 and "chde g07, made again: the final objectives differ" in said


def test_the_baseline_guards_the_reported_count_of_feasible_points(reference, validate):
    counts = read_csv(file := reference.parent / "config/baseline_rho.csv")
    write_csv(counts.assign(feasible=999, maths=samples.maths_probe()), file)
    status, said = validate()
    assert status == 1 and "feasible points, and had 999" in said
