"""What the three ways of installing declare."""

import re
import runpy
import subprocess
import sys
import tomllib
from itertools import chain
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from support import ROOT

from feasopt import cli
from feasopt.experiment.config import PATH_KEYS, Config
from feasopt.report import templates

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
CONDA_NAMES = {"matplotlib": "matplotlib-base"}


def test_the_conda_file_is_in_step_with_the_lock():
    lock = (ROOT / "requirements.lock").read_text()
    pins = dict(re.findall(r"^([\w-]+)==(\d+\.\d+)", lock, flags=re.MULTILINE))
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    *packages, by_pip = environment["dependencies"]
    conda = dict(re.findall(r"([\w-]+)[>=]?=(\d+\.\d+)", " ".join(packages + by_pip["pip"])))
    needed = [re.match(r"[\w-]+", item)[0] for item in PYPROJECT["project"]["dependencies"]]
    assert conda == {"python": "3.11", **{CONDA_NAMES.get(n, n): pins[n] for n in needed}}
    assert "pygments" in needed and "nodefaults" in environment["channels"]
    assert "://" not in lock


def test_the_conda_environment_ignores_the_users_own_site_folder():
    variables = yaml.safe_load((ROOT / "environment.yml").read_text())["variables"]
    asked = [sys.executable, "-c", "import sys; print(sys.flags.no_user_site)"]
    assert subprocess.check_output(asked, env=variables, text=True) == "1\n"


def test_the_citation_names_the_packages_version():
    assert (
        yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
        == PYPROJECT["project"]["version"]
    )


def test_pip_accepts_every_locked_version():
    lock = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.M))
    project = PYPROJECT["project"]
    for declared in chain(project["dependencies"], *project["optional-dependencies"].values()):
        needed = Requirement(declared)
        assert lock[needed.name.lower()] in needed.specifier


def test_the_wheel_carries_every_file_that_the_workflow_looks_for():
    """`.ci/installs` then runs the workflow from a real wheel."""
    carried = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    included = re.findall(r'^include: "(.*)"', (ROOT / "Snakefile").read_text(), re.M)
    named = [getattr(Config(), key) for key in PATH_KEYS - {"output"}]
    for path in map(Path, ["Snakefile", *included, *named, *templates.FOLDERS, *cli.OWN_PARTS]):
        assert any(path.is_relative_to(part) for part in carried), path


@pytest.mark.parametrize(
    ("system", "machine", "version", "message"),
    [
        ("Linux", "x86_64", (3, 11), None),
        ("Linux", "aarch64", (3, 12), None),
        ("Darwin", "arm64", (3, 13), None),
        ("Darwin", "x86_64", (3, 12), "Intel Macs"),
        ("Linux", "ppc64le", (3, 12), "ppc64le"),
        ("Linux", "x86_64", (3, 10), "3.11 to 3.13, not 3.10"),
        ("Darwin", "arm64", (3, 14), "3.11 to 3.13, not 3.14"),
        ("Windows", "AMD64", (3, 12), "WSL"),
    ],
)
def test_make_says_where_the_lock_has_no_wheels(system, machine, version, message):
    said = runpy.run_path(ROOT / "workflow/supported.py")["complaint"](system, machine, version)
    assert said is None if message is None else message in said
