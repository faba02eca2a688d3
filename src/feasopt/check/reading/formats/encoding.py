"""The bytes of a file, as text."""

import json
import re

from feasopt.input_errors import InputError

_NOT_UTF8 = "[\udc80-\udcff]+"  # such bytes, as the handler "surrogateescape" keeps them
_BINARY_STARTS = b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\x1f\x8b"  # xls, PDF, PNG and gzip


def _as_cp1252(escaped: str) -> str:
    """Read bytes that are not UTF-8 in Windows' Western code page."""
    return escaped.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def decode(raw: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """Decode as `encoding`. Without one, try Unicode, and then cp1252 if the text looks Western."""
    if raw.startswith(_BINARY_STARTS):
        raise InputError(f"{name} is not a text file; save it as CSV or xlsx, or paste it into one")
    try:
        if encoding:
            return raw.decode(encoding).removeprefix("\ufeff")
        text = raw.decode(json.detect_encoding(raw), errors="surrogateescape")
        if not re.search(_NOT_UTF8, text):
            return text
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{name} cannot be read as text: {error}") from None
    for escaped in re.finditer(_NOT_UTF8, text):
        letters = re.sub("[±×·µ–—†‡\xa0‘’“”]", "", _as_cp1252(escaped[0]))
        in_word = re.search("[a-zA-Z]", text[max(escaped.start() - 1, 0) : escaped.end() + 1])
        if letters and not (in_word and re.fullmatch("[À-ÿ]{1,2}", letters)):
            line = len(text[: escaped.end()].splitlines())
            raise InputError(
                f"{name}, line {line}: the text is not UTF-8; save it as UTF-8, "
                "or name its encoding with --encoding, such as cp1251 or gbk"
            )
    notes.append(f"{name} is not UTF-8 and was read as cp1252; --encoding names another")
    return re.sub(_NOT_UTF8, lambda escaped: _as_cp1252(escaped[0]), text)
