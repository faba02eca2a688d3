"""The wording follows the verdicts, and takes no side where they are borderline."""

import re
from types import SimpleNamespace

import pytest
import yaml
from support import ROOT

from feasopt.analysis.published import papers
from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, WORSE
from feasopt.report.markup import in_line, percent, within
from feasopt.report.text import findings
from feasopt.report.text.article import read_metadata


@pytest.mark.parametrize(
    ("verdict", "firmness", "said"),
    [
        (CONSISTENT, "firm", "pass."),
        (BETTER, "firm", "are rejected: ours are better."),
        (WORSE, "firm", "are rejected: ours are worse."),
        (CONSISTENT, "borderline", "are borderline."),
        (WORSE, "borderline", "are borderline."),
    ],
)
def test_the_headline(verdict, firmness, said):
    test = SimpleNamespace(typical_verdict=verdict, typical_firmness=firmness)
    assert findings.typical_results("chde", test) == f"CHDE's mean, median and worst results {said}"
    assert findings.typical_results("ses", test) == f"SES's mean and worst results {said}"


def test_a_row_that_is_wrong_in_two_cells_is_one_fault():
    assert findings.faulty_rows() == {"std": 8, "counts": 4, "quoted": 2}


def test_the_findings_in_the_readme_are_short_and_need_no_glossary():
    block = (ROOT / "README.md").read_text(encoding="utf-8").split("outcome -->")[1]
    assert len(re.findall(r"\S*\w\S*", block)) <= 230
    assert not re.search(r"typical|reference run|\b(F|CR)\b", block)
    assert re.findall(r"\(tables/(\w+)\.md\)", block) == list(papers.TABLES)


def test_the_metadata_has_the_findings_of_the_readme():
    metadata = yaml.safe_load((ROOT / "paper/metadata.yaml").read_text(encoding="utf-8"))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    leads = [line.split("**")[1] for line in readme.splitlines() if line.startswith("- **")]
    assert leads and all(lead in metadata["abstract"] for lead in leads)
    assert len(metadata["abstract"].split()) < 220 and "reference run" not in metadata["abstract"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title: A\nauthors: []", "abstract: this key is required"),
        ("title: A\nauthors: [Someone]\nabstract: B", "authors.0"),
        ("title:\nauthors:\nabstract: B", "title"),
    ],
)
def test_faulty_metadata_is_refused_by_its_field(tmp_path, text, cause):
    (tmp_path / "metadata.yaml").write_text(text)
    with pytest.raises(ValueError, match=f"metadata.yaml: {cause}"):
        read_metadata(tmp_path / "metadata.yaml")


def test_marks_and_short_decimals_leave_the_points_of_a_column_in_line():
    assert in_line(["1.50 ↑", "12.5", "3", "none"]) == [
        *(r"1.50\rlap{\,$\uparrow$}", r"12.5\phantom{0}", r"3\phantom{.50}", "none")
    ]
    assert in_line(["12.5", "1e-05"]) == ["12.5", "1e-05"]


def test_a_share_is_rounded_up_only_where_something_is_said_to_lie_within_it():
    shares = [0, 1.31e-5, 0.00799, 0.0221, 0.603]
    assert list(map(percent, shares)) == ["0 %", "0.0013 %", "0.8 %", "2.2 %", "60 %"]
    limits = ["0 %", "0.0014 %", "0.8 %", "2.3 %", "61 %"]
    assert list(map(within, shares)) == [f"within {limit}" for limit in limits]
