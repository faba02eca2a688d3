"""A reader meets one set of words for a verdict, and a script the strings that were released."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT

from feasopt.analysis.gate.ledger import read_ledger
from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.verdicts import judge
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.report.tables import audit, evidence, studies, verdicts, versus
from feasopt.report.text import verdict_words
from feasopt.report.text.verdict_words import BORDERLINE_MEANS

RETIRED = re.compile(
    r"\bconsistent\b|replication (better|worse)|misprinted|we miss them|not published"
    r"|outside (its|their) range|come close to|shares replicate|main point stands|know no cause",
    flags=re.IGNORECASE,
)
OF_A_REBUILD = re.compile(r"\b(HM|ASCHEA)\b")
KEY = (ROOT / "docs/validation.md").read_text(encoding="utf-8").split("\n## ")[1]


@pytest.fixture(scope="module")
def tables():
    """The tables that hold verdicts, laid out anew from the committed numbers."""
    plan = Plan(load_config({}))
    tests = read_csv(ROOT / "tables/table_tests.csv").set_index("algorithm")
    cells = pd.read_csv(ROOT / "tables/validation.csv", dtype={"published": str})
    variants = read_csv(ROOT / "tables/studies/numbers.csv").query("study == 'hm_assumptions'")
    variants = variants.astype({"second_hand": bool})
    return {
        "summary": evidence.summary(plan, tests.drop("problem")),
        "verdicts": verdicts.in_words(plan, tests),
        "table_tests": verdicts.table_tests(plan, tests),
        "outcome": verdicts.outcome(plan, cells, ""),
        "outside": verdicts.outside(plan, cells),
        "ledger": audit.ledger(plan, read_ledger(ROOT / "config/ledger.yaml")),
        "deviations": audit.deviations(cells.query("algorithm == 'chde'")),
        "versus_hm": versus.versus(plan, "hm", cells.query("algorithm == 'hm'"), tests.loc[["hm"]]),
        "study": studies.summary(plan.study_config.studies["hm_assumptions"], variants),
    }


def markdown(table):
    return table.text_for(Path("table.md"))


def csv(table):
    return pd.read_csv(io.StringIO(table.as_csv()), dtype=str)


def test_no_table_shows_a_retired_word(tables):
    for name, table in tables.items():
        assert not RETIRED.search(markdown(table) + table.text_for(Path("table.tex"))), name


def test_no_committed_page_shows_a_retired_word():
    """A page may quote a CSV's string as code."""
    patterns = "README.md", "docs/*.md", "tables/**/*.md", "tables/**/*.tex", "figures/README.md"
    pages = [page for pattern in patterns for page in ROOT.glob(pattern)]
    texts = {page: re.sub(r"`[^`\n]+`", "", page.read_text(encoding="utf-8")) for page in pages}
    found = {page.name: word[0] for page, text in texts.items() if (word := RETIRED.search(text))}
    assert len(pages) > 100 and found == {}


@pytest.mark.parametrize("name", ["summary", "verdicts", "table_tests", "outside", "ledger"])
def test_the_figures_of_a_rebuilt_rival_are_not_judged_and_the_table_says_why(tables, name):
    text = markdown(tables[name])
    rows = [line for line in text.splitlines() if OF_A_REBUILD.match(line, 2)]
    assert len(rows) >= 2 and not any("rejected" in row for row in rows)
    assert all("| not judged" in row or "| impossible" in row for row in rows)
    assert re.search("second-hand.* misses", text)
    assert name == "ledger" or any("0.0001" in row for row in rows)


def test_a_deviation_outside_its_interval_is_not_tested(tables):
    (row,) = (line for line in markdown(tables["outside"]).splitlines() if "| std |" in line)
    assert "| not tested (ours better) |" in row


def test_a_variant_of_our_rebuild_can_be_rejected(tables):
    assert "| rejected | second-hand |" in markdown(tables["study"])


def test_each_table_that_says_borderline_has_the_one_definition(tables):
    notes = [table.note for table in tables.values() if "borderline" in markdown(table)]
    assert len(notes) >= 4 and all(BORDERLINE_MEANS in note for note in notes)


def test_the_csvs_keep_their_released_columns_and_strings(tables):
    found = {name: csv(table) for name, table in tables.items()}
    assert list(found["summary"]["Bests verdict"][-2:]) == ["we miss them"] * 2
    assert list(found["verdicts"].set_index("Table").loc["HM"][-3:]) == ["rejected"] * 3
    assert list(found["outcome"])[2:5] == ["Consistent", "Replication better", "Replication worse"]
    assert {*found["outside"].Verdict} == {"replication better", "replication worse"}
    assert "Range" in found["outside"]
    assert {*found["ledger"].Direction} == {"better", "worse", "impossible"}
    assert {*found["deviations"]["Our runs, against times √2"]} == {"consistent", "better"}
    assert list(found["study"])[3:6] == [
        f"Published cells {name}" for name in ("consistent", "better", "worse")
    ]
    assert "↓" in tables["versus_hm"].as_csv() and "↓" not in markdown(tables["versus_hm"])


def test_the_key_in_the_docs_is_that_of_the_code():
    of_tables, of_cells = (
        {
            string: word
            for word, strings in re.findall(r"^\| ([a-z ]+) \|.*\| (`.*`) \|$", part, re.MULTILINE)
            for string in re.findall("`(.+?)`", strings)
        }
        for part in KEY.split("| for a cell |")
    )
    assert of_tables == verdict_words.TABLE_WORDS and of_cells == verdict_words.CELL_WORDS
    assert {*of_cells} == {*judge.VERDICTS}
    assert BORDERLINE_MEANS in KEY and f"| {verdict_words.NOT_JUDGED} |" in KEY


def test_the_committed_index_of_tables_links_to_the_key():
    anchor = KEY.partition("\n")[0].lower().replace(" ", "-")
    assert f"(../docs/validation.md#{anchor})" in (ROOT / "tables/README.md").read_text("utf-8")
