"""The article's PDF, from its TeX."""

import os
import shutil
import subprocess
from pathlib import Path

from feasopt.files import atomically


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
