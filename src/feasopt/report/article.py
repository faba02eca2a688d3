"""The article: its TeX from the templates in `paper/source`, and its PDF from that."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from feasopt.analysis import audit, findings, published, validation
from feasopt.analysis.evidence import Evidence
from feasopt.files import atomically
from feasopt.report import outcome, validation_tables
from feasopt.report.markup import p_is, render, tex


class Macros:
    """Each result enters the prose as a macro, so that `macros.tex` lists them all."""

    def __init__(self) -> None:
        self.values: dict[str, str] = {}

    def __call__(self, name: str, value: object, form: str = "") -> str:
        macro = "".join(word.title() for word in re.findall("[A-Za-z]+", name))
        text = tex(format(value, form))
        if text == "nan" or self.values.setdefault(macro, text) != text:
            raise ValueError(f"the article's macro {macro} is {text}, or is defined twice")
        return f"\\{macro}{{}}"

    def definitions(self) -> str:
        return "".join(
            f"\\newcommand{{\\{name}}}{{{text}}}\n" for name, text in self.values.items()
        )


def sources(evidence: Evidence) -> tuple[str, str]:
    """The text of `paper.tex` and of `macros.tex`."""
    say = Macros()
    source = render(
        "paper.tex.j2",
        say=say,
        evidence=evidence,
        plan=evidence.plan,
        judged=evidence.is_replication,
        audit=audit,
        findings=findings,
        outcome=outcome,
        published=published,
        validation=validation,
        impostor=validation_tables.impostor,
        p_is=p_is,
    )
    return source, say.definitions()


def compile_pdf(source: Path, pdf: Path) -> None:
    """The same source gives the same bytes."""
    done = subprocess.run(
        ["latexmk", "-pdf", "-g", "-interaction=nonstopmode", "-halt-on-error", source.name],
        cwd=source.parent,
        env={**os.environ, "SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1"},
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        errors = [line for line in done.stdout.splitlines() if line.startswith(("!", "l."))]
        raise RuntimeError(
            f"LaTeX failed; see {source.with_suffix('.log')}. {' '.join(errors[:2])}"
        )
    with atomically(pdf) as scratch:
        shutil.copyfile(source.with_suffix(".pdf"), scratch)
