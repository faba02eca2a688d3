"""What a heading means, in the words that papers use."""

import re
from functools import lru_cache

from feasopt.check.reading.markup import plain


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SPELLINGS = {
    "best": "best",
    "worst": "worst",
    "min": "min minimum lowest",
    "max": "max maximum highest",
    "mean": "mean average avg ave aver av μ",
    "median": "median med mdn",
    "std": "std sd stdev stddev stdv stdeva dev deviation σ sigma",
}
_STATISTIC = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
# Words that leave a statistic what it is, and words that make it one of something else.
FILLERS = _words(
    "result results value values val objective obj fitness f fx x of the error err solution found "
    "cost function run runs final accuracy score length weight st stand standard sample arithmetic"
)
_OTHER_QUANTITIES = _words(
    "known time cpu sec seconds runtime evals evaluations fes fe nfe nfes iterations iter gen "
    "generations rank ranking violation violations success absolute abs se sem ci"
)
_PROBLEMS = (
    _words("problem problems function functions instance benchmark prob func fun fcn fn"),
    _words("name test dataset task case id f no"),
)
_ALGORITHMS = _words("algorithm algorithms alg algo method methods solver optimiser optimizer")
_NO_PROBLEM = _words("total totals sum overall rank optimal optimum mean average avg")
# What a column beside the statistics may say of the runs, and the words that make it a count.
_TALLIES = {
    "violation": _words("violation violations violated viol vio mv"),
    "infeasible": _words("infeasible"),
    "feasible": _words("feasible feasibility feas fr"),
    "successful": _words("success successes successful succ suc sr"),
}
RATES = _words("rate ratio percent percentage fr sr")
COUNTS = _words("runs run trials number no n num count of")


def words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain(text))
    return re.findall(r"[^\W_]+\+*", re.sub(r"\bs\. ?d\b", "sd", spaced.casefold()))


@lru_cache(maxsize=16384)
def key(name: str) -> tuple[str, ...]:
    """Equal for spellings of one name, such as G1, g01 and g_{01}, or 1 and a spreadsheet's 1.0."""
    text = re.sub(r"^(\d+)[.,]0$", r"\1", plain(name).casefold())
    parts = re.findall(r"\d+|[^\W\d_]+|\+", text)
    return tuple(part.lstrip("0") or "0" for part in parts) or (name,)


def mentions(text: str, name: str) -> bool:
    """As DE_f01_30D does F1."""
    return f" {' '.join(key(name))} " in f" {' '.join(key(text))} "


@lru_cache(maxsize=1024)
def statistics(heading: str) -> tuple[tuple[str, ...], str]:
    """The statistic that a heading names, or the two of "Mean ± SD", and its other words."""
    every = words(heading)
    named = tuple(dict.fromkeys(_STATISTIC[word] for word in every if word in _STATISTIC))
    standard_error = re.search(r"\b(std|standard|st) err", " ".join(every))
    if _OTHER_QUANTITIES & {*every} or standard_error or named[1:] not in ((), ("std",)):
        return (), ""
    if len(named) > 1 and not re.search(r"[±(]", plain(heading)):  # a mean deviation
        return (), ""
    outside = words(re.sub(r"[(\[].*?[)\]]", " ", heading))  # of a unit, or of "(30 runs)"
    return named, " ".join(w for w in outside if w not in _STATISTIC and w not in FILLERS)


def tally(heading: str) -> str:
    """Which runs a column counts, or "violation" if it says how far some are from feasible."""
    every = {*words(heading)}
    kind = next((kind for kind, own in _TALLIES.items() if every & own), "")
    if kind in ("", "violation"):
        return kind
    counts = every <= _TALLIES[kind] or every & (RATES | COUNTS - {"of"})
    return kind if counts and not every & _STATISTIC.keys() else ""


def names_budgets(heading: str) -> bool:
    return bool({*words(heading)} & _OTHER_QUANTITIES)


def names_problems(heading: str) -> int:
    """2 for a heading such as "Function", 1 for one such as "Name", else 0."""
    every = {*words(heading)}
    if not every <= _PROBLEMS[0] | _PROBLEMS[1]:
        return 0
    return 2 if every & _PROBLEMS[0] else int(bool(every))


def names_algorithms(heading: str) -> bool:
    every = {*words(heading)} - {"name"}
    return bool(every) and every <= _ALGORITHMS


def is_caption(text: str) -> bool:
    starts = r"\W*((table|tab\.) [\dIVX]+([.:]|$)|(notes?|source):|page \d+$)"
    return bool(re.match(starts, text, re.I))


def names_no_problem(name: str) -> bool:
    """A row of totals, of optima, or of wins, ties and losses."""
    every = {*words(name)} - FILLERS
    score = re.fullmatch(r"(±|([-+=≈~wtl]|wins?) ?/ ?\S+) ?/ ?\S+", plain(name), re.I)
    return bool(score or (every and every <= _NO_PROBLEM))
