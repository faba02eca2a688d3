"""Imports go the way that docs/architecture.md says."""

import re

import pytest

from feasopt.compiling.fingerprint import PACKAGE

LAYERS = [
    *("compiling", "core", "engine", "problems", "algorithms", "optimize", "experiment"),
    *("analysis/runs", "analysis/published", "analysis/verdicts", "analysis/gate"),
    *("report", "check"),
]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_those_before_it(layer):
    later = [name.replace("/", r"\.") for name in (*LAYERS, "released")[LAYERS.index(layer) + 1 :]]
    banned = re.compile(rf"^\s*(from|import) (feasopt\.({'|'.join(later)})|snakemake)\b", re.M)
    files = [path for path in (PACKAGE / layer).rglob("*.py") if path.parent.name != "launch"]
    assert files and [path.name for path in files if banned.search(path.read_text())] == []
