"""The text of a cell, without what Markdown, LaTeX and typesetting put around it."""

import re
import unicodedata
from functools import lru_cache

COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")  # as in the output of a terminal
_INVISIBLE = re.compile(
    rf"{COLOUR_CODE.pattern}|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u2060\ufeff]"
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_DASHES = str.maketrans(dict.fromkeys("−‐‑‒–—―", "-"))
_SYMBOLS = {"times": "×", "cdot": "×", "pm": "±", "sigma": "σ", "mu": "μ", "dagger": "†"}
_SYMBOLS |= {"ddagger": "‡", "ast": "*", "textminus": "-", "textendash": "-", "textemdash": "-"}
_SYMBOLS |= {"approx": "≈", "sim": "≈"}
_FONTS = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|sf|tt|sc|normal)?|bf(?:series)?|it|em(?:ph)?|rm|bm|num|mbox"
    r"|bold(?:symbol|math)|underline|small|footnotesize|scriptsize|tiny)(?![a-zA-Z])"
    r"|\\[!()]|[{}$`]|</?(?:b|i|em|strong|sub)>|\*\*|__"
)


def one_line(text: str) -> str:
    """Put the text on one line, and remove the characters that cannot be seen."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def without_markup(text: str) -> str:
    """Remove fonts and line breaks, and write symbols as characters.

    A command that is not known stays, so that no figure is read without it.
    """
    text = re.sub(r"\\([a-z]+)", lambda command: _SYMBOLS.get(command[1], command[0]), text)
    text = re.sub(r"\\[,;: ]|~|<br ?/?>", " ", re.sub(r"<sup>(.*?)</sup>", r"^\1", text))
    return one_line(re.sub(r"\\([%_&#])", r"\1", _FONTS.sub("", text)))


@lru_cache(maxsize=65536)
def plain(text: str) -> str:
    """Remove the markup, and use ordinary digits and dashes. A superscript gets a `^`."""
    text = _SUPERSCRIPT.sub(r"^\g<0>", without_markup(text))
    return unicodedata.normalize("NFKC", text).translate(_DASHES).replace("+/-", "±")
