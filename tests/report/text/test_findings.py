"""The wording follows the verdicts, and takes no side where they are borderline."""

from types import SimpleNamespace

import pytest
import yaml
from support import ROOT

from feasopt.analysis.verdicts.judge import BETTER, CONSISTENT, WORSE
from feasopt.report.markup import in_line
from feasopt.report.text import findings
from feasopt.report.text.article import read_metadata


@pytest.mark.parametrize(
    ("verdict", "firmness", "said"),
    [
        (CONSISTENT, "firm", "X's best and typical results replicate."),
        (BETTER, "firm", "X's best results replicate, but its typical results do not."),
        (
            CONSISTENT,
            "borderline",
            "X's best results replicate, but its typical results are borderline.",
        ),
        (
            WORSE,
            "borderline",
            "X's best results replicate, but its typical results are borderline.",
        ),
    ],
)
def test_the_headline(verdict, firmness, said):
    best = {"best_verdict": CONSISTENT, "best_firmness": "firm"}
    test = SimpleNamespace(**best, typical_verdict=verdict, typical_firmness=firmness)
    assert findings.replicates("X", test) == said


def test_the_metadata_has_the_findings_of_the_readme():
    metadata = yaml.safe_load((ROOT / "paper/metadata.yaml").read_text(encoding="utf-8"))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    leads = [line.split("**")[1] for line in readme.splitlines() if line.startswith("- **")]
    assert leads and all(lead in metadata["abstract"] for lead in leads)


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
