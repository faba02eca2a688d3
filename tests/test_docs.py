"""The docs' snippets run, and what is written twice stays in step."""

import re
import tomllib

import pytest
import yaml
from support import ROOT, Project

from feasopt.algorithms import NAMES, get_algorithm

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def snippets(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), flags=re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if snippets(p, "python")], ids=lambda p: p.name)
def test_python_snippets_run(page):
    namespace = {}
    for code in snippets(page, "python"):
        exec(code, namespace)
    assert namespace["result"].feasible


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_the_worked_example_gives_tables_and_plots(tmp_path):
    (shown,) = snippets(ROOT / "docs/extending.md", "yaml")
    assert yaml.safe_load(shown) == yaml.safe_load((ROOT / "examples/spring.yaml").read_text())
    project = Project(tmp_path)
    arguments = "--configfile", "examples/spring.yaml", "--config", "seeds=2"
    project.snakemake(*arguments)
    table = project.frame("results/spring/tables/statistics.csv").set_index("Algorithm")
    assert table.Best["CHDE+ (extension)"] == pytest.approx(0.012665, abs=1e-6)
    assert "Hill climber" in table.index
    assert (tmp_path / "results/spring/figures/convergence_spring.png").exists()

    project.edit("examples/hill_climber.py", "** 4", "** 3")
    planned = project.snakemake("--dry-run", *arguments)
    assert set(re.findall(r"algorithm=(\w+)", planned)) == {"hill_climber"}


@pytest.mark.parametrize("name", NAMES)
def test_every_parameter_is_documented(name):
    text = (ROOT / "docs/algorithms.md").read_text()
    assert [key for key, _ in get_algorithm(name).defaults if f"`{key}`" not in text] == []


def test_the_conda_file_is_in_step_with_the_lock():
    lock = (ROOT / "requirements.lock").read_text()
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", lock, flags=re.MULTILINE))
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    conda = dict(item.split("=") for item in listed if "=" in item)
    needed = [re.match(r"[\w-]+", item)[0] for item in PYPROJECT["project"]["dependencies"]]
    assert conda == {"python": "3.11", **{name: pins[name] for name in needed}}
    assert "://" not in lock


def test_the_wheel_carries_the_whole_workflow():
    included = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    parts = ["Snakefile", "config", "examples", "paper/source", "profiles", "reference", "workflow"]
    assert included == {part: f"feasopt/project/{part}" for part in parts}
