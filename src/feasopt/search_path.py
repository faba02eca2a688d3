"""Where the workflow's files are: config, templates, reference runs.

A file is read from the working directory if it is there, else from beside the Snakefile, else from
the packaged workflow. A copy from another release that nobody has edited gives way to the packaged
file. Whatever is written goes to the working directory.
"""

import hashlib
from pathlib import Path

from feasopt.compiling.fingerprint import PACKAGE

# A wheel holds the workflow inside the package; a checkout holds it beside `src`.
PACKAGED = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
SNAKEFILE = PACKAGED / "Snakefile"  # users' Snakefiles include it under this name
COPIES = ".feasopt-copies"  # where `feasopt init` lists the checksums of what it has copied

folders = [Path(), PACKAGED]


def set_workflow_folder(*folder: str | Path) -> None:
    """Also look for files in the folder of the Snakefile. Without an argument, stop doing so."""
    folders[1:-1] = map(Path, folder)


def checksum(file: Path) -> str:
    """A file's checksum, whatever its line endings. It is empty if the file cannot be read."""
    try:
        return hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]
    except OSError:
        return ""


def _is_outdated(folder: Path, path: str | Path) -> bool:
    """Whether the folder's file is an unedited copy from another release."""
    if folder.resolve() == PACKAGED:  # spares reading the large reference runs
        return False
    if (own := checksum(folder / path)) in ("", checksum(PACKAGED / path)):
        return False
    lists = PACKAGE / "released/copies.txt", folder / COPIES
    return any(own.encode() in file.read_bytes() for file in lists if file.is_file())


def is_edited(path: str | Path) -> bool:
    """Whether a copy with other content takes the place of a packaged file."""
    return checksum(PACKAGED / path) not in ("", checksum(locate(path)))


def candidates(path: str | Path) -> list[Path]:
    """Each place where `path` exists, in the order in which they count."""
    found = (folder for folder in folders if (folder / path).exists())
    return [folder / path for folder in sorted(found, key=lambda f: _is_outdated(f, path))]


def locate(path: str | Path) -> Path:
    """This folder's own file or folder, else the workflow's, else `path` as it is."""
    return next(iter(candidates(path)), Path(path))
