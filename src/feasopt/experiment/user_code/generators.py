"""Seeding the random number generators that a user's code shares between its runs.

These are the global ones of `random`, `numpy.random` and numba, and any that a user's module holds
in a variable. Left alone, they would make a run depend on the runs that its worker made before.
"""

import random
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any

import numpy as np

from feasopt.compiling.jit import kernel
from feasopt.engine.rng import bit_generator

RunName = tuple[str, str, int]  # the algorithm, the problem and the seed
IMPORTING: RunName = ("import", "", 0)  # what is drawn during an import is the same for all runs

_KINDS = np.random.Generator, np.random.BitGenerator, np.random.RandomState, random.Random


def _seed_of(run: RunName, generator: str) -> int:
    """Derive a seed of 32 bits, so that no two generators or runs have the same stream."""
    algorithm, problem, seed = run
    return int(bit_generator(f"{algorithm}\0{generator}", problem, seed).random_raw()) >> 32


@kernel
def _seed_numba(for_random: int, for_numpy: int) -> None:
    """Seed the two generators that compiled code has for this thread."""
    random.seed(for_random)
    np.random.seed(for_numpy)


def _seed_python(run: RunName) -> None:
    random.seed(_seed_of(run, "random"))
    np.random.seed(_seed_of(run, "numpy.random"))


def seed_globals(run: RunName) -> None:
    """Seed the global generators for this run, or for `IMPORTING`."""
    _seed_python(run)
    _seed_numba(_seed_of(run, "random in numba"), _seed_of(run, "numpy.random in numba"))


@contextmanager
def importing_during_a_run() -> Iterator[None]:
    """Keep an import from using the run's random numbers: only a worker's first run makes it."""
    of_random, of_numpy = random.getstate(), np.random.get_state()
    _seed_python(IMPORTING)
    try:
        yield
    finally:
        random.setstate(of_random)
        np.random.set_state(of_numpy)


class ModuleGenerators:
    """The generators that modules hold in variables, as in `rng = np.random.default_rng()`."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self._found: dict[int, tuple[str, Any]] = {}  # by id, each with its full name
        self._seeded: set[int] = set()

    def find_in(self, module: ModuleType) -> None:
        """Note each random generator that is a variable of this module."""
        for name, value in list(vars(module).items()):
            if issubclass(type(value), _KINDS):
                full_name = f"{self._owner} {module.__name__}.{name}"
                self._found.setdefault(id(value), (full_name, value))

    def seed_all(self, run: RunName) -> None:
        """Seed all the noted generators for this run."""
        self._seeded.clear()
        self.seed_new(run)

    def seed_new(self, run: RunName) -> None:
        """Seed the generators that were noted since this run began."""
        for key, (name, generator) in self._found.items():
            if key not in self._seeded:
                self._seeded.add(key)
                _reseed(generator, _seed_of(run, name))


def _reseed(generator: Any, seed: int) -> None:
    if isinstance(generator, np.random.Generator):
        generator = generator.bit_generator
    if isinstance(generator, np.random.BitGenerator):
        generator.state = type(generator)(seed).state
    else:
        with suppress(TypeError):  # a RandomState can reseed only its default bit generator
            generator.seed(seed)
