"""Checksums of the generated files, by which an edit shows without any run.

Each target in `STORED_TARGETS` lists its tables in a `checksums.csv` beside them. `outputs.sha256`
lists all other tables, the figures and the article, in the format of `sha256sum`. No checksum is
ever taken of a file that was merely found on disk, so none vouches for an edit.
"""

import fcntl
import re
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import pandas as pd

from feasopt.analysis.runs.frames import read_csv
from feasopt.experiment.plan import Plan
from feasopt.file_io import write_text
from feasopt.report.products import Need, Product, numbers

STORED_TARGETS = ("studies", "deep", "field")  # the default target takes their files as they are
LIST, ARTICLE = "outputs.sha256", "paper/paper.pdf"
_FOLDERS = ("tables", "figures")
_LOCK = Path(".snakemake/checksums.lock")
_ONE_THREAD = threading.Lock()


def _of_file(file: Path) -> str:
    """A file's checksum. Git may change the line endings of a text, so those do not count."""
    content = file.read_bytes()
    if file.suffix not in (".pdf", ".png"):
        content = content.replace(b"\r\n", b"\n")
    return sha256(content).hexdigest()


def _stored_target(output: Path, file: Path) -> str:
    """The target whose own `checksums.csv` covers this file, or nothing."""
    return next((t for t in STORED_TARGETS if file.is_relative_to(output / "tables" / t)), "")


def _is_guarded(output: Path, file: Path) -> bool:
    """Whether this is a table, a figure or the article."""
    return file == output / ARTICLE or any(file.is_relative_to(output / f) for f in _FOLDERS)


def _read_list(output: Path) -> dict[str, str]:
    """The checksums in `outputs.sha256`, by each file's path within the output folder."""
    text = (output / LIST).read_text("utf-8", "replace") if (output / LIST).exists() else ""
    lines = re.findall(r"^([0-9a-f]{64})  (.+)$", text, flags=re.MULTILINE)
    return {name: checksum for checksum, name in lines}


def record(output: Path, written: Iterable[str | Path]) -> None:
    """Enter in `outputs.sha256` the files that the calling job has just written.

    All other lines stay, such as the article's where there is no LaTeX. So the list is no output
    of a rule: Snakemake would delete it first, and it would have to wait for every run.
    """
    new = {
        file.relative_to(output).as_posix(): _of_file(file)
        for file in map(Path, written)
        if _is_guarded(output, file) and not _stored_target(output, file)
    }
    if not new:
        return
    _LOCK.parent.mkdir(exist_ok=True)
    with _ONE_THREAD, _LOCK.open("w") as lock:
        with suppress(OSError):  # some clusters' disks have no locks; our profile needs none
            fcntl.flock(lock, fcntl.LOCK_EX)
        listed = _read_list(output) | new
        write_text(output / LIST, "".join(f"{listed[name]}  {name}\n" for name in sorted(listed)))


def product(plan: Plan, target: str, products: Sequence[Product]) -> Product:
    """Declare `tables/TARGET/checksums.csv`, for which the tables are worked out anew."""
    folder = plan.config.output / "tables" / target
    own = [each for each in products if each.files[0].is_relative_to(folder)]

    def load() -> pd.DataFrame:
        texts = {file.name: text for each in own for file, text in each.texts().items()}
        rows = [(name, sha256(texts[name].encode()).hexdigest()) for name in sorted(texts)]
        return pd.DataFrame(rows, columns=["file", "sha256"])

    files = [file for each in own for file in (*each.files, *each.content.files)]
    batches = [batch for each in own for batch in each.content.batches]
    return numbers(plan, f"{target}/checksums", Need(load, list(dict.fromkeys(files)), batches))


def _list_of(output: Path, target: str) -> Path:
    return output / "tables" / target / "checksums.csv"


def _of_target(output: Path, target: str) -> dict[Path, str]:
    """The checksums of a stored target's tables. Releases before 1.3 left none."""
    if not (listed := _list_of(output, target)).exists():
        return {}
    rows = read_csv(listed).reindex(columns=["file", "sha256"]).astype(str).itertuples()
    return {listed.parent / str(row.file): str(row.sha256) for row in rows}


def recorded(output: Path) -> dict[Path, str]:
    """Every checksum that the workflow has left in this output folder, by its file."""
    found = {output / name: checksum for name, checksum in _read_list(output).items()}
    for target in STORED_TARGETS:
        found |= _of_target(output, target)
    return found


def mismatches(output: Path, checksums: Mapping[Path, str]) -> Iterator[str]:
    """A line for each of these files that is gone or has another checksum."""
    for file, checksum in checksums.items():
        if not file.is_file():
            yield f"{file} is missing"
        elif _of_file(file) != checksum:
            maker = f"`snakemake {t}`" if (t := _stored_target(output, file)) else "the workflow"
            yield f"{file} is not as {maker} left it; restore it and its checksum, or remake it"


def edited(output: Path, target: str) -> Iterator[str]:
    """A line for each of a stored target's tables that has changed, if it has a checksum."""
    return mismatches(output, _of_target(output, target))


def lacking(output: Path) -> list[str]:
    """A line for each list of checksums that is gone, or else for each file that is in none."""
    lists = [output / LIST, *(_list_of(output, target) for target in STORED_TARGETS)]
    if gone := [file for file in lists if not file.is_file()]:
        return [f"{file} is missing; restore it from git" for file in gone]
    found = [output / ARTICLE, *(f for top in _FOLDERS for f in (output / top).rglob("[!.]*"))]
    unlisted = {file for file in found if file.is_file()} - {*lists, *recorded(output)}
    return [f"{file} has no checksum; delete it or have it made anew" for file in sorted(unlisted)]
