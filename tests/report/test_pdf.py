"""LaTeX on a source of one line."""

from pathlib import Path

import pytest

from feasopt.input_errors import InputError
from feasopt.report.text.pdf import Attempts, compile_pdf, has_latex

pytestmark = pytest.mark.skipif(not has_latex(), reason="needs LaTeX")


def source_in(output, body):
    source = output / "results/paper/paper.tex"
    source.parent.mkdir(parents=True, exist_ok=True)
    source.write_text(rf"\documentclass{{minimal}}\begin{{document}}{body}\end{{document}}")
    return source


def test_the_tables_are_found_although_output_and_results_are_links(tmp_path, monkeypatch):
    for name in ("here", "far/a b/tables", "scratch/deep"):
        (tmp_path / name).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "here")
    (output := Path("out")).symlink_to("../far/a b")
    (output / "results").symlink_to(tmp_path / "scratch/deep")
    (output / "tables/one.tex").write_text("One")
    source = source_in(output, r"\input{../../tables/one.tex}")
    source.with_suffix(".aux").write_text(r"\cut{short")
    compile_pdf(source, output / "paper/paper.pdf")
    assert (output / "paper/paper.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (r"\input{absent.def}", "lacks absent.def; install"),
        (r"\font\x=absent10 ", "lacks absent10; install"),
        (r"\pdfmapline{=cmr10 CMR10 <absent.pfb}x", "lacks absent.pfb; install"),
        (r"\mistyped", r"Undefined control sequence.*mistyped.*see \S+paper\.log"),
    ],
)
def test_a_failure_names_its_cause_in_one_line(tmp_path, monkeypatch, body, cause):
    monkeypatch.setenv("MKTEXTFM", "0")
    with pytest.raises(InputError, match=cause) as caught:
        compile_pdf(source_in(tmp_path, body), tmp_path / "paper.pdf")
    assert "\n" not in str(caught.value) and (tmp_path / "results/paper/paper.log").exists()


def test_another_attempt_is_due_until_the_pdf_is_what_the_last_one_built(tmp_path):
    attempts = Attempts(tmp_path / "paper.pdf", tmp_path / "note")
    failure = attempts.make(source_in(tmp_path, r"\mistyped"), attempts.due())
    assert "No PDF" in failure and "old" not in failure.split("paper.log")[1]
    assert attempts.due() == 1 and not attempts.pdf.exists()
    assert not attempts.make(source_in(tmp_path, "x"), 1) and attempts.due() == 1
    attempts.pdf.unlink()
    assert attempts.due() == 2
