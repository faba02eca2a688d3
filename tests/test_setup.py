"""What the three ways of installing declare."""

import re
import runpy
import subprocess
import sys
import tomllib

import pytest
import yaml
from support import ROOT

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


def test_the_citation_has_the_version_and_pip_sees_it_as_an_upgrade():
    version = PYPROJECT["project"]["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == version
    assert tuple(map(int, version.split(".")[:3])) > (1, 0, 0)


def test_a_later_numba_may_be_installed():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    for declared in (PYPROJECT["project"]["dependencies"], conda):
        assert any(re.fullmatch(r"numba>=[\d.]+", str(item)) for item in declared)


def test_the_wheel_carries_the_whole_workflow():
    included = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    parts = ["Snakefile", "config", "examples", "paper/source", "profiles", "reference", "workflow"]
    assert included == {part: f"feasopt/project/{part}" for part in parts}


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
