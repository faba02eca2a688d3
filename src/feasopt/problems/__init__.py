"""The 24 problems of CEC 2006, a file each so that an edit reruns only its own jobs."""

from importlib import import_module

from feasopt.input_errors import known
from feasopt.problems.benchmark import Benchmark

ALL_NAMES = tuple(f"g{k:02}" for k in range(1, 25))
# The problems of Runarsson and Yao, which both papers use. The others run only when named.
NAMES = ALL_NAMES[:13]


def get_problem(name: str) -> Benchmark:
    """One of `g01` … `g24`, as a minimisation."""
    return import_module(f"{__name__}.{known(name, ALL_NAMES, 'problem')}").problem
