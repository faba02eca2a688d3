"""The committed article can be read from start to end, and its references have one source."""

import re
import shutil
import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy
import yaml
from support import ROOT

from feasopt import get_problem
from feasopt.report.text.findings import G13_LOCAL_OPTIMUM

CAPTION = re.compile(r"\b(Table|Figure) (\d+):")
# "Its Figure 2" and "Table 1 of the SES paper" are the papers' numbers, and not this article's.
MENTION = re.compile(
    r"(?<![Ii]ts )\b(Table|Figure)s? (\d+)(?: (to|and) (\d+))?\b(?!:| of the \w+ paper)"
)


@pytest.fixture(scope="module")
def pages():
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    command = ["pdftotext", ROOT / "paper/paper.pdf", "-"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("\f")


@pytest.fixture(scope="module")
def body(pages):
    return pages[: next(k for k, page in enumerate(pages) if page.startswith("References\n"))]


def far_from_first_mention(pages):
    """The tables and figures that are never mentioned, or first more than a page away."""
    shown, mentioned = {}, {}
    for number, page in enumerate(" ".join(page.split()) for page in pages):
        shown |= {f"{kind} {k}": number for kind, k in CAPTION.findall(page)}
        for kind, first, word, last in MENTION.findall(page):
            for k in range(int(first), int(last) + 1) if word == "to" else (first, last):
                mentioned.setdefault(f"{kind} {k}", number)
    return [name for name, page in shown.items() if abs(page - mentioned.get(name, np.inf)) > 1]


def test_each_table_and_figure_of_the_body_is_within_a_page_of_its_first_mention(body):
    assert len(CAPTION.findall(" ".join(body))) >= 8
    assert far_from_first_mention(body) == []


@pytest.mark.parametrize(
    ("pages", "far"),
    [
        (["See Table\n2 and Figure 2.", "Table 2: A. Figure 2: B."], []),
        (["See Table 2.", "", "Table 2: A. Table 2 again."], ["Table 2"]),
        (["Figure 3: A.", "", "See Figure 3."], ["Figure 3"]),
        (["See Tables 1 to 3.", "", "Table 2: A. See Table 2."], ["Table 2"]),
        (["Table 1: Table 1 of the SES paper. See Table 12."], ["Table 1"]),
    ],
)
def test_a_table_that_is_too_early_too_late_or_never_mentioned_is_found(pages, far):
    assert far_from_first_mention(pages) == far


def test_the_body_is_short_and_has_no_open_reference_or_missing_letter(pages, body):
    assert len(body) <= 8 and "Language models wrote" in " ".join(" ".join(body).split())
    assert not re.search(r"\?\?|\[\s*\?|\(U\+", " ".join(pages))


def test_the_six_tables_keep_the_papers_numbers_and_the_two_of_results_are_in_the_body(pages, body):
    def numbers(part):
        text = " ".join(" ".join(part).split())
        return [
            " ".join(t) for t in re.findall(r"Table (\d): [^:]*: Table (\d) of the (\w+)", text)
        ]

    assert numbers(body) == ["2 2 CHDE", "6 1 SES"]
    assert numbers(pages[len(body) :]) == [f"{k} {k} CHDE" for k in (1, 3, 4, 5)]


def says(pages, statement):
    """Whether the pattern stands on one page, or starts on one and ends on the next."""
    texts, words = [" ".join(page.split()) for page in ("", *pages)], statement.split(" ")
    return any(
        re.search(" ".join(words[:k]), page) and re.search(" ".join(words[k:]), following)
        for page, following in pairwise(texts)
        for k in range(len(words))
    )


@pytest.mark.parametrize(
    "statement",
    [
        r"Both verdicts rest on an allowance for single precision",
        r"Without that, the bests have p",
        r"at our own value \(p = 0\.\d+\)",
        r"We conjecture that they applied c = 0\.99 every 10n generations",
        r"ours 0\.438, which is only a local optimum",
        r"the extremes of the objective\. Under any ranking of the runs, \d+ of the deviations",
        r"we tried some 60 hypotheses",
        r"60 cannot be told apart from 58",
        r"holds only if the runs were ranked by objective\.[^.]* 1\.303 and 1\.416",
        r"Of \d+ true tables, made from the study’s own runs, it rejects \d+",
        r"It rejects the published table for \d+ of \d+ other ranges and altered algorithms",
        r"We found it after seeing the table",
        r"Only the authors can confirm it",
        r"The figures of HM and ASCHEA are not judged",
        r"they are unmoved by the scale of the objective",
    ],
)
def test_the_body_states_what_limits_each_finding(body, statement):
    assert says(body, statement)


def test_the_abstract_is_short_and_needs_no_reference_runs(body):
    abstract = body[0].split("Abstract\n")[1].split("What the papers claim")[0]
    assert 100 < len(abstract.split()) <= 220 and "reference" not in abstract


def test_the_table_of_handlers_fits_half_a_page_with_its_caption_and_note(pages):
    caption, end = "The same algorithms under the three rules", "of g20 is known"
    (number,) = (str(k) for k, page in enumerate(pages, 1) if caption in page)
    command = ["pdftotext", "-bbox-layout", "-f", number, "-l", number, ROOT / "paper/paper.pdf"]
    xml = subprocess.run([*command, "-"], capture_output=True, text=True, check=True).stdout
    page = ElementTree.fromstring(re.sub(r"[\x00-\x08\x0b-\x1f]", "", xml)).find(".//{*}page")
    blocks = {" ".join("".join(b.itertext()).split()): b for b in page.iterfind(".//{*}block")}
    (first,), (last,) = ([b for text, b in blocks.items() if own in text] for own in (caption, end))
    assert 0 < float(last.get("yMax")) - float(first.get("yMin")) <= float(page.get("height")) / 2


def test_the_journal_gets_the_bibliography_with_exactly_the_works_that_are_cited():
    source = ROOT / "paper/source"
    metadata = yaml.safe_load((ROOT / "paper/metadata.yaml").read_text(encoding="utf-8"))
    entries = (source / metadata["bibliography"]).read_text(encoding="utf-8")
    text = " ".join(file.read_text(encoding="utf-8") for file in source.glob("*.j2"))
    cited = {key.strip() for keys in re.findall(r"\\cite{(.*?)}", text) for key in keys.split(",")}
    assert cited == {*re.findall(r"^@\w+{(\w+),", entries, flags=re.MULTILINE)}


def test_what_the_article_calls_a_local_optimum_of_g13_is_one():
    """A local solver comes back to that value from every side, and it is not the best known."""
    problem, rng = get_problem("g13"), np.random.default_rng(1)
    band = scipy.optimize.NonlinearConstraint(lambda x: problem.evaluate(x)[2], -1e-3, 1e-3)
    for start in rng.normal([-0.7, -0.87, 2.79, 0.7, -0.7], 0.05, (10, 5)):
        found = scipy.optimize.minimize(
            lambda x: problem.evaluate(x)[0], start, method="SLSQP", constraints=band, tol=1e-10
        )
        assert found.success and found.fun == pytest.approx(0.4383653, abs=1e-6)
    assert round(found.fun, 3) == G13_LOCAL_OPTIMUM > 8 * problem.best_known
