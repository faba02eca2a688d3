"""An algorithm written by a user in plain Python: `def search(run, **parameters)`."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import create_model

from feasopt.algorithms.base import Algorithm, Settings
from feasopt.core import rules
from feasopt.engine.driver import Driver
from feasopt.engine.evaluator import Evaluator, PartOfRun
from feasopt.engine.run import COMMON_BUDGET
from feasopt.input_errors import Checked, InputError, Integer, Real


class Search(PartOfRun):
    """What a user's algorithm is given. It keeps the count, the best point and the trace."""

    def __init__(self, driver: Driver, evaluator: Evaluator, tolerance: Any) -> None:
        self._driver = driver
        self.lower, self.upper, self.x0 = driver.problem.lower, driver.problem.upper, driver.x0
        self.rng = np.random.Generator(driver.generator)
        self.evaluate, self.evaluate_full = evaluator.evaluate, evaluator.evaluate_full
        self.tolerance = np.array(tolerance) if isinstance(tolerance, tuple) else tolerance

    @property
    def remaining(self) -> int:
        """Evaluations left."""
        return self._driver.remaining

    @staticmethod
    def better(a: tuple[Any, Any], b: tuple[Any, Any]) -> Any:
        """Whether pair `a` beats pair `b` under the three rules; point by point, for arrays."""
        return rules.better.py_func(*a, *b)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Custom(Algorithm):
    def carry_out(self, driver: Driver, settings: Settings) -> None:
        if driver.x0 is not None:
            driver.evaluate(driver.x0)
        with Evaluator(driver) as evaluator:
            self.search(Search(driver, evaluator, settings.tolerance), **dict(settings.parameters))
        if driver.remaining == driver.budget:
            raise InputError(f"{self.name} returned without calling run.evaluate")


def from_function(search: Callable[..., Any], name: str) -> Custom:
    """Make an algorithm of a user's `search`, whose keyword arguments become its parameters."""
    arguments = list(inspect.signature(search).parameters.values())
    if not arguments or any(each.default is each.empty for each in arguments[1:]):
        raise InputError(f"{name} must take the run first, then only parameters with defaults")
    summary = (inspect.getdoc(search) or "").partition("\n")[0]
    return from_defaults(search, name, summary, {each.name: each.default for each in arguments[1:]})


def from_defaults(
    search: Callable[..., Any], name: str, summary: str, defaults: Mapping[str, Any]
) -> Custom:
    """Make an algorithm whose parameters are checked against the types of these defaults."""
    kinds: Mapping[type, Any] = {int: Integer, float: Real, bool: bool, str: str}
    fields: dict[str, Any] = {
        key: (kinds.get(type(default), Any), default) for key, default in defaults.items()
    }
    parameters = create_model("Parameters", __base__=Checked, **fields)()
    return Custom(name, name, summary, search, parameters, COMMON_BUDGET, paced=True)
