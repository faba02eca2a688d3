"""What Markdown, LaTeX and typesetting put around the text of a cell."""

import re
import unicodedata

_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u2060\ufeff]"
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_DASHES = str.maketrans(dict.fromkeys("−‐‑‒–—―", "-"))
_ARGUMENT = r"\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_OPTION = r"(?:\[[^\]\n]*\])?"
_NOT_TEXT = re.compile(
    rf"\\begin\{{tabular[*xy]\}}{_ARGUMENT * 2}"
    rf"|\\begin\{{(?:tabular|longtable|array|tblr)\}}{_OPTION}{_ARGUMENT}"
    rf"|\\(?:begin|end|caption|label|cline|hhline|(?:cell|row|text)?color|cite\w*|tnote|footnote"
    rf"|[hv]space|[hv]?phantom|noalign)\*?{_OPTION}{_ARGUMENT}{_OPTION}"
    rf"|\\cmidrule{_OPTION}(?:\(\w*\))?{_ARGUMENT}"
    rf"|\\multirow{_OPTION}{_ARGUMENT}(?:\*|{_ARGUMENT})"
    rf"|\\(?:hline|(?:top|mid|bottom)rule|addlinespace|centering|end(?:first)?head){_OPTION}"
)
_SPANNING = re.compile(rf"\\multicolumn\s*\{{(\d\d?)\}}{_ARGUMENT}({_ARGUMENT})")
_SYMBOLS = {"times": "×", "cdot": "×", "pm": "±", "sigma": "σ", "mu": "μ", "dagger": "†"}
_SYMBOLS |= {"ddagger": "‡", "ast": "*", "textminus": "-", "textendash": "-", "textemdash": "-"}
_SYMBOLS |= {"approx": "≈", "sim": "≈"}
_FONTS = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|sf|tt|sc|normal)?|bf(?:series)?|it|em(?:ph)?|rm|bm|num|mbox"
    r"|bold(?:symbol|math)|underline|makecell|small|footnotesize|scriptsize)(?![a-zA-Z])"
    r"|\\[!()]|[{}$`]|</?(?:b|i|em|strong|sub)>|\*\*|__"
)


def tidy(text: str) -> str:
    """On one line, and without what cannot be seen."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def unmarked(text: str) -> str:
    """Without fonts. A command that is not known stays, so that no figure is read without it."""
    text = re.sub(r"\\([a-z]+)", lambda found: _SYMBOLS.get(found[1], found[0]), text)
    text = re.sub(r"\\[,;: ]|~", " ", re.sub(r"<sup>(.*?)</sup>", r"^\1", text))
    return tidy(re.sub(r"\\([%_&#])", r"\1", _FONTS.sub("", text)))


def plain(text: str) -> str:
    """Unmarked, with ordinary digits and dashes. Raised digits stay apart from the others."""
    text = _RAISED.sub(r"^\g<0>", unmarked(text))
    return unicodedata.normalize("NFKC", text).translate(_DASHES).replace("+/-", "±")


def latex_rows(text: str) -> list[tuple[int, list[str]]]:
    """The rows of a `tabular`, each with the line on which it starts."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    if start := re.search(r"\\begin\{(tabular|longtable|array|tblr)", text):
        text = "\n" * text.count("\n", 0, start.start()) + text[start.start() :]
    text = _NOT_TEXT.sub(lambda found: "\n" * found[0].count("\n"), text)
    text = _SPANNING.sub(lambda found: found[2] + "&" * (int(found[1]) - 1), text)
    rows, line = [], 1
    for row in re.split(rf"(?:\\\\\*?|\\tabularnewline){_OPTION}", text):
        first = line + row.count("\n", 0, len(row) - len(row.lstrip()))
        rows.append((first, [unmarked(cell) for cell in re.split(r"(?<!\\)&", row)]))
        line += row.count("\n")
    return rows
