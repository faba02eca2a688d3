"""What an algorithm consists of: a search, its parameters, and its paper's protocol."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, GetCoreSchemaHandler, model_validator
from pydantic_core import core_schema

from feasopt.compiling.jit import Floats
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.engine.driver import Driver
from feasopt.engine.rng import bit_generator
from feasopt.input_errors import Checked, InputError, Integer, checked, known
from feasopt.problems.benchmark import Benchmark

Size = Annotated[Integer, Field(ge=1, le=10_000)]


class Choice(IntEnum):
    """A parameter that people give by name and compiled code compares as a number."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        def parse(given: Any) -> "Choice":
            names = [name.lower() for name in cls.__members__]
            return given if isinstance(given, cls) else cls[known(given, names, "choice").upper()]

        by_name = core_schema.plain_serializer_function_ser_schema(lambda item: item.name.lower())
        return core_schema.no_info_plain_validator_function(parse, serialization=by_name)


class Parameters(Checked):
    """An algorithm's parameters. Its search receives them as a record with the same fields."""

    @model_validator(mode="after")
    def _ranges_in_order(self) -> Self:
        for name, low in self:
            partner = name.removesuffix("min") + "max"
            if name.endswith("_min") and low > (high := getattr(self, partner)):
                raise InputError(f"{name} = {low} exceeds {partner} = {high}")
        return self

    def as_record(self) -> np.void:
        """The parameters as compiled code receives them. One that is None becomes NaN."""
        kinds = [(name, "i8" if isinstance(value, int) else "f8") for name, value in self]
        return np.array([tuple(value for _, value in self)], dtype=kinds)[0]


@dataclass(frozen=True)
class Settings:
    """All that a run needs besides its algorithm, problem and seed.

    Attributes:
        tolerance: A number, or a tuple with one for each equality. None leaves it to an algorithm
            that `finds_scales`.
    """

    parameters: Any
    max_evaluations: int
    tolerance: Any
    x0: Floats | None = None
    callback: Callable[[Result], Any] | None = None


@dataclass(frozen=True)
class Algorithm:
    """A search with the protocol of the paper that describes it.

    Attributes:
        search: The kernel `search(run, lower, upper, parameters)`.
        reports: Names for the numbers that the kernel returns.
        budgets, tolerances: Where the paper treats a built-in problem differently.
        paced: Its course depends on the budget, so a shorter run is not the start of a longer one.
        extension: It is ours, not the papers'.
        finds_scales: It measures the problem as it goes, and so needs neither a finite box nor a
            tolerance.
    """

    name: str
    label: str
    summary: str
    search: Callable[..., Any]
    defaults: Any
    budget: int
    runs: int = 30
    reports: tuple[str, ...] = ()
    budgets: Mapping[str, int] = field(default_factory=dict)
    tolerances: Mapping[str, float] = field(default_factory=dict)
    paced: bool = False
    extension: bool = False
    finds_scales: bool = False

    def parameters(self, changes: Mapping[str, Any]) -> Any:
        model = type(self.defaults)
        named = {
            known(key, model.model_fields, f"parameter of {self.name}"): value
            for key, value in changes.items()
        }
        return checked(model, {**dict(self.defaults), **named}, self.name)

    def settings(
        self,
        problem: Problem,
        changes: Mapping[str, Any],
        max_evaluations: int | None = None,
        tolerance: float | tuple[float, ...] | None = None,
    ) -> Settings:
        """The paper's settings for `problem`, except where told otherwise."""
        if not self.finds_scales:
            problem._require_box(self.name)
        name = problem.name if isinstance(problem, Benchmark) else ""
        return Settings(
            self.parameters(changes),
            self.budgets.get(name, self.budget) if max_evaluations is None else max_evaluations,
            self.tolerances.get(name, 1e-4) if tolerance is None else tolerance,
        )

    def solve(self, problem: Problem, settings: Settings, seed: int) -> Result:
        driver = Driver(
            problem,
            bit_generator(self.name, problem.name, seed),
            settings.max_evaluations,
            settings.tolerance,
            seed=seed,
            x0=settings.x0,
            callback=settings.callback,
        )
        return driver.conduct(lambda: self.carry_out(driver, settings))

    def carry_out(self, driver: Driver, settings: Settings) -> None:
        """Do the search. An algorithm that is more than one kernel overrides this alone."""
        reported = driver.execute(self.search, settings.parameters.as_record()) or ()
        driver.drawn = dict(zip(self.reports, map(float, reported), strict=True))

    @property
    def source(self) -> str:
        """The file from which the search's fingerprint starts."""
        return getattr(self.search, "py_func", self.search).__code__.co_filename
