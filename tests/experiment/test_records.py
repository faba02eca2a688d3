import json
import math

import pytest
from support import ROOT

from feasopt.experiment import records
from feasopt.experiment.records import RhoRecord, RunRecord
from feasopt.file_io import atomically
from feasopt.input_errors import InputError

STORED = ROOT / "tests/data/run_format_1.json"


@pytest.mark.parametrize(("kind", "name"), [(RunRecord, "run"), (RhoRecord, "rho")])
def test_format_1_opens_whole(kind, name):
    path = ROOT / f"tests/data/{name}_format_1.json"
    opened = records.read(kind, path).model_dump_json(exclude_unset=True)
    assert json.loads(opened) == json.loads(path.read_text())


def test_a_record_from_before_the_violation_trace_has_an_empty_one():
    assert records.read(RunRecord, STORED).violation_trace == {}


def test_awkward_floats_survive_as_strict_json(tmp_path):
    values = [0.1 + 0.2, 5e-324, -1.7976931348623157e308, math.inf]
    record = records.read(RunRecord, STORED).model_copy(update={"x": values, "objective": math.nan})
    records.write(record, tmp_path / "1.json")
    json.loads((tmp_path / "1.json").read_text(), parse_constant=pytest.fail)
    again = records.read(RunRecord, tmp_path / "1.json")
    assert again.x == values and math.isnan(again.objective)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:100], "cut short"),
        (lambda text: "", "cut short"),
        (lambda text: "[1]", "not a record"),
        (lambda text: text.replace('"objective"', '"value"'), "not a record"),
        (lambda text: text.replace('"seed":1', '"seed":2'), "its seed is 2, not 1"),
        (lambda text: text.replace('"format":1', '"format":2'), "has format 2"),
    ],
)
def test_a_damaged_record_is_named(tmp_path, damage, message):
    (tmp_path / "bad.json").write_text(damage(STORED.read_text()))
    with pytest.raises(InputError, match=f"bad.json.*{message}"):
        records.read(RunRecord, tmp_path / "bad.json", seed=1)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomically(tmp_path / "file") as scratch:
        scratch.write_text("ne")
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"file": "old"}
