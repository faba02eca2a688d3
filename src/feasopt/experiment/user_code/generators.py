"""Making what a user's code draws independent of its worker, and of the runs made there before.

An import draws the same numbers in every worker. Each run then seeds the global generators, those
made without a seed, and those in an algorithm's variables. Any other keeps its author's seed.
"""

import gc
import os
import pickle
import random
import secrets
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any
from unittest.mock import patch
from weakref import WeakSet

import numpy as np

from feasopt.compiling.fingerprint import digest
from feasopt.compiling.jit import Floats, kernel
from feasopt.engine.rng import bit_generator

RunName = tuple[str, str, int]  # the algorithm, the problem and the seed
States = dict[Any, bytes]  # by generator
IMPORTING: RunName = ("import", "", 0)

_GLOBALS = random.getstate.__self__, np.random.get_state.__self__  # type: ignore[attr-defined]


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


class Generators:
    """The generators that the imports of one user's file make. `role` is what the file defines."""

    def __init__(self, role: str) -> None:
        tempfile.mktemp(dir="")  # makes tempfile's generator now, since workers must not share it
        self._role, self._run, self._is_importing = role, IMPORTING, False
        self._variables: dict[Any, tuple[str, Any]] = {}  # a name and a value, by bit generator
        self._per_run: dict[Any, str] = {}  # those that each run seeds, with their names
        self._left_alone: States = {}
        self._as_imported: States = {}  # of those that each run seeds, the global ones included
        self._seeds_given: Counter[str] = Counter()  # by the module that asked
        self._entropies: set[str] = set()  # by which numpy's unseeded generators are known
        self._unseeded: WeakSet[random.Random] = WeakSet()

    def name_variables(self, module: ModuleType, module_name: str) -> None:
        """Note the generators in a module's variables, whose names decide their seeds."""
        for name, value in list(vars(module).items()):
            if issubclass(type(value), np.random.Generator | np.random.RandomState):
                core = value._bit_generator
                held = value if isinstance(value, np.random.RandomState) else core
                self._variables.setdefault(core, (f"{module_name}.{name}", held))
            elif _has_state(value):
                self._variables.setdefault(value, (f"{module_name}.{name}", value))

    def seed_for(self, run: RunName) -> None:
        """Seed those generators that each run seeds."""
        self._run = run
        for generator, name in self._per_run.items():
            _reseed(generator, _seed_of(run, name))

    def need_fresh_import(self) -> bool:
        """Whether a generator that keeps its author's seed has been drawn from since its import."""
        return _states(*self._left_alone) != self._left_alone

    @contextmanager
    def importing(self, start: States | None = None) -> Iterator[None]:
        """Within this block, draw the same numbers as any worker would, and none of the run's."""
        if self._is_importing:
            yield
            return
        older, of_run = _all_generators(), _states(*_GLOBALS, *self._per_run)
        _seed_python(IMPORTING)
        _restore(start or {})
        self._is_importing = True
        try:
            with self._seeding_the_unseeded():
                yield
        finally:
            self._is_importing = False
            for generator in _all_generators() - older:
                self._add(generator)
            self._as_imported = _states(*_GLOBALS, *self._per_run)
            self.seed_for(self._run)
            _restore(of_run)

    def first_call_as_import(self, function: Callable[[Floats], Any]) -> Callable[[Floats], Any]:
        """Wrap a problem's function, so that an instance drawn at first use is the same for all.

        If that call draws what each run seeds, it may be noise, and is made again for the run.
        """
        is_first = True

        def wrapped(x: Floats) -> Any:
            nonlocal is_first
            if is_first:
                with self.importing(start := self._as_imported):
                    value, is_first = function(x.copy()), False
                if self._as_imported == start:
                    return value
            return function(x)

        return wrapped

    def _add(self, generator: Any) -> None:
        """Have each run seed a new generator, or else note its state."""
        entropy = getattr(getattr(generator, "seed_seq", None), "entropy", None)
        is_unseeded = generator in self._unseeded or str(entropy) in self._entropies
        if is_unseeded or (self._role == "search" and generator in self._variables):
            name, held = self._variables.get(
                generator, (digest(generator.__getstate__()), generator)
            )
            self._per_run[held] = f"{self._role} {name}"
        else:
            self._left_alone |= _states(generator)

    @contextmanager
    def _seeding_the_unseeded(self) -> Iterator[None]:
        """Within this block, a generator made without a seed gets the same one in every worker."""
        worker, initialise = os.getpid(), random.Random.__init__

        def entropy(bits: int, depth: int = 1) -> int:
            if os.getpid() != worker:  # the processes of a forked pool must differ
                return secrets.randbits(bits)
            caller = sys._getframe(depth).f_globals.get("__name__", "")
            self._seeds_given[caller] += 1
            seed = int(digest(caller, self._seeds_given[caller]), 16)
            self._entropies.add(str(seed))
            return seed

        def initialise_random(generator: random.Random, x: Any = None) -> None:
            initialise(generator, entropy(128, depth=2) if x is None else x)
            if x is None:
                self._unseeded.add(generator)

        with (
            patch("numpy.random.bit_generator.randbits", entropy, create=True),
            patch("random.Random.__init__", initialise_random),
        ):
            yield


def _has_state(value: object) -> bool:
    kind = type(value)
    is_generator = issubclass(kind, (np.random.BitGenerator, random.Random))
    return is_generator and not issubclass(kind, random.SystemRandom)


def _all_generators() -> set[Any]:
    return set(filter(_has_state, gc.get_objects()))


def _states(*generators: Any) -> States:
    return {generator: pickle.dumps(generator.__getstate__()) for generator in generators}


def _restore(states: States) -> None:
    for generator, state in states.items():
        generator.__setstate__(pickle.loads(state))


def _reseed(generator: Any, seed: int) -> None:
    if isinstance(generator, np.random.BitGenerator):
        generator.state = type(generator)(seed).state
    else:
        with suppress(TypeError):  # a RandomState can reseed only its default bit generator
            generator.seed(seed)
