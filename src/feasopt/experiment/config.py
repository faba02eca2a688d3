"""The keys of a config file. `config/config.yaml` documents them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter, field_validator

from feasopt import algorithms, problems
from feasopt.checks import Budget, Checked, InputError, Integer, Seed, Tolerance, checked
from feasopt.files import read_yaml

DEFAULT_FILE = Path("config/config.yaml")
MAX_SEEDS = 100_000
SeedCount = Annotated[Integer, Field(ge=1, le=MAX_SEEDS)]


def _as_list(given: Any) -> Any:
    """Let `chde` and `chde, ses` stand for lists."""
    return [part.strip() for part in given.split(",")] if isinstance(given, str) else given


def _or_empty(given: Any) -> Any:
    return {} if given is None else given


def refuse_duplicates(items: Iterable[object], kind: str) -> None:
    for item, count in Counter(items).items():
        if count > 1:
            raise InputError(f"{kind} {item} is listed {count} times")


Names = Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1)]
Changes = Annotated[dict[str, Any], BeforeValidator(_or_empty)]


class Config(Checked):
    algorithms: Names = Field(default=list(algorithms.NAMES))
    problems: Names = Field(default=list(problems.NAMES))
    seeds: Any = None
    base_seed: Seed = 1
    max_evaluations: Budget | None = None
    tolerance: Tolerance | None = None
    rho_samples: Budget = 1_000_000
    parameters: Annotated[dict[str, Changes], BeforeValidator(_or_empty)] = Field(default={})
    labels: Annotated[dict[str, str], BeforeValidator(_or_empty)] = Field(default={})
    output: Path = Path()
    deep_seeds: Annotated[SeedCount, Field(ge=90)] = 300  # the calibration deals three sets of 30
    studies: Path = Path("config/studies.yaml")
    ledger: Path = Path("config/ledger.yaml")
    baseline: Path = Path("config/baseline.csv")

    @field_validator("seeds")
    @classmethod
    def _count_or_list(cls, given: Any) -> int | list[int] | None:
        if isinstance(given, str) and "," in given:
            given = _as_list(given)
        if not isinstance(given, list):
            return TypeAdapter(SeedCount | None).validate_python(given)
        kind: Any = Annotated[list[Seed], Field(min_length=1, max_length=MAX_SEEDS)]
        seeds = TypeAdapter(kind).validate_python(given)
        refuse_duplicates(seeds, "seed")
        return seeds

    def seeds_for(self, papers_runs: int) -> tuple[int, ...]:
        if isinstance(self.seeds, list):
            return tuple(sorted(self.seeds))
        return tuple(range(self.base_seed, self.base_seed + (self.seeds or papers_runs)))


def load_config(overrides: Mapping[str, Any]) -> Config:
    """The project's config file, then the file named by the key `file`, then the other overrides.

    A later key replaces an earlier one whole, so a list never grows by merging.
    """
    layers = [read_yaml(DEFAULT_FILE)] if DEFAULT_FILE.exists() else []
    if overrides.get("file"):
        layers.append(read_yaml(overrides["file"]))
    layers.append({key: value for key, value in overrides.items() if key != "file"})
    merged = {str(key).strip().lower(): value for layer in layers for key, value in layer.items()}
    return checked(Config, merged, "config")


class Study(Checked):
    """Variants of one algorithm: a label each, and the parameters that it changes."""

    title: str
    algorithm: str
    seeds: SeedCount
    against_published: bool = True
    problems: Names = Field(default=list(problems.NAMES))
    variants: Annotated[dict[str, Changes], Field(min_length=1)]


class Studies(Checked):
    base_seed: Seed = 1001
    studies: dict[Annotated[str, Field(pattern=r"^\w+$")], Study] = Field(default={})


def load_studies(path: Path) -> Studies:
    return checked(Studies, read_yaml(path) if path.exists() else {}, str(path))
