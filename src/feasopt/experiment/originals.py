"""All that the project knows of each published algorithm, apart from its printed figures.

Its label, its budget and its number of runs are the algorithm's own, in `feasopt.algorithms`.
"""

from dataclasses import dataclass

from feasopt import problems


@dataclass(frozen=True)
class Original:
    """An algorithm whose results the papers print.

    Attributes:
        reference_runs: Per problem, by default. With fewer than 39 times the paper's runs, its
            worst lies beyond them all too often for them to bound it.
        colour, dashes: Of its line in every figure; the dashes are lengths of ink and gap.
        no_result: The problems on which the papers print none.
        rival: The papers only quote its figures.
        second_hand: We rebuilt it from other people's descriptions, not from its paper or program.
        single_precision: Several of its figures are exactly C floats.
    """

    reference_runs: int
    colour: str
    dashes: tuple[float, ...] = ()
    no_result: tuple[str, ...] = ()
    rival: bool = False
    second_hand: bool = False
    single_precision: bool = False


ORIGINALS = {
    "chde": Original(1200, "#0072B2"),
    "ses": Original(1200, "#D55E00", (4, 1.5), ("g05", "g10", "g13"), single_precision=True),
    "sr": Original(300, "#009E73", (5, 1, 1, 1), rival=True),
    "hm": Original(100, "#CC79A7", (8, 2), ("g05", "g13"), rival=True, second_hand=True),
    "aschea": Original(100, "#E69F00", (1, 1), ("g12", "g13"), rival=True, second_hand=True),
}
RIVALS = tuple(name for name, original in ORIGINALS.items() if original.rival)
PAPERS_OWN = tuple(name for name in ORIGINALS if name not in RIVALS)

# The papers' tables of results, and the algorithms that each shows.
SHOWN_IN = {
    "chde_table2": ("chde",),
    "chde_table3": ("chde", "hm"),
    "chde_table4": ("chde", "sr"),
    "chde_table5": ("chde", "aschea"),
    "ses_table1": ("ses", "sr"),
}


def is_published(algorithm: str, problem: str) -> bool:
    """Whether the papers print a result for this pair."""
    covered = algorithm in ORIGINALS and problem in problems.NAMES
    return covered and problem not in ORIGINALS[algorithm].no_result


def is_second_hand(algorithm: str) -> bool:
    return algorithm in ORIGINALS and ORIGINALS[algorithm].second_hand
