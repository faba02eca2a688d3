"""Finding a template: the user's own, else the workflow's."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2

from feasopt import search_path
from feasopt.input_errors import InputError

FOLDERS = (Path("workflow/templates"), Path("paper/source"))
# A user's copy of the main template of release 1.3 includes parts that others have replaced.
_SUCCESSORS = {"chde.tex.j2": "questions.tex.j2", "problems.tex.j2": "appendices.tex.j2"}
_COMPILED: dict[str, bytes] = {}  # compiling a table's template takes longer than filling it in


def fill(environment: jinja2.Environment, template: str, context: dict[str, Any]) -> str:
    """Render a template. If that fails, name the user's own templates among those involved."""
    own: list[Path] = []

    def source(name: str) -> tuple[str, str, None] | None:
        names = name, _SUCCESSORS.get(name, name)
        found = (path for n in names for f in FOLDERS for path in search_path.candidates(f / n))
        if (path := next(found, None)) is None:
            return None
        if all(path.parent.resolve() != search_path.PACKAGED / folder for folder in FOLDERS):
            own.append(path)
        return path.read_text(encoding="utf-8-sig"), str(path), None

    environment.loader = jinja2.FunctionLoader(source)
    memory = SimpleNamespace(get=_COMPILED.get, set=_COMPILED.__setitem__)
    environment.bytecode_cache = jinja2.MemcachedBytecodeCache(memory, prefix=template)
    try:
        return environment.get_template(template).render(context)
    except Exception as error:
        if not own or isinstance(error, InputError):
            raise
        raise InputError(
            f"{template} cannot be filled in ({type(error).__name__}: {error}). It uses your own "
            f"{', '.join(map(str, own))}. If you edited that for an earlier release, move "
            "it away and make your edits in a copy of today's template, under "
            f"{search_path.PACKAGED}."
        ) from error
