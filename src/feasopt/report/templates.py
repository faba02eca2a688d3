"""Finding a template: the user's own, else the workflow's."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from feasopt import search_path
from feasopt.input_errors import InputError

FOLDERS = (Path("workflow/templates"), Path("paper/source"))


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
        if not _is_packaged(path := found[0]):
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
