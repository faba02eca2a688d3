"""A digest of the source that a module depends on.

numba's cache misses an edit to a helper in another file, and Snakemake misses an edit to an
imported module. Both are therefore keyed on these digests.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(
    r"^[ \t]*(?:from +([\w.]+) +import +(\([^)]*\)|.*)|import +(.+))", flags=re.MULTILINE
)


def digest(*parts: object) -> str:
    """Return 12 hexadecimal digits that stand for these values."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def files_digest(paths: Iterable[Path]) -> str:
    """Return a digest of the files' contents, whatever their location, order or line endings."""
    return digest(*sorted(path.read_bytes().replace(b"\r\n", b"\n") for path in paths))


def _imported_names(source: str) -> Iterator[str]:
    """Yield each dotted name that an import statement of this source may stand for."""
    for module, members, plain in _IMPORT.findall(source):
        yield from re.findall(r"[\w.]+", plain or module)
        yield from (f"{module}.{member}" for member in re.findall(r"\w+", members))


@cache
def _local_imports(path: Path) -> list[Path]:
    """Return the files that `path` imports from this package or from the folder that it is in."""
    found = []
    for name in _imported_names(path.read_text(encoding="utf-8", errors="replace")):
        if name.startswith("feasopt."):
            root = PACKAGE.parent
        elif name.startswith(".") or not path.is_relative_to(PACKAGE):
            root = path.parent
        else:
            continue
        stem = root.joinpath(*name.split("."))
        found += [Path(f"{stem}.py"), stem / "__init__.py"]
    return [file for file in found if file.is_file()]


def source_files(path: str | Path) -> set[Path]:
    """Return a Python file and all that it imports locally, at any depth."""
    seen, pending = set(), [Path(path).resolve()]
    while pending:
        file = pending.pop()
        if file not in seen:
            seen.add(file)
            pending += _local_imports(file)
    return seen


@cache
def source_digest(path: str | Path) -> str:
    """Return a digest of a Python file and of all that it imports locally."""
    return files_digest(source_files(path))
