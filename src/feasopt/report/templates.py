"""Finding a template: the user's own, else the workflow's."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from feasopt import search_path
from feasopt.input_errors import InputError

FOLDERS = (Path("workflow/templates"), Path("paper/source"))

# Users' folders hold copies of released templates. One that nobody has edited gives way to the
# packaged template, which fits the packaged analysis.
_RELEASED = {
    # The first release, a51af9b
    "00d8244d44561ea2",  # report.css
    "b5ed29508dac8db0",  # report.html.j2
    "5e29f538b08a891e",  # report.js
    "464883b2f851e6ea",  # table.md.j2
    "05d635f9a336f07f",  # table.tex.j2
    "a272ad8e72ac83d4",  # beyond.tex.j2
    "e3d35b90e654a7cd",  # ledger.tex.j2
    "25c7b00c55adb22e",  # methods.tex.j2
    "f36be4a916e13047",  # paper.tex.j2
    "b2159a478b531015",  # problems.tex.j2
    "ad4a937771f53d80",  # results.tex.j2
    "8347673249b26e93",  # verdict.tex.j2
    # The second release, 298b6d2
    "4680dee6cbd55e04",  # appendix.tex.j2
    "94817d80455557be",  # beyond.tex.j2
    "3d98a6fbc6b28409",  # chde.tex.j2
    "e5f41928d7510a8b",  # findings.tex.j2
    "d16c5029dff75815",  # methods.tex.j2
    "cee0578e34c76e53",  # paper.tex.j2
    "0f57fdbeb7459760",  # references.tex.j2
    "41bc5f6ef7564549",  # results.tex.j2
    "63a23f5f2e694c27",  # testing.tex.j2
    "35f3129ddecf5860",  # verdict.tex.j2
    "69f9e9d5904764ac",  # report.css
    "0fbe94e28101c9ea",  # report.html.j2
    "0dabf85e466b3aa4",  # table.tex.j2
}


def _is_released(path: Path) -> bool:
    content = path.read_bytes().replace(b"\r\n", b"\n")
    return hashlib.sha256(content).hexdigest()[:16] in _RELEASED


def _is_packaged(path: Path) -> bool:
    return any(path.parent.resolve() == search_path.PACKAGED / folder for folder in FOLDERS)


class _Loader(jinja2.BaseLoader):
    def __init__(self) -> None:
        self.own: list[Path] = []  # those of the user's templates that were loaded

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool] | None]:
        found = [path for folder in FOLDERS for path in search_path.candidates(folder / template)]
        if not found:
            raise jinja2.TemplateNotFound(template)
        current = (path for path in found if _is_packaged(path) or not _is_released(path))
        path = next(current, found[0])
        if not _is_packaged(path):
            self.own.append(path)
        return path.read_text(encoding="utf-8-sig"), str(path), None


def fill(environment: jinja2.Environment, template: str, context: dict[str, Any]) -> str:
    """Render a template. If that fails, name the user's own templates among those involved."""
    loader = environment.loader = _Loader()
    try:
        return environment.get_template(template).render(context)
    except Exception as error:
        if not loader.own or isinstance(error, InputError):
            raise
        raise InputError(
            f"{template} cannot be filled in ({type(error).__name__}: {error}). It uses your own "
            f"{', '.join(map(str, loader.own))}. If you edited that for an earlier release, move "
            "it away and make your edits in a copy of today's template, under "
            f"{search_path.PACKAGED}."
        ) from error
