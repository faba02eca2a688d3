"""`.ci/unchanged.py`, which compares what `make` has written with what is committed."""

import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from support import ROOT

from feasopt.analysis.runs import samples
from feasopt.file_io import write_text
from feasopt.report.text.pdf import compile_pdf, has_latex

unchanged = runpy.run_path(str(ROOT / ".ci/unchanged.py"))["main"]
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")


def commit(maths=None):
    row = f"chde,g01,-15,{maths or samples.maths_probe()}"
    write_text("config/baseline.csv", f"algorithm,problem,objectives,maths\n{row}\n")
    author = "-c", "user.name=a", "-c", "user.email=a@example.org"
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "a"]):
        subprocess.run(["git", *command], check=True, capture_output=True)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_changed_table_and_a_new_figure_fail():
    write_text("tables/one.md", "24.5")
    commit()
    unchanged()
    write_text("tables/one.md", "31.8")
    write_text("figures/new.png", "")
    with pytest.raises(SystemExit, match=r"(?s)tables/one.md.*\+31.8.*figures/new.png: added"):
        unchanged()


def test_nothing_is_compared_on_a_platform_that_rounds_otherwise(capsys):
    write_text("tables/one.md", "24.5")
    commit(maths="elsewhere")
    write_text("tables/one.md", "31.8")
    unchanged()
    assert "nothing is compared" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["a.png", pytest.param("a.pdf", marks=needs_poppler)])
def test_a_figure_is_compared_by_what_it_shows(name):
    def draw(last, title):
        (figure := Figure(figsize=(2, 2))).subplots().plot([0, last, 1])
        figure.savefig(file, metadata={"Title": title})
        return file.read_bytes()

    (file := Path("figures", name)).parent.mkdir()
    committed = draw(0.5, "one")
    commit()
    assert draw(0.5, "another") != committed
    unchanged()
    draw(0.6, "one")
    with pytest.raises(SystemExit, match=f"figures/{name}: another picture"):
        unchanged()


@pytest.mark.slow
@needs_poppler
@pytest.mark.skipif(not has_latex(), reason="needs LaTeX")
def test_the_article_is_compared_by_its_text():
    def typeset(mean, preamble=""):
        prose = "Our well-known differential evolution finds feasible configurations. " * 150
        body = rf"\begin{{document}}{prose} The mean is {mean}.\end{{document}}"
        write_text(source := Path("results/paper/paper.tex"), rf"{start}{preamble}{body}")
        compile_pdf(source, Path("paper/paper.pdf"))

    start = r"\documentclass{article}"
    typeset("31.8")
    commit()
    typeset("31.8", r"\usepackage{lmodern}\textwidth=5cm")
    unchanged()
    typeset("8.31")
    with pytest.raises(SystemExit, match=r"has lost `31\.8` and gained `8\.31`"):
        unchanged()
