"""In the committed files, each figure that the findings quote stands in a table of the article."""

import re

import pytest
import yaml
from support import ROOT

NUMBER = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?")
# The words that start a finding, and the tables that must hold its figures.
SOURCES = {
    "The best results": ["summary"],
    "SES's mean and worst": ["summary"],
    "CHDE's mean, median and worst": ["chde_medians", "chde_table2"],
    "We found a probable cause": ["chde_explained_steps"],
    "The rules can replace": ["handlers"],
}


def text_of(file):
    return (ROOT / file).read_text(encoding="utf-8")


def statements():
    """The README's findings, each without its markup."""
    block = text_of("README.md").split("<!-- outcome -->")[1].split("<!-- /outcome -->")[0]
    lines = [line for line in block.splitlines() if line.startswith("- **")]
    return [line[2:].replace("**", "").replace("\\", "") for line in lines]


def missing_figures(sentences, tables):
    """The figures that no cell or note of these tables gives, when rounded to as many decimals."""
    texts = [text_of(f"tables/{name}.md").replace("10⁶", "1,000,000") for name in tables]
    shown = [float(found.replace(",", "")) for text in texts for found in NUMBER.findall(text)]
    for text in texts:  # a reader can also count the rows, and those that have no arrow
        rows = re.findall(r"^\| g\d\d .*", text, flags=re.MULTILINE)
        shown += [len(rows), sum(not {*"↑↓"} & {*row} for row in rows)]
    figures = [found.rstrip(",").replace(",", "") for found in NUMBER.findall(sentences)]
    decimals = [len(figure.partition(".")[2]) for figure in figures]
    return [
        figure
        for figure, places in zip(figures, decimals, strict=True)
        if not any(
            f"{value:.{places}f}" == figure and (places or value % 1 == 0) for value in shown
        )
    ]


@pytest.mark.parametrize("start", SOURCES)
def test_each_figure_of_a_finding_stands_in_its_table(start):
    (statement,) = (line for line in statements() if line.startswith(start))
    assert missing_figures(statement, SOURCES[start]) == []
    article = "".join(map(text_of, ROOT.glob("paper/source/*.j2")))
    assert all(rf"\showtable{{{name}}}" in article for name in SOURCES[start])


def test_a_figure_that_stands_in_no_table_is_found():
    assert missing_figures("0.981, 0.982 and 1,200 or 1,300", ["chde_medians"]) == ["0.982", "1300"]


def test_the_abstract_has_those_findings_and_no_further_figure():
    assert len(statements()) == len(SOURCES)
    abstract = yaml.safe_load(text_of("paper/metadata.yaml"))["abstract"]
    for finding in statements():
        spelt_out = finding.replace(" %", " per cent")
        assert spelt_out in abstract
        abstract = abstract.replace(spelt_out, "")
    assert NUMBER.findall(abstract) == ["2003", "2004"]


def test_the_arrows_of_table_2_are_as_many_as_the_text_says():
    cells = "".join(line for line in text_of("tables/chde_table2.md").splitlines() if "|" in line)
    (row,) = (line for line in text_of("tables/summary.md").splitlines() if "| CHDE |" in line)
    assert f"| {cells.count('↑') + cells.count('↓')} of 52 |" in row
    assert any(f"on {cells.count('†')} its standard deviation" in line for line in statements())


def test_the_metadata_has_what_the_journals_template_reads():
    metadata = yaml.safe_load(text_of("paper/metadata.yaml"))
    assert [person["role"] for person in metadata["contributors"]] == ["editor", *["reviewer"] * 2]
    assert any("*" in author["affiliations"].split(",") for author in metadata["authors"])
    assert not re.search(r"[%#_$]", metadata["abstract"]) and metadata["abstract"].isascii()
