"""The docs' snippets run, and what is written twice stays in step."""

import re

import pytest
from support import ROOT, Project

from feasopt.algorithms import NAMES, get_algorithm

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def snippets(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), flags=re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if snippets(p, "python")], ids=lambda p: p.name)
@pytest.mark.slow
def test_python_snippets_run(page):
    namespace = {}
    for code in snippets(page, "python"):
        exec(code, namespace)
    if page.name == "check.md":
        assert namespace["outcome"].answer.startswith("Not sound")
    else:
        assert namespace["result"].feasible


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text().lower(), flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


@pytest.mark.slow
def test_the_worked_example_also_goes_through_the_default_target(tmp_path):
    project = Project(tmp_path)
    project.snakemake("--configfile", "examples/spring.yaml", "--config", "seeds=2")
    table = project.frame("results/spring/tables/statistics.csv").set_index("Algorithm")
    assert table.Best["CHDE+ (extension)"] == pytest.approx(0.012665, abs=1e-6)
    assert "Hill climber" in table.index and {*table.Problem} == {"Tension spring"}
    assert (tmp_path / "results/spring/figures/convergence_spring.png").exists()


@pytest.mark.parametrize("name", NAMES)
def test_every_parameter_is_documented(name):
    text = (ROOT / "docs/algorithms.md").read_text()
    assert [key for key, _ in get_algorithm(name).defaults if f"`{key}`" not in text] == []
