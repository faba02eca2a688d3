"""Digests that tell Snakemake when to remake a table, since it cannot see into imported code."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from feasopt import search_path
from feasopt.compiling.fingerprint import PACKAGE, digest, files_digest
from feasopt.experiment.plan import Plan

# These cannot change a number or a word of any output. All else in the package counts.
_WITHOUT_EFFECT = ("check", "cli.py", "experiment/launch", "optimize", "project", "released")


def _files_under(paths: Iterable[Path]) -> list[Path]:
    found = (file for path in paths for file in [path, *path.rglob("*")])
    return [file for file in found if file.is_file() and "__pycache__" not in file.parts]


@cache
def of_files(plan: Plan, *paths: Path) -> str:
    """A digest of the config, and of every file at or under these paths."""
    return digest(plan.config, files_digest(_files_under(paths)))


def of_analysis(plan: Plan) -> str:
    """A digest of the config, and of all source that a gathered run or a verdict depends on."""
    left_out = [PACKAGE / name for name in (*_WITHOUT_EFFECT, "report")]
    tops = [path for path in PACKAGE.iterdir() if path not in left_out]
    files = (file for file in _files_under(tops) if not any(map(file.is_relative_to, left_out)))
    return digest(plan.config, files_digest(files))


def of_reports(plan: Plan) -> str:
    """A digest of the further source, and of the templates, that a table or figure depends on."""
    return of_files(plan, PACKAGE / "report", *search_path.candidates("workflow/templates"))
