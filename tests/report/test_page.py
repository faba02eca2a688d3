"""The web page at the papers' settings, in a browser. It is made from the stored runs."""

import csv
import os
import re
import shutil
from dataclasses import replace
from types import SimpleNamespace

import pytest
import scipy
from matplotlib.colors import same_color
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from support import ROOT

from feasopt.analysis.runs.frames import read_parts, write_part
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.report import verification
from feasopt.report.contents import Contents
from feasopt.report.figures import for_page
from feasopt.report.products import PAGE, FigureProduct, Need
from feasopt.report.table import Table
from feasopt.report.text import page as web_page

NO_BROWSER = not shutil.which("chromedriver") and "CI" not in os.environ
pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("page"),
    pytest.mark.skipif(NO_BROWSER, reason="needs chromedriver"),
]


def as_committed(product):
    """A table that needs more than the stored runs, with the first columns of its committed CSV."""
    text = (ROOT / f"tables/{product.name}.csv").read_text(encoding="utf-8")
    headings, *rows = csv.reader(text.splitlines())
    table = Table(product.name, headings[:4], [row[:4] for row in rows])
    return replace(product, content=Need(lambda: table))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The page, without the plots of convergence, and the figure of each of its other plots."""
    folder = tmp_path_factory.mktemp("page")
    shutil.copytree(ROOT / "tables/studies", folder / "tables/studies")
    shutil.copytree(ROOT / "figures", folder / "figures")
    plan = Plan(load_config({"output": str(folder)}))
    verification.rebuild_from_stored_runs(plan)
    for part in (plan.part("runs", batch) for batch in plan.main):  # none has its violation stored
        write_part(read_parts([part]).eval("violation = 1 - feasible"), part)
    contents, panels = Contents(plan), for_page.by_subject(plan)
    for product in (contents.products["tables_validation_csv"], *panels.values()):
        product.make()
    listed = [
        each
        if isinstance(each, FigureProduct) or each.name in verification.FROM_STORED_RUNS
        else as_committed(each)
        for each in contents.of["all"]
        if PAGE in each.shown_in
    ]
    web_page.product(plan, listed, {}, panels).make()
    figures = {name: panel.content.load() for name, panel in panels.items()}
    return SimpleNamespace(address=(plan.results / "report.html").as_uri(), figures=figures)


class Reader:
    """What a person does on the page, and sees there."""

    def __init__(self, browser, address):
        self.browser, self.address, self.ask = browser, address, browser.execute_script

    def open(self, place="", width=1280):
        size = {"width": width, "height": 700, "deviceScaleFactor": 1, "mobile": width < 500}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.browser.get(self.address + place)

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def cell(self, name):
        return self.find(f'a[href="#{name}"]')

    def wait(self, condition):
        WebDriverWait(self.browser, 10).until(lambda _: condition())

    def choose(self, name):
        """Click a cell, and return what its dialog says, by label."""
        self.ask("arguments[0].scrollIntoView({block: 'center'})", self.cell(name))
        self.cell(name).click()
        self.wait(self.find("dialog").is_displayed)
        facts = self.ask(
            "return [...document.querySelectorAll('#cell-facts dt')]"
            ".map(dt => [dt.textContent, dt.nextSibling.textContent])"
        )
        return dict(facts, verdict=self.find("#cell-verdict").text)

    def wait_until_closed(self):
        self.wait(lambda: "/" not in self.ask("return location.hash"))
        assert not self.find("dialog").is_displayed()

    def close(self):
        self.find("dialog button").click()
        self.wait_until_closed()

    def sees(self, element):
        box = self.ask("return arguments[0].getBoundingClientRect()", element)
        return 0 <= box["top"] < box["bottom"] <= 700


@pytest.fixture
def reader(made, browser):
    yield Reader(browser, made.address)
    assert not browser.get_log("browser")


def marks(figure):
    """The percentile, row, marker and colour of each mark of a plot."""
    return [
        (100 * scipy.stats.norm.cdf(x), round(y), line.get_marker(), line.get_color())
        for line in figure.axes[0].lines
        if line.get_linestyle() == "None"
        for x, y in line.get_xydata()
    ]


def test_the_grey_marks_are_those_within_the_band(made, reader):
    for figure in made.figures.values():
        for percentile, _, _, colour in marks(figure):
            assert same_color(colour, "0.55") == (2.5 <= percentile <= 97.5)
    reader.open()
    facts = reader.choose("sr/g07/best")
    assert (facts["verdict"], facts["Beyond all of those runs"]) == ("inside", "yes")


def test_a_plot_and_a_dialog_give_the_same_percentile(made, reader):
    reader.open()
    for name in ("ses/g03/mean", "ses/g09/mean", "chde/g02/mean", "problem/g02/rho"):
        subject, problem, _ = name.split("/")
        figure = made.figures[subject]
        row = [label.get_text() for label in figure.axes[0].get_yticklabels()].index(problem)
        (drawn,) = (mark[0] for mark in marks(figure) if mark[1:3] == (row, "o"))
        said = reader.choose(name)[f"Its {figure.axes[0].get_xlabel()}"]
        assert abs(drawn - 50) > 20 and float(said) == pytest.approx(drawn, abs=0.2)
        reader.close()


def test_a_deviation_is_impossible_or_else_not_tested(reader):
    reader.open()
    for problem, verdict in {"g08": "not tested", "g05": "not tested", "g01": "impossible"}.items():
        cell, facts = reader.cell(f"chde/{problem}/std"), reader.choose(f"chde/{problem}/std")
        assert facts["verdict"] == verdict and "p-value" not in facts
        reader.close()
        key = reader.find(f".legend .{cell.get_attribute('class')}")
        assert key.text == verdict


def test_the_figures_of_our_rebuilds_are_not_judged(made, reader):
    reader.open()
    assert not {"hm", "aschea"} & made.figures.keys()
    assert reader.cell("hm/g01/mean").get_attribute("class") == "own"
    facts = reader.choose("hm/g01/mean")
    assert facts["verdict"].startswith("not judged") and "p-value" not in facts


def test_the_page_tells_the_articles_story_in_its_words(reader):
    reader.open()
    findings = reader.find("#verdict").text
    assert "probable cause" in findings and "replace a penalty" in findings
    outdated = "know no cause|main point|consistent|replication (better|worse)|we miss them"
    assert not re.search(outdated, reader.find("main").text)


def test_both_tolerances_stand_beside_the_claims_and_the_successes(reader):
    reader.open()
    for place in ("#claims + p", "#algorithms ~ p:has(+ h3):not(.note)"):
        text = reader.find(place).text
        assert "0.001 on g03, g11 and g13" in text and "0.0001 on every problem" in text


def test_the_shares_have_one_verdict_above_their_table_and_in_their_plot(made, reader):
    reader.open()
    word = made.figures["problem"].axes[0].get_title().rpartition(": ")[2]
    lead = reader.find("#chde_table1 + p").text
    assert f"ρ is {word}" in lead and "replicate" not in lead


def test_the_lead_of_a_table_names_only_problems_that_it_has(reader):
    reader.open()
    for name in ("ses_table1", *(f"chde_table{k}" for k in range(1, 6))):
        named = {*re.findall(r"g\d\d", reader.find(f"#{name} + p").text)}
        assert named and named <= {*reader.find(f"#{name} ~ .scroll").text.split()}


def test_the_page_stays_put_behind_a_dialog(reader):
    reader.open()
    reader.choose("chde/g05/mean")
    before = reader.ask("return scrollY")
    ActionChains(reader.browser).scroll_by_amount(0, 500).pause(0.5).perform()
    assert reader.ask("return scrollY") == before
    reader.close()
    ActionChains(reader.browser).scroll_by_amount(0, 500).perform()
    reader.wait(lambda: reader.ask("return scrollY") > before)


def test_back_closes_a_dialog_and_does_no_more(reader):
    reader.open(width=360)
    reader.find('nav a[href="#chde_table2"]').click()
    reader.choose("chde/g10/mean")
    reader.browser.back()
    reader.wait_until_closed()
    assert reader.sees(reader.cell("chde/g10/mean"))


def test_a_closed_dialog_leaves_no_step_to_go_back_through(reader):
    reader.open("#six")
    reader.find('nav a[href="#chde_table2"]').click()
    for name in ("ses/g09/mean", "chde/g09/mean"):
        reader.choose(name)
        ActionChains(reader.browser).send_keys(Keys.ESCAPE).perform()
        reader.wait_until_closed()
        assert reader.sees(reader.cell(name))
    reader.browser.back()
    reader.wait(lambda: reader.ask("return location.hash") == "#six")


@pytest.mark.parametrize("name", ["ses/g09/mean", "de/g04/best"])
def test_closing_a_dialog_that_a_link_opened_leaves_the_reader_at_its_cell(reader, name):
    reader.open(f"#{name}", width=360)
    reader.close()
    assert reader.sees(reader.cell(name))
    reader.wait(lambda: reader.browser.switch_to.active_element == reader.cell(name))


@pytest.mark.parametrize("width", [1280, 360])
def test_a_screen_reader_finds_the_row_and_column_of_a_cell(reader, width):
    reader.open(width=width)
    cell = reader.cell("ses/g09/mean").find_element(By.XPATH, "..")
    table, row, column = reader.ask(
        "const cell = arguments[0], table = cell.closest('table');"
        "return [table, cell.parentElement.cells[0], table.rows[0].cells[cell.cellIndex]]",
        cell,
    )
    assert [(each.aria_role, each.accessible_name) for each in (table, row, column)] == [
        ("table", "Results of SES against SR: Table 1 of the SES paper."),
        ("rowheader", "g09"),
        ("columnheader", "Mean, SES"),
    ]
    assert cell.aria_role == "cell"


def test_no_figure_of_the_six_tables_is_cut_or_broken_at_any_width(reader):
    for width in (360, 600, 895, 900, 1119, 1280):
        reader.open(width=width)
        count, faulty = reader.ask(
            """
            const figures = [...document.querySelectorAll("main > div a span")];
            const isFaulty = (span) => span.scrollWidth > span.clientWidth
              || span.offsetHeight > 1.5 * parseFloat(getComputedStyle(span).lineHeight)
              || span.getBoundingClientRect().right
                 > span.closest("main > div").getBoundingClientRect().right + 0.5;
            return [figures.length, figures.filter(isFaulty).map((span) => span.textContent)];
            """
        )
        assert count > 800 and (width, faulty) == (width, [])
        assert reader.ask("return document.documentElement.scrollWidth") <= width


def test_every_algorithms_name_is_explained(reader):
    reader.open()
    names = reader.find("#names").text
    assert re.search(r"^DE\nCHDE with replacement", names, re.MULTILINE)
    assert re.search(r"^CHDE\+.*\nour extension", names, re.MULTILINE)
    assert "“corr.” stands for correlated mutation" in reader.find("#names + p").text
