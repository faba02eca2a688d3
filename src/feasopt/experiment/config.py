"""The keys of a config file. `config/config.yaml` documents them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, field_validator, model_validator

from feasopt import algorithms, problems
from feasopt.experiment.originals import ORIGINALS
from feasopt.file_io import expand_home, read_yaml
from feasopt.input_errors import (
    Budget,
    Checked,
    InputError,
    Integer,
    Seed,
    Tolerance,
    checked,
    known,
)
from feasopt.search_path import locate

DEFAULT_FILE = Path("config/config.yaml")
MAX_SEEDS = 100_000
SeedCount = Annotated[Integer, Field(ge=1, le=MAX_SEEDS)]
# At least 60: 30 stand in for the published runs, and 30 for the reference.
PoolSize = Annotated[SeedCount, Field(ge=60)]
DEEP_SEEDS = {name: each.reference_runs for name, each in ORIGINALS.items()} | {"controls": 100}


def _as_list(given: Any) -> Any:
    """Let `chde` and `chde, ses` stand for lists, and a key that is left empty for an empty one."""
    if given is None:
        return []
    return [part.strip() for part in given.split(",")] if isinstance(given, str) else given


def _or_empty(given: Any) -> Any:
    """Let a key that is left empty stand for an empty mapping."""
    return {} if given is None else given


def _as_text(given: Any) -> Any:
    """Turn a name such as 2024 or 2024-05-01 back into text, after YAML has parsed it."""
    return str(given) if type(given) in (int, date) else given


def _as_path(given: Any) -> Any:
    """Check a path from the config, and expand its `~`."""
    if given is None:
        raise InputError('expected a path, got nothing; write `.` for this folder and "~" for home')
    if not isinstance(given := _as_text(given), str | Path):
        raise InputError(f"expected a path, got {given!r:.60}; put it in quotes")
    if {"{", "}"} & set(str(given)):
        raise InputError(f"Snakemake would read the braces in {given} as a wildcard")
    return expand_home(given)


def _per_algorithm(given: Any) -> Any:
    """Read `deep_seeds`, the number of reference runs of each algorithm.

    A single number stands for CHDE, SES and SR alone, since the others are slow.
    """
    if given is None:
        return DEEP_SEEDS
    if isinstance(given, dict):
        return {known(name, DEEP_SEEDS, "key"): count for name, count in given.items()}
    return {name: given for name, each in ORIGINALS.items() if not each.second_hand}


def refuse_duplicates(items: Iterable[object], kind: str) -> None:
    """Raise an `InputError` that names the first item which is listed more than once."""
    for item, count in Counter(items).items():
        if count > 1:
            raise InputError(f"{kind} {item} is listed {count} times")


Text = Annotated[str, BeforeValidator(_as_text)]
Place = Annotated[Path, BeforeValidator(_as_path)]
Names = Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1)]
Changes = Annotated[dict[str, Any], BeforeValidator(_or_empty)]


class Variant(Checked):
    """A second setting of an algorithm, which runs beside it under a name of its own."""

    algorithm: str
    parameters: Changes = Field(default={})


class Config(Checked):
    """The settings of one use of the workflow."""

    algorithms: Names = Field(default=list(algorithms.DEFAULT_NAMES))
    problems: Names = Field(default=list(problems.NAMES))
    seeds: Any = None
    base_seed: Seed = 1
    max_evaluations: Budget | None = None
    tolerance: Tolerance | None = None
    rho_samples: Budget = 1_000_000
    parameters: Annotated[dict[str, Changes], BeforeValidator(_or_empty)] = Field(default={})
    variants: Annotated[dict[Text, Variant], BeforeValidator(_or_empty)] = Field(default={})
    labels: Annotated[dict[str, Text], BeforeValidator(_or_empty)] = Field(default={})
    negated: Annotated[list[str], BeforeValidator(_as_list)] = Field(default=[])
    output: Place = Path()
    deep_seeds: Annotated[dict[str, PoolSize], BeforeValidator(_per_algorithm)] = DEEP_SEEDS
    studies: Place = Path("config/studies.yaml")
    ledger: Place = Path("config/ledger.yaml")
    baseline: Place = Path("config/baseline.csv")
    reference: Place = Path("reference")

    @field_validator("seeds")
    @classmethod
    def _count_or_list(cls, given: Any) -> int | list[int] | None:
        """Read `seeds`, which is a count or a list."""
        if isinstance(given, str) and "," in given:
            given = _as_list(given)
        if not isinstance(given, list):
            return TypeAdapter(SeedCount | None).validate_python(given)
        kind: Any = Annotated[list[Seed], Field(min_length=1, max_length=MAX_SEEDS)]
        seeds = TypeAdapter(kind).validate_python(given)
        refuse_duplicates(seeds, "seed")
        return seeds

    def seeds_for(self, papers_runs: int) -> Sequence[int]:
        """The seeds of an algorithm that has so many runs unless the config says otherwise."""
        if isinstance(self.seeds, list):
            return tuple(sorted(self.seeds))
        return range(self.base_seed, self.base_seed + (self.seeds or papers_runs))


PATH_KEYS = {key for key, field in Config.model_fields.items() if field.annotation is Path}


def load_config(overrides: Mapping[str, Any]) -> Config:
    """Merge the project's config file, the file that the key `file` names, and the overrides.

    A later key replaces an earlier one whole, so a list never grows by merging.
    """
    layers = [read_yaml(locate(DEFAULT_FILE))]
    if overrides.get("file"):
        layers.append(read_yaml(locate(expand_home(str(overrides["file"])))))
    layers.append({key: value for key, value in overrides.items() if key != "file"})
    merged = {str(key).strip().lower(): value for layer in layers for key, value in layer.items()}
    return checked(Config, merged, "config")


class Study(Checked):
    """An experiment on several settings of one algorithm, on seeds of its own.

    Each of `variants` is a label and the parameters that it changes. The algorithm is the study's.
    A study that `compares_handlers` goes into the table and the figure of constraint handlers,
    where each variant is held against the first.
    """

    title: Text
    algorithm: str
    seeds: SeedCount
    base_seed: Seed | None = None  # by default that of the file
    against_published: bool = True
    problems: Names = Field(default=list(problems.NAMES))
    variants: Annotated[dict[Text, Changes], Field(min_length=1)]
    only_on: dict[Text, Names] = Field(default={})  # variants that have problems of their own
    compares_handlers: bool = False
    figure_only: list[Text] = Field(default=[])  # variants that the table of handlers leaves out

    @model_validator(mode="after")
    def _names_its_variants(self) -> Self:
        for key, named in (("only_on", self.only_on), ("figure_only", self.figure_only)):
            if strays := {*named} - {*list(self.variants)[1:]}:
                raise InputError(
                    f"{key}: {min(strays)!r} is not one of the variants after the first"
                )
        if self.compares_handlers:
            known(self.algorithm, ("chde", "de", "ses"), "algorithm with a handler")
            first = next(iter(self.variants.values()))
            if first.get("handler", "rules") != "rules" or self.only_on:
                raise InputError(
                    "compares_handlers: the first variant must keep the rules, "
                    "and all variants must have the same problems"
                )
        return self


class Studies(Checked):
    """The keys of `config/studies.yaml`."""

    base_seed: Seed = 1001
    studies: dict[Annotated[str, Field(pattern=r"^\w+$")], Study] = Field(default={})


def load_studies(path: Path) -> Studies:
    """Load the studies. If the file does not exist, there are none."""
    path = locate(path)
    return checked(Studies, read_yaml(path) if path.exists() else {}, str(path))
