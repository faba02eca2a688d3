"""A folder's copies of the packaged files, after an upgrade."""

import shutil
from pathlib import Path

import pytest
from support import ROOT, unpacked

from feasopt import search_path
from feasopt.cli import main
from feasopt.experiment.config import Config
from feasopt.experiment.launch import notices

FILES = [Path("config", name) for name in ("config.yaml", "ledger.yaml", "studies.yaml")]


@pytest.fixture(params=["1.0.0", "298b6d2", "today"])
def folder(request, tmp_path, monkeypatch, caplog):
    """From `feasopt init` of a release, which a later one with other files has then replaced."""
    folder, later = tmp_path / "mine", tmp_path / "later"
    main(["init", str(folder)]) if request.param == "today" else unpacked(request.param, folder)
    shutil.copytree(ROOT / "config", later / "config")
    for file in FILES:
        (later / file).write_text("later")
    monkeypatch.setattr(search_path, "PACKAGED", later)
    monkeypatch.setattr(search_path, "folders", [Path(), later])
    monkeypatch.chdir(folder)
    caplog.set_level("INFO")
    return folder


def test_unedited_copies_give_way_in_silence_and_stay_on_the_disk(folder, caplog):
    for file in FILES:
        file.write_bytes(content := file.read_bytes().replace(b"\n", b"\r\n"))
        assert search_path.locate(file).read_text() == "later" and file.read_bytes() == content
    notices.own_copies(Config())
    assert not caplog.messages


def test_an_edited_copy_is_used_and_named_in_one_line(folder, caplog):
    FILES[1].write_text(FILES[1].read_text() + "# mine")
    assert search_path.locate(FILES[1]) == FILES[1]
    notices.own_copies(Config())
    (line,) = caplog.text.splitlines()
    assert "your edited config/ledger.yaml, not" in line
