"""Reading what people type, and writing so that no reader ever sees half a file."""

import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from feasopt.input_errors import InputError


@contextmanager
def atomically(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path, and move it onto `path` if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def read_text(path: str | Path, errors: str = "strict") -> str:
    """Read a file that a person has saved, in UTF-8, UTF-16 or UTF-32, with or without a BOM."""
    raw = Path(path).read_bytes()
    return raw.decode(json.detect_encoding(raw), errors)


def write_text(path: str | Path, text: str) -> None:
    """Write a file atomically, in UTF-8 and with Unix line endings."""
    with atomically(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def expand_home(path: str | Path) -> Path:
    """Replace a leading `~` by the home folder, as a shell would."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        raise InputError(f"{path}: there is no such home folder") from None


class _Loader(yaml.SafeLoader):
    """A YAML loader that refuses a key which is given twice."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"{key.value!r} is given twice", key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _parse(text: str) -> Any:
    """Parse YAML or JSON. JSON is YAML too, except that it may be indented with tabs."""
    try:
        content = json.loads(text)
    except ValueError:
        return yaml.load(text, _Loader)
    yaml.load(text.replace("\t", " "), _Loader)  # for its check of the keys
    return content


def read_yaml(path: str | Path) -> dict[str, Any]:
    """Load a mapping from YAML or JSON."""
    try:
        content = _parse(text := read_text(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = ""
        if "\xa0" in text:
            hint = "; the file holds no-break spaces, which YAML takes for letters"
        raise InputError(f"{path}{line}: {error.problem}{hint}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError(f"{path}: cannot be read as text; save it as UTF-8") from None
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected lines of the form `key: value`")
    return content or {}
