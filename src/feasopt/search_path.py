"""Where the workflow's files are: config, templates, reference runs.

A file is read from the working directory if it is there, else from beside the Snakefile, else from
the packaged workflow. Whatever is written goes to the working directory.
"""

from pathlib import Path

from feasopt.compiling.fingerprint import PACKAGE

# A wheel holds the workflow inside the package; a checkout holds it beside `src`.
PACKAGED = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
SNAKEFILE = PACKAGED / "Snakefile"  # users' Snakefiles include it under this name

folders = [Path(), PACKAGED]


def set_workflow_folder(folder: str | Path) -> None:
    folders[1:-1] = [Path(folder)]


def candidates(path: str | Path) -> list[Path]:
    """Each place where `path` exists, the working directory's first."""
    return [folder / path for folder in folders if (folder / path).exists()]


def locate(path: str | Path) -> Path:
    """This folder's own file or folder, else the workflow's, else `path` as it is."""
    return next(iter(candidates(path)), Path(path))
