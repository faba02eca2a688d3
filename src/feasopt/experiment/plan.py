"""Which runs a config asks for, and where each is kept.

A record's folder is named after a digest of all that decides it: the source of its algorithm and
problem, and its settings. So a changed run is a new file, and an old result is neither reused
nor overwritten. Experiments that need the same run share it.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from pathlib import Path
from typing import Any

from feasopt import algorithms
from feasopt import problems as built_in_problems
from feasopt.algorithms.base import Settings
from feasopt.compiling.fingerprint import PACKAGE, digest, source_digest
from feasopt.engine.run import COMMON_BUDGET
from feasopt.experiment.catalogue import (
    AlgorithmEntry,
    ProblemEntry,
    find_algorithm,
    find_problem,
    is_plain_name,
)
from feasopt.experiment.config import Config, Study, load_studies, refuse_duplicates
from feasopt.experiment.controls import CONTROLS
from feasopt.experiment.originals import is_published
from feasopt.input_errors import MAX_EVALUATIONS, InputError, known
from feasopt.search_path import locate

MAX_JOBS = 1_000_000
COMMON_TOLERANCE = 1e-4
COMMON_RUNS = 30  # of each algorithm in the target `compare`, unless the config has `seeds`
DEEP_RHO_FACTOR = 100  # `deep` samples ρ so many times more
STUDY_SEEDS = 1_000  # so many, from the studies' base seed on, are never reference seeds


def pick(
    batches: Iterable["Batch"],
    algorithms: Collection[str] | None = None,
    problems: Collection[str] | None = None,
) -> list["Batch"]:
    """The batches of these algorithms on these problems. None stands for all."""
    return [
        batch
        for batch in batches
        if (algorithms is None or batch.algorithm in algorithms)
        and (problems is None or batch.problem in problems)
    ]


@dataclass(frozen=True)
class Batch:
    """The runs of one algorithm on one problem under one setting."""

    algorithm_entry: AlgorithmEntry
    problem_entry: ProblemEntry
    settings: Settings
    seeds: Sequence[int]
    study: str = ""
    variant: str = ""

    @property
    def algorithm(self) -> str:
        """The name of its algorithm, or of the config's variant."""
        return self.algorithm_entry.name

    @property
    def problem(self) -> str:
        """The name of its problem."""
        return self.problem_entry.problem.name

    @property
    def has_user_code(self) -> bool:
        """Whether its algorithm or its problem comes from a user's file."""
        return bool(self.algorithm_entry.file or self.problem_entry.file)

    @cached_property
    def described(self) -> dict[str, Any]:
        """The settings, as a record states them."""
        given, defaults = self.settings.parameters, self.algorithm_entry.algorithm.defaults
        optional = getattr(given, "OPTIONAL", ())
        unchanged = {name for name in optional if getattr(given, name) == getattr(defaults, name)}
        return {
            "parameters": given.model_dump(mode="json", exclude=unchanged),
            "max_evaluations": self.settings.max_evaluations,
            "tolerance": self.settings.tolerance,
        }

    @cached_property
    def key(self) -> str:
        """A digest of all that decides its runs but the seed, which names their folder."""
        sources = self.algorithm_entry.source_digest, self.problem_entry.source_digest
        return digest(self.algorithm, self.problem, sources, self.described)

    def batches_defining_optimum(self, among: Iterable["Batch"]) -> list["Batch"]:
        """The batches whose best value stands in for an unknown optimum; else this batch alone."""
        if self.problem_entry.problem.best_known is not None:
            return [self]
        return [other for other in among if other.problem == self.problem]


class Plan:
    """A checked config, resolved into batches. Building it refuses whatever cannot run.

    Attributes:
        main: Each algorithm on each problem, under its own budget and tolerance.
        on_equal_terms: The batches behind the default target's `runs_on_equal_terms.csv`. They are
            those of `main` wherever their runs can be read at the common budget and tolerance.
        for_compare: The batches of the target `compare`, with exactly the common budget, tolerance
            and seeds.
        studies: The batches of the target `studies`.
        deep, controls: The batches of the target `deep`.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self.results = config.output / "results"
        algorithm_entries = self._algorithms_and_variants()
        problem_entries = [find_problem(argument) for argument in config.problems]
        refuse_duplicates((entry.name for entry in algorithm_entries), "algorithm")
        refuse_duplicates((entry.problem.name for entry in problem_entries), "problem")
        self.algorithms = {entry.name: entry for entry in algorithm_entries}
        self.problems = {entry.problem.name: entry for entry in problem_entries}
        self.changes = self._parameter_changes()
        self.negated = self._negated_problems()
        names = [*algorithms.NAMES, *self.algorithms, *built_in_problems.ALL_NAMES, *self.problems]
        self._labels = {
            known(name, dict.fromkeys(names), "algorithm or problem"): label
            for name, label in config.labels.items()
        }
        refuse_duplicates(map(self.label, self.algorithms), "the label")
        refuse_duplicates(map(self.problem_label, self.problems), "the label")

        self.main = [
            self.batch(algorithm_entry, problem_entry)
            for algorithm_entry in algorithm_entries
            for problem_entry in problem_entries
        ]
        self.on_equal_terms = [self._readable_at_common_budget(batch) for batch in self.main]
        self.for_compare = [self._at_common_settings(batch) for batch in self.main]
        self.pairs = {(batch.algorithm, batch.problem): batch for batch in self.main}
        self.equal_pairs = dict(zip(self.pairs, self.on_equal_terms, strict=True))
        self.study_config = load_studies(config.studies)
        self.studies = [
            batch
            for name, study in self.study_config.studies.items()
            for batch in self._study(name, study)
        ]
        self.deep = [
            replace(batch, seeds=self._deep_seeds(config.deep_seeds[batch.algorithm]))
            for batch in self.main
            if batch.algorithm in config.deep_seeds and is_published(batch.algorithm, batch.problem)
        ]
        self.controls = list(self._controls()) if "controls" in config.deep_seeds else []
        for batches in (self.main, self.deep, self.studies):
            if (jobs := sum(len(batch.seeds) for batch in batches)) > MAX_JOBS:
                raise InputError(f"config: that is {jobs:,} runs; the limit is {MAX_JOBS:,}")
        every = *self.controls, *self.studies, *self.for_compare, *self.on_equal_terms, *self.main
        self.by_key = {batch.key: batch for batch in every}

    @property
    def comparison(self) -> list[Batch]:
        """The name of `on_equal_terms` in the rule files that the first release copied to users."""
        return self.on_equal_terms

    @property
    def compared(self) -> list[Batch]:
        """The name of `for_compare` in release 1.3, which users' own rules may use."""
        return self.for_compare

    def _algorithms_and_variants(self) -> list[AlgorithmEntry]:
        """The config's algorithms, and then those variants that it does not list among them."""
        config = self.config
        listed = {
            name: find_algorithm(name) for name in config.algorithms if name not in config.variants
        }
        by_name = {entry.name: entry for entry in listed.values()}
        for name, variant in config.variants.items():
            if not is_plain_name(name):
                raise InputError(
                    f"variants: name {name!r} with letters, digits and underscores only; "
                    "`labels` can give it any other name"
                )
            if name.lower() in {
                taken.lower() for taken in (*algorithms.NAMES, *by_name, "problem")
            }:
                raise InputError(f"variants: the name {name} is taken")
            try:
                base = by_name.get(variant.algorithm) or find_algorithm(variant.algorithm)
            except InputError as error:
                raise InputError(f"variants: {name}: {error}") from None
            listed[name] = replace(base, variant=name)
        unlisted = [name for name in config.variants if name not in config.algorithms]
        return [listed[name] for name in (*config.algorithms, *unlisted)]

    def _parameter_changes(self) -> dict[str, dict[str, Any]]:
        """By algorithm, the parameters that the config sets. A variant adds to its base's."""
        names = dict.fromkeys([*algorithms.NAMES, *self.algorithms])
        given = {
            known(name, names, "algorithm"): own for name, own in self.config.parameters.items()
        }
        for name, changes in given.items():
            (self.algorithms.get(name) or find_algorithm(name)).algorithm.parameters(changes)
        for name, variant in self.config.variants.items():
            base = self.algorithms[name].algorithm
            given[name] = {**given.get(base.name, {}), **variant.parameters, **given.get(name, {})}
            try:
                base.parameters(given[name])
            except InputError as error:
                raise InputError(f"variants: {name}: {error}") from None
        return given

    def _negated_problems(self) -> set[str]:
        """The names of the problems that the config lists as negated, by name or by path."""
        names = {entry.argument: name for name, entry in self.problems.items()}
        negated = set()
        for given in self.config.negated:
            name = names.get(given) or known(given, self.problems, "problem under `negated`")
            if not self.problems[name].file:
                raise InputError(f"negated: {name} is built in, and has its paper's sign already")
            negated.add(name)
        return negated

    def parameters(self, name: str) -> Any:
        """The parameters of a built-in algorithm under this config, whether it is run or not."""
        return algorithms.get_algorithm(name).parameters(self.changes.get(name, {}))

    def changed_parameters(self, name: str) -> dict[str, Any]:
        """The parameters in which one of the config's algorithms differs from its defaults."""
        algorithm = self.algorithms[name].algorithm
        usual = algorithm.defaults.model_dump(mode="json")
        own = algorithm.parameters(self.changes.get(name, {})).model_dump(mode="json")
        return {key: value for key, value in own.items() if value != usual[key]}

    def label(self, name: str) -> str:
        """What tables and figures call an algorithm."""
        if name in self._labels or name in self.config.variants:
            return self._labels.get(name, name)
        entry = self.algorithms.get(name)
        algorithm = entry.algorithm if entry else algorithms.get_algorithm(name)
        return f"{algorithm.label} (extension)" if algorithm.extension else algorithm.label

    def problem_label(self, name: str) -> str:
        """What tables and figures call a problem."""
        return self._labels.get(name, name)

    def batch(
        self,
        algorithm_entry: AlgorithmEntry,
        problem_entry: ProblemEntry,
        changes: Mapping[str, Any] | None = None,
    ) -> Batch:
        """An algorithm's runs on a problem under this config, with further `changes` on top."""
        algorithm, config = algorithm_entry.algorithm, self.config
        changes = {**self.changes.get(algorithm_entry.name, {}), **(changes or {})}
        settings = algorithm.settings(
            problem_entry.problem, changes, config.max_evaluations, config.tolerance
        )
        return Batch(algorithm_entry, problem_entry, settings, config.seeds_for(algorithm.runs))

    @property
    def at_papers_settings(self) -> bool:
        """Whether the config leaves the seeds, budgets, tolerances and parameters as they are."""
        changed = self.config.max_evaluations, self.config.tolerance, self.config.seeds
        parameters = (own for name, own in self.changes.items() if name not in self.config.variants)
        return changed == (None, None, None) and not any(parameters)

    @property
    def common_budget(self) -> int:
        """The evaluations at which algorithms are compared on equal terms."""
        return self.config.max_evaluations or COMMON_BUDGET

    @property
    def common_tolerance(self) -> float:
        """The tolerance at which algorithms are compared on equal terms."""
        return COMMON_TOLERANCE if self.config.tolerance is None else self.config.tolerance

    def _readable_at_common_budget(self, batch: Batch) -> Batch:
        """The same batch if its runs can be read at the common budget, else a new one."""
        budget = batch.settings.max_evaluations
        algorithm, parameters = batch.algorithm_entry.algorithm, batch.settings.parameters
        if budget < self.common_budget or algorithm.paced or getattr(parameters, "paced", False):
            budget = self.common_budget
        settings = replace(batch.settings, max_evaluations=budget, tolerance=self.common_tolerance)
        return replace(batch, settings=settings)

    def _at_common_settings(self, batch: Batch) -> Batch:
        """The batch at exactly the common budget and tolerance, and with the common seeds."""
        budget, tolerance = self.common_budget, self.common_tolerance
        settings = replace(batch.settings, max_evaluations=budget, tolerance=tolerance)
        return replace(batch, settings=settings, seeds=self.config.seeds_for(COMMON_RUNS))

    def _deep_seeds(self, size: int) -> tuple[int, ...]:
        """So many seeds for reference runs: from the base seed on, without the studies'."""
        first = self.study_config.base_seed
        seeds = (s for s in count(self.config.base_seed) if not 0 <= s - first < STUDY_SEEDS)
        return tuple(islice(seeds, size))

    def _controls(self) -> Iterable[Batch]:
        """Yield the batches of the controls, each with the budget and tolerance of its table."""
        seeds = self._deep_seeds(self.config.deep_seeds["controls"])
        for name, control in CONTROLS.items():
            for model in (batch for batch in self.deep if batch.algorithm == control.table):
                batch = self.batch(
                    find_algorithm(control.algorithm), model.problem_entry, control.changes
                )
                settings = replace(
                    model.settings,
                    parameters=batch.settings.parameters,
                    max_evaluations=max(
                        model.settings.max_evaluations // control.budget_divisor, 1
                    ),
                )
                yield replace(batch, settings=settings, seeds=seeds, variant=name)

    @property
    def reference_folder(self) -> Path:
        """Where the reference runs are read. `deep` writes them under the output folder."""
        own = self.config.output / self.config.reference / "runs.csv"
        return (own if own.exists() else locate(self.config.reference / "runs.csv")).parent

    def _study(self, name: str, study: Study) -> Iterable[Batch]:
        """Yield a batch for each variant of a study on each of its problems."""
        first = self.study_config.base_seed if study.base_seed is None else study.base_seed
        seeds = range(first, first + study.seeds)
        try:
            algorithm_entry = find_algorithm(study.algorithm)
            problem_entries = [find_problem(argument) for argument in study.problems]
            for variant, changes in study.variants.items():
                own = study.only_on.get(variant)
                for problem_entry in map(find_problem, own) if own else problem_entries:
                    batch = self.batch(algorithm_entry, problem_entry, changes)
                    yield replace(batch, seeds=seeds, study=name, variant=variant)
        except InputError as error:
            raise InputError(f"{self.config.studies}: {name}: {error}") from None

    def study(self, name: str) -> list[Batch]:
        """The batches of one study."""
        return [batch for batch in self.studies if batch.study == name]

    def study_records(self, name: str = "") -> list[str]:
        """The records of one study, or of all. A study that uses a reported seed is refused."""
        batches = self.study(name) if name else self.studies
        reported = {seed for batch in (*self.main, *self.deep) for seed in batch.seeds}
        if shared := reported & {seed for batch in batches for seed in batch.seeds}:
            raise InputError(f"{self.config.studies}: seed {min(shared)} is also a reported seed")
        return self.records(batches)

    def part(self, table: str, batch: Batch) -> Path:
        """Where a batch's rows of `results/{table}.csv` are gathered."""
        return self.results / f"gathered/{table}/{batch.algorithm}/{batch.problem}.csv"

    def compared_part(self, table: str, problem: str) -> Path:
        """Where the target `compare` gathers one problem's `runs` or `curves`."""
        return self.results / f"gathered/compare/{table}/{problem}.csv"

    def study_part(self, study: str) -> Path:
        """Where all the runs of one study are gathered."""
        return self.results / "gathered" / "studies" / f"{study}.csv"

    def record(self, batch: Batch, seed: int) -> str:
        """The path of the record of one run."""
        return f"{self.results}/runs/{batch.algorithm}/{batch.problem}/{batch.key}/{seed}.json"

    def records(self, batches: Sequence[Batch]) -> list[str]:
        """The paths of the records of all these batches' runs."""
        return list(dict.fromkeys(self.record(b, seed) for b in batches for seed in b.seeds))

    def rho_tolerance(self, problem: str) -> float:
        """The tolerance at which ρ is sampled. It is CHDE's, since Table 1 is that paper's."""
        chde, problem_entry = algorithms.get_algorithm("chde"), self.problems[problem]
        return chde.settings(problem_entry.problem, {}, None, self.config.tolerance).tolerance

    def rho_samples(self, deep: bool = False) -> int:
        """How many points are sampled for ρ: by the default target, or by `deep`."""
        return min(self.config.rho_samples * (DEEP_RHO_FACTOR if deep else 1), MAX_EVALUATIONS)

    def rho_record(self, problem: str, deep: bool = False) -> Path:
        """The path of the record of that sampling on one problem."""
        key = digest(
            self.problems[problem].source_digest,
            source_digest(PACKAGE / "experiment" / "rho.py"),
            (self.rho_samples(deep), self.config.base_seed, self.rho_tolerance(problem)),
        )
        return self.results / "rho" / problem / f"{key}.json"
