import csv
import json

import pytest
from support import ROOT

from feasopt.cli import main

RUN = json.loads((ROOT / "tests/data/run_format_1.json").read_text())
FOLDER = f"runs/chde/g06/{RUN['key']}"


@pytest.fixture
def store(tmp_path):
    def store(name, text=None, **changes):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(json.dumps(RUN | changes) if text is None else text)

    return store


@pytest.fixture
def printed(tmp_path, capsys):
    def printed(status, folder=tmp_path):
        assert main(["records", str(folder)]) == status
        out, err = capsys.readouterr()
        return list(csv.DictReader(out.splitlines())), err.splitlines()

    return printed


def test_every_run_is_printed_exactly_and_nothing_else(store, printed, tmp_path):
    store(f"{FOLDER}/10.json", seed=10, objective="Infinity", hits={"0.0001": 77})
    store(f"{FOLDER}/2.json", seed=2)
    gone = {"algorithm": "gone", "problem": "rho", "key": "abc", "drawn": {"sigma": 0.1 + 0.2}}
    store("quick/results/runs/gone/rho/abc/1.json", **gone)
    store("saved/3.json", seed=3)
    store("rho/g08/123456789012.json", (ROOT / "tests/data/rho_format_1.json").read_text())
    for name in (f"{FOLDER}/.3.json.1-2.part", f"{FOLDER}/._2.json", "notes.json"):
        store(name, "{")
    (tmp_path / "runs/loop").symlink_to(tmp_path)

    (other, second, tenth, moved), errors = printed(0)
    assert errors == [] and [row["seed"] for row in (second, tenth, moved)] == ["2", "10", "3"]
    assert (second["objective"], second["F"]) == ("-4717.60080505233", "0.5949464744884474")
    assert second["objective_after_10000"] == second["objective"]
    assert (tenth["objective"], tenth["evaluations_to_1e-04"]) == ("inf", "77")
    assert (other["algorithm"], float(other["sigma"]), other["F"]) == ("gone", 0.1 + 0.2, "")


def test_two_settings_under_one_name_differ_by_their_parameters(store, printed):
    store("a/1.json", parameters={"population": 20, "seed": [1, 2]})
    store("b/1.json", parameters={"population": 60}, max_evaluations=7)
    (first, second), _ = printed(0)
    assert (first["parameter_population"], second["parameter_population"]) == ("20", "60")
    assert (first["seed"], first["parameter_seed"], second["max_evaluations"]) == (
        "1",
        "[1, 2]",
        "7",
    )


def test_damaged_files_are_named_and_the_rest_printed(store, printed):
    store(f"{FOLDER}/1.json")
    store(f"{FOLDER}/2.json", json.dumps(RUN)[:80])
    store(f"{FOLDER}/3.json", seed=3, format=2)
    store(f"{FOLDER}/1 copy.json")
    rows, errors = printed(1)
    assert [row["seed"] for row in rows] == ["1"]
    causes = ["2.json is cut short", "3.json has format 2", "1 copy.json belongs elsewhere"]
    assert all(cause in line for cause, line in zip(causes, errors, strict=True))


def test_a_folder_without_runs_is_an_error(printed, tmp_path):
    assert "no readable run" in printed(1)[1][0]
    assert "there is no folder" in printed(2, tmp_path / "nowhere")[1][0]
