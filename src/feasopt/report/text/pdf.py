"""The article's PDF, from its TeX. Where LaTeX fails, the old PDF stays."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from feasopt.experiment.launch.stopping import raise_if_stopped
from feasopt.file_io import atomically, write_text
from feasopt.input_errors import InputError
from feasopt.search_path import checksum

INSTALL = "on Debian: apt-get install texlive-latex-recommended lmodern latexmk"

# How TeX says that a file of its own is missing: a package, a format, a font's metrics or shapes.
_LACKS = re.compile(
    r"(?:File|find(?: the format)? file) `([^']+\.(?:sty|cls|clo|def|cfg|fd|fmt))'"
    r"|^! Font [^=]*=(\S+).* not loadable"
    r"|^!pdfTeX error: .*\(file ([^)]+)\): (?:cannot open|Font .* not found)",
    re.MULTILINE,
)


def has_latex() -> bool:
    """Whether the programs that build the PDF are installed."""
    return bool(shutil.which("latexmk") and shutil.which("pdflatex"))


def _mirror(source: Path, root: Path) -> Path:
    """Recreate the source's folders under `root` with links, and return the one to run LaTeX in.

    The source reads `../../tables`, and `..` does not lead back through a link such as `results`.
    """
    for inner in (source.parents[1], source.parent):
        for entry in inner.parent.iterdir():
            if entry.name != inner.name:
                (root / entry.name).symlink_to(entry.absolute())
        (root := root / inner.name).mkdir()
    for entry in source.parent.iterdir():
        if entry == source or entry.stem != source.stem:  # nothing that an earlier LaTeX left
            (root / entry.name).symlink_to(entry.absolute())
    return root


def _cause(output: str, log: Path) -> str:
    """One line that says why LaTeX failed, from what it printed."""
    if found := _LACKS.search(output):
        lacking = next(filter(None, found.groups()))
        return f"LaTeX lacks {lacking}; install the package that has it ({INSTALL})"
    lines = output.strip().splitlines()
    errors = [line for line in lines if line.startswith(("!", "l."))][:2] or lines[-1:]
    return f"LaTeX failed with `{' '.join(errors)}`; see {log}"


def compile_pdf(source: Path, pdf: Path) -> None:
    """Build a PDF, with the same bytes for the same source. A failure is an `InputError`."""
    if not has_latex():
        raise InputError(f"latexmk or pdflatex is missing; install them ({INSTALL})")
    settings = {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "max_print_line": "1000"}
    with tempfile.TemporaryDirectory() as root:
        folder = _mirror(source, Path(root))
        done = subprocess.run(
            ["latexmk", "-pdf", "-interaction=nonstopmode", "-halt-on-error", source.name],
            cwd=folder,
            env={**os.environ, **settings},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        raise_if_stopped()
        log, built = source.with_suffix(".log"), folder / f"{source.stem}.pdf"
        own_log = folder / log.name
        write_text(log, own_log.read_text(errors="replace") if own_log.exists() else done.stdout)
        if done.returncode or not built.exists():
            raise InputError(_cause(done.stdout, log))
        with atomically(pdf) as scratch:
            shutil.copyfile(built, scratch)


@dataclass(frozen=True)
class Attempts:
    """Tries to build `pdf`. A try never fails; its outcome is written to `note`."""

    pdf: Path
    note: Path

    def due(self) -> int:
        """The number of the attempt that is due. Snakemake tries again whenever it changes.

        It is that of the last attempt if the PDF is still what that built, and otherwise the next.
        """
        try:
            last = json.loads(self.note.read_text())
        except (OSError, ValueError):
            return 0
        return last["number"] + (bool(last["failure"]) or last["digest"] != checksum(self.pdf))

    def make(self, source: Path, number: int) -> str:
        """Try to build the PDF, record the outcome, and return the line of `failure`."""
        try:
            compile_pdf(source, self.pdf)
            failure = ""
        except (InputError, OSError) as error:
            failure = self.not_built(str(error))
        outcome = {"number": number, "digest": checksum(self.pdf), "failure": failure}
        write_text(self.note, json.dumps(outcome))
        return failure

    def failure(self) -> str:
        """One line on why the last try built no PDF, or nothing if it did."""
        return json.loads(self.note.read_text())["failure"]

    def not_built(self, cause: str = f"there is no LaTeX; install it ({INSTALL})") -> str:
        """The line that says why no PDF was built, and that any old one is out of date."""
        line = f"No PDF was built: {cause}."
        if self.pdf.exists():
            line += f" {self.pdf} is kept, but it is old: it does not show this run."
        return line
