"""The article and the page, from a run with a hostile label and no feasible point on g05."""

import csv
import os
import re
import shlex
import shutil
import subprocess
from types import SimpleNamespace

import jinja2
import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from support import ROOT, Project

from feasopt.analysis.runs.frames import read_csv
from feasopt.report import markup
from feasopt.report.figures import style
from feasopt.report.figures.validation import validation

LABEL = "my_de & 50% <b>{#1}"
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reports")]


def needs(*programs):
    missing = not all(map(shutil.which, programs))
    return pytest.mark.skipif(missing and "CI" not in os.environ, reason=f"needs {programs}")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(
        tmp_path_factory.mktemp("a report"),
        algorithms=["chde", "ses", "sr"],
        problems=["g05", "g02"],
        labels={"chde": LABEL, "ses": "=1+1", "sr": "</script>$x$"},
        seeds=1,
        max_evaluations=120,
    )
    project.snakemake()
    return project


def test_no_feasible_run_is_said_in_the_table(project):
    row = project.frame("tables/chde_table2.csv").set_index("Problem").loc["g05"]
    assert row.Best == "–" and row.iloc[-1] == "0 of 1"
    assert "g05: 0 of 1 feasible" in project.text("tables/chde_table2.md")


def test_other_settings_fall_back_on_their_own_runs_and_say_so(project):
    assert "the reference runs have other settings" in project.text("tables/table_tests.md")
    assert set(project.frame("tables/table_tests.csv").basis_runs) >= {1}
    assert set(project.frame("tables/answers.csv").Answer) == {"Not judged."}
    assert project.text("results/outcome.md").startswith("- **These runs say nothing")


def test_the_index_starts_with_the_six_tables_and_misses_none(project):
    links = re.findall(r"\]\((\w+)\.md\)", project.text("tables/README.md"))
    assert links[:6] == [*(f"chde_table{k}" for k in range(1, 6)), "ses_table1"]
    assert sorted([*links, "README"]) == sorted(p.stem for p in project.path.glob("tables/*.md"))


def test_the_index_opens_with_a_dozen_and_ends_its_tables_with_the_repeats(project):
    _, first, *middle, repeats, _, _ = project.text("tables/README.md").split("\n## ")
    assert first.count(".md)") == 12 and "(answers.md)" in first
    assert all(section.partition("\n")[0].endswith("?") for section in middle)
    assert "(verdicts_papers.md)" in repeats and "(versus_ses.md)" in repeats


def test_the_index_of_figures_describes_each_once(project):
    text = project.text("figures/README.md")
    links = re.findall(r"\]\((.+?)\)", text)
    assert sorted(links) == sorted(path.name for path in project.path.glob("figures/*.png"))
    assert "|  |" not in text


def test_labels_in_markdown_and_csv(project):
    assert r"my\_de \& 50% \<b\>\{\#1\}" in project.text("tables/chde_table4.md")
    rows = list(csv.reader(project.text("tables/success.csv").splitlines()))
    assert [row[0] for row in rows[1:3]] == [LABEL, "'=1+1"]
    assert markup.spreadsheet("-15.000") == "-15.000" and markup.spreadsheet("-1+A1") == "'-1+A1"


def test_the_papers_sign_is_restored(project):
    objective = project.frame("results/runs.csv").query("algorithm == 'ses' and problem == 'g02'")
    printed = project.frame("tables/ses_table1.csv")["Best Result =1+1"].item()
    assert float(printed) == pytest.approx(-objective.objective.item(), abs=1e-6)


@needs("latexmk", "pdftotext")
def test_the_article(project):
    text = " ".join(project.run("pdftotext", "paper/paper.pdf", "-").split())
    assert "0 of 1 feasible" in text and "not built at the papers" in text
    assert LABEL.replace(" ", "") in text.replace(" ", "")
    assert "say nothing about the papers" in text
    assert not re.search(
        r"results replicate|runs stall|main point|strongest evidence|Yes\.|No\.", text
    )
    assert not re.search(r"\bnan\b|\?\?", text, flags=re.IGNORECASE)


@pytest.fixture(scope="module")
def infeasible(tmp_path_factory):
    """A run without any feasible point, on a machine without LaTeX."""
    folder = tmp_path_factory.mktemp("infeasible")
    config = {"algorithms": ["chde", "hm"], "problems": ["g05"], "seeds": 1, "max_evaluations": 120}
    project = Project(folder, **config, parameters={"hm": {"reference_samples": 100}})
    (folder / "bin").mkdir()
    for program in ("bash", "which"):
        (folder / "bin" / program).symlink_to(shutil.which(program))
    project.env["PATH"] = f"{project.env['PATH'].split(':')[0]}:{folder / 'bin'}"
    output = project.snakemake()
    return SimpleNamespace(folder=folder, output=output, made={*folder.glob("*/*.*")})


def test_the_page_puts_no_verdict_on_the_figures_of_a_rival_that_we_rebuilt(infeasible):
    page = (infeasible.folder / "results/report.html").read_text(encoding="utf-8")
    tables = dict(re.findall(r'<h3 id="(\w+)">(.*?)<p class="note">', page, flags=re.DOTALL))
    colours = {name: {*re.findall(r'<a class="(\w+)"', text)} for name, text in tables.items()}
    assert colours["chde_table3"] == {"own"} and "v2" in colours["chde_table2"]


def test_without_latex_all_the_rest_is_built(infeasible):
    assert "No PDF was built" in infeasible.output
    assert infeasible.folder / "results/report.html" in infeasible.made
    assert infeasible.folder / "paper/paper.pdf" not in infeasible.made


@needs("latexmk", "pdftotext")
def test_a_run_without_any_feasible_point_goes_through(infeasible):
    project = Project.existing(infeasible.folder)
    project.snakemake()
    assert not project.frame("results/runs.csv").feasible.any()
    article = " ".join(project.run("pdftotext", "paper/paper.pdf", "-").split())
    assert "0 of 1 feasible" in article and "0 of 1 feasible" in project.text("results/report.html")


@needs("pdflatex")
def test_each_committed_table_fits_someone_elses_article(tmp_path):
    tables = sorted(ROOT.glob("tables/**/*.tex"))
    for k, path in enumerate(tables):
        shutil.copy(path, tmp_path / f"{k}.tex")
    body = "".join(rf"\input{{{k}.tex}}\clearpage" + "\n" for k in range(len(tables)))
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}"
    (tmp_path / "main.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "main.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert len(tables) > 6 and "Overfull" not in log and "too large" not in log


@needs("chromedriver")
def test_from_a_cell_of_the_page_to_its_run(project, browser):
    assert not re.search(r'(src|href)="(?!#|data:)', project.text("results/report.html"))
    browser.get((project.path / "results/report.html").as_uri())
    text = browser.find_element(By.TAG_NAME, "main").text
    assert LABEL in text and "</script>$x$" in text and "0 of 1 feasible" in text

    cell = browser.find_element(By.CSS_SELECTOR, 'a[href="#ses/g02/best"]')
    printed, ours = cell.text.splitlines()
    assert printed.endswith("0.793083")
    cell.click()
    dialog = browser.find_element(By.ID, "cell")
    WebDriverWait(browser, 10).until(lambda _: dialog.is_displayed())
    assert "the published 0.793083" in dialog.text
    assert len(dialog.find_elements(By.TAG_NAME, "circle")) == 1
    repeated = project.run(*shlex.split(browser.find_element(By.ID, "cell-command").text))
    value = float(re.search(r"maximise: (\S+)\)", repeated)[1])
    assert value == pytest.approx(float(ours), abs=1e-6)

    browser.execute_script("location.hash = 'problem/g05/rho'")
    WebDriverWait(browser, 10).until(lambda _: "g05, feasible share ρ" in dialog.text)
    assert "1,000 sampled points" in dialog.text and " runs" not in dialog.text
    assert not browser.get_log("browser")


@needs("chromedriver")
def test_a_phone_shows_every_cell_of_the_six_tables_without_scrolling(project, browser):
    size = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.get((project.path / "results/report.html").as_uri())
    edges = browser.execute_script(
        "return [...document.querySelectorAll('main > .scroll a')]"
        ".map(a => a.getBoundingClientRect().left + a.scrollWidth)"
    )
    assert len(edges) > 40 and max(edges) <= 360


@needs("chromedriver")
def test_on_a_phone_no_figure_or_table_is_wider_than_its_box(project, browser):
    size = {"width": 390, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.get((project.path / "results/report.html").as_uri() + "#ses/g02/best")
    boxes = browser.execute_script(
        "return [...document.querySelectorAll('img, td, #cell-plot')].map(part => ["
        "part.tagName, part.getBoundingClientRect().right,"
        "Math.min(part.parentElement.getBoundingClientRect().right, 390)])"
    )
    assert [tag for tag, _, _ in boxes].count("IMG") >= 2 + 3  # the problems and the algorithms
    assert [box for box in boxes if box[1] > box[2] + 0.5] == []
    command = browser.find_element(By.ID, "cell-command")
    assert (
        browser.execute_script("return arguments[0].getBoundingClientRect().bottom", command) < 700
    )


def test_our_own_figures_get_no_verdicts_colour(project):
    own = project.text("results/report.html").split('<h2 id="algorithms">')[1]
    assert set(re.findall(r'<a class="(\w+)" href="#chde/g02/', own)) == {"own"}


def test_the_six_tables_show_published_beside_ours_and_their_csv_only_ours(project):
    lines = project.text("tables/chde_table4.md").splitlines()
    at = next(k for k, line in enumerate(lines) if line.startswith("| g02"))
    assert "| published | 0.803619 | 0.803619 | 0.803515 | 0.746236 | 0.781975 |" in lines[at]
    assert "| our run |" in lines[at + 1] and "0.746236" not in project.text(
        "tables/chde_table4.csv"
    )
    assert "| 99.9973% |" in project.text("tables/chde_table1.md")


def test_an_undefined_template_variable_is_an_error(monkeypatch):
    monkeypatch.chdir(ROOT)
    with pytest.raises(jinja2.UndefinedError):
        markup.render("table.md.j2")


def test_a_figure_is_laid_out_the_same_to_the_last_bit(tmp_path):
    verdicts, tests = (read_csv(ROOT / f"tables/{n}.csv") for n in ("validation", "table_tests"))
    figures = []

    def draw():
        figures.append(
            validation(SimpleNamespace(label=str), verdicts, tests.set_index("algorithm"))
        )
        return figures[-1]

    for _ in range(6):
        style.save(draw, [])
    layouts = {tuple(axes.get_position().bounds for axes in figure.axes) for figure in figures}
    assert len(layouts) == 1
