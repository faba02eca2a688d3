"""What a heading means, in the words that papers use."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from feasopt.check.reading.markup import plain


class Role(StrEnum):
    """What a column holds. Apart from `STATISTIC` and `UNKNOWN`, `--columns` has these words."""

    PROBLEM = "problem"
    ALGORITHM = "algorithm"
    STATISTIC = "statistic"
    RUNS = "runs"  # how many runs the row summarises
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    SUCCESSFUL = "successful"
    VIOLATION = "violation"
    SKIPPED = "-"  # at the user's wish
    UNKNOWN = "unknown"


class NamedStatistics(NamedTuple):
    """The statistics that a heading names: none, one, or the two of "Mean ± SD"."""

    names: tuple[str, ...]
    other_words: str  # such as the algorithm in "DE best"


def _word_set(text: str) -> frozenset[str]:
    """Make a set of the words in a text."""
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
_STATISTICS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
# Words that leave a statistic what it is, as in "Best result".
FILLERS = _word_set(
    "result results value values val objective obj fitness f fx x of the error err solution found "
    "cost function run runs final accuracy score length weight st stand standard sample arithmetic"
)
_BUDGETS = _word_set(
    "budget time cpu sec seconds runtime evals evaluations fes fe nfe nfes maxfes iterations iter "
    "gen generations"
)
# Words that make it a statistic of something else, as in "Mean time".
_OTHER_QUANTITIES = _BUDGETS | _word_set(
    "known rank ranking violation violations viol vio success absolute abs se sem ci"
)
_PROBLEMS = _word_set("problem problems function functions instance benchmark prob func fun fcn fn")
_NAMES = _word_set("name test dataset task case id f no nr")
_ALGORITHMS = _word_set("algorithm algorithms alg algo method methods solver optimiser optimizer")
_SUMMARIES = _word_set("total totals sum overall rank optimal optimum mean average avg")
_KINDS_OF_RUN = {
    Role.VIOLATION: _word_set("violation violations violated viol vio mv"),
    Role.INFEASIBLE: _word_set("infeasible"),
    Role.FEASIBLE: _word_set("feasible feasibility feas fr"),
    Role.SUCCESSFUL: _word_set("success successes successful succ suc sr"),
}
RATES = _word_set("rate ratio percent percentage fr sr")
_RUNS = _word_set("runs trials repetitions")
_NUMBER_OF = _word_set("number no n num count")
_COUNTS = _RUNS | _NUMBER_OF | {"run", "solutions"}
# A heading that has only such words is of something other than a number of runs.
_NEVER_COUNTS = _BUDGETS | _word_set(
    "d dim dims dimension dimensions variables constraints size population pop np optimum optimal "
    "global known best reference target rank ranking p value gap performance perf s ms mean avg "
    "average function f x of the"
)
_VOCABULARY = (
    (FILLERS | _OTHER_QUANTITIES | _PROBLEMS | _NAMES | _ALGORITHMS | RATES | _COUNTS)
    | _NEVER_COUNTS.union(_STATISTICS, *_KINDS_OF_RUN.values())
) - {"d", "n", "p", "s", "x"}  # an algorithm may be called by a letter


def words(text: str) -> list[str]:
    """Split a heading into lower-case words. "StdDev" has two, and "S.D." has one."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain(text))
    return re.findall(r"[^\W_]+\+*", re.sub(r"\bs\. ?d\b", "sd", spaced.casefold()))


@lru_cache(maxsize=16384)
def name_key(name: str) -> tuple[str, ...]:
    """Give the same key to all spellings of a name, such as G1, g01 and g_{01}, or 1 and 1.0."""
    text = re.sub(r"^(\d+)[.,]0$", r"\1", plain(name).casefold())
    parts = re.findall(r"\d+|[^\W\d_]+|\+", text)
    return tuple(part.lstrip("0") or "0" for part in parts) or (name,)


def mentions(text: str, name: str) -> bool:
    """Tell whether the text contains the name in any spelling, as DE_f01_30D contains F1."""
    return f" {' '.join(name_key(name))} " in f" {' '.join(name_key(text))} "


def is_objective_symbol(text: str) -> bool:
    """Tell whether a label is the `f` that marks objective values, or a word for it."""
    return bool(re.fullmatch(r"f(\(x\))?|[Oo]bj(\.|ective)?", plain(text)))


def is_violation_symbol(text: str) -> bool:
    """Tell whether a label is the `v` that stands beside an `f`, or a word for it."""
    is_symbol = re.fullmatch(r"(\\bar|\\overline)? ?[vνφϕ]\u0304?(\(x\))?|CV", plain(text))
    return bool(is_symbol) or count_role(text) == Role.VIOLATION


def ordinal(label: str) -> int | None:
    """Give the rank that a label such as "13th" names, or None for any other label."""
    if not re.search("[stndrhˢᵗⁿᵈʳʰ]", label, re.I):  # spares the figures the work below
        return None
    rank = re.fullmatch(r"(\d{1,6}) ?\^? ?(?:st|nd|rd|th)", plain(label), re.I)
    return int(rank[1]) if rank else None


@lru_cache(maxsize=65536)
def statistics(heading: str) -> NamedStatistics:
    """Find the statistics of the objective that a heading names. "Mean time" names none."""
    every = words(heading)
    names = tuple(dict.fromkeys(_STATISTICS[word] for word in every if word in _STATISTICS))
    is_standard_error = re.search(r"\b(std|standard|st) err", " ".join(every))
    # Without the brackets or the ±, "mean deviation" is one quantity, and none of ours.
    is_pair = names[1:] == ("std",) and re.search(r"[±(]", plain(heading))
    if _OTHER_QUANTITIES & {*every} or is_standard_error or (len(names) > 1 and not is_pair):
        return NamedStatistics((), "")
    outside_brackets = words(re.sub(r"[(\[].*?[)\]]", " ", heading))  # of a unit, or "(30 runs)"
    others = [word for word in outside_brackets if word not in _STATISTICS and word not in FILLERS]
    if names in (("best",), ("median",), ("worst",)):
        others = [word for word in others if not ordinal(word)]  # as in "13th (Median)"
    return NamedStatistics(names, " ".join(others))


def is_plain_statistic(heading: str) -> bool:
    """Tell whether a heading names a statistic and says nothing else."""
    names, other_words = statistics(heading)
    return bool(names) and not other_words


@lru_cache(maxsize=1024)
def count_role(heading: str) -> Role | None:
    """Find which runs a heading counts, or that it gives their violation. Otherwise give None."""
    every = {*words(heading)}
    role = next((role for role, spellings in _KINDS_OF_RUN.items() if every & spellings), None)
    if role is None:
        only_runs = every & _RUNS and every <= _RUNS | _NUMBER_OF | {"of", "independent"}
        return Role.RUNS if only_runs and "%" not in heading else None
    if role == Role.VIOLATION:
        return role
    counts = every <= _KINDS_OF_RUN[role] or every & (RATES | _COUNTS)
    return role if counts and not every & _STATISTICS.keys() else None


def is_understood(heading: str) -> bool:
    """Tell whether a heading is that of a statistic, of a count of runs or of a violation."""
    return bool(statistics(heading).names or count_role(heading))


def is_never_a_count(heading: str) -> bool:
    """Tell whether a heading, such as "Dimension" or "Time", surely counts no runs."""
    every = {*words(heading)}
    if "#" in heading or "%" in heading:
        return bool(every & (_BUDGETS | {"gap"}))
    if plain(heading).casefold() in ("f", "p", "s"):  # as for feasible, probability and successes
        return False
    return bool(ordinal(heading)) or (bool(every) and every <= _NEVER_COUNTS)


def has_only_heading_words(text: str) -> bool:
    """Tell whether a text, such as "Rate" or "deviation", is part of a heading and not a name."""
    every = words(re.sub(r"(?<=\w) ?[(\[].*?[)\]]", "", text))  # without a unit, as in "Time (s)"
    return bool(every) and all(word in _VOCABULARY for word in every)


def names_other_quantity(heading: str) -> bool:
    """Tell whether a label is of something other than the objective, such as "CPU time".

    A longer text, such as "Results after 500 iterations", is a title and names none.
    """
    every = words(heading)
    is_label = len(every) <= 4 and not any(word[0].isdigit() for word in every)
    return is_label and bool({*every} & _OTHER_QUANTITIES)


def names_budgets(heading: str) -> bool:
    """Tell whether a heading or a label, such as "FES" or "5000 evaluations", is of a budget."""
    return bool({*words(heading)} & _BUDGETS)


def names_problems(heading: str) -> bool:
    """Tell whether a heading, such as "Test function", surely stands above problems."""
    return may_name_problems(heading) and bool({*words(heading)} & _PROBLEMS)


def may_name_problems(heading: str) -> bool:
    """Tell whether a heading may stand above problems, as "Function", "Name" and "No." may."""
    every = {*words(heading)}
    return bool(every) and every <= _PROBLEMS | _NAMES


def problem_likeness(heading: str) -> int:
    """Give 2 if a heading surely stands above problems, 1 if it may, and otherwise 0."""
    if not may_name_problems(heading):
        return 0
    return 2 if names_problems(heading) else 1


def is_corner(heading: str) -> bool:
    """Tell whether a cell, such as "Problem" or "FES", heads a column of names or budgets."""
    return may_name_problems(heading) or names_algorithms(heading) or names_budgets(heading)


def names_algorithms(heading: str) -> bool:
    """Tell whether a heading, such as "Method", stands above algorithms."""
    every = {*words(heading)} - {"name"}
    return bool(every) and every <= _ALGORITHMS


def is_caption(text: str) -> bool:
    """Tell whether a text starts like a caption, a footnote or the number of a page."""
    starts = r"\W*((table|tab\.) [\dIVX]+([.:]|$)|(notes?|source):|page \d+$)"
    return bool(re.match(starts, text, re.I))


def names_summary_row(name: str) -> bool:
    """Tell whether a row is one of totals, of optima, or of wins, ties and losses."""
    every = {*words(name)} - FILLERS
    is_score = re.fullmatch(r"(±|([-+=≈~wtl]|wins?) ?/ ?\S+) ?/ ?\S+", plain(name), re.I)
    return bool(is_score or (every and every <= _SUMMARIES))
