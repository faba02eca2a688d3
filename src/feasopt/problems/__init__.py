"""The 13 problems of Runarsson and Yao, a file each so that an edit reruns only its own jobs."""

from importlib import import_module

from feasopt.input_errors import known
from feasopt.problems.benchmark import Benchmark

NAMES = tuple(f"g{k:02}" for k in range(1, 14))


def get_problem(name: str) -> Benchmark:
    """One of `g01` … `g13`, as a minimisation."""
    return import_module(f"{__name__}.{known(name, NAMES, 'problem')}").problem
