"""One call of Snakemake: its plan, and the services that its rules use."""

import gc
import os
import pickle
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from feasopt import released, search_path
from feasopt.experiment import workers
from feasopt.experiment.catalogue import find_algorithm, find_problem
from feasopt.experiment.config import PATH_KEYS, Config, load_config
from feasopt.experiment.launch import (
    adapting,
    cluster,
    compiling,
    forecast,
    notices,
    progress,
    stopping,
)
from feasopt.experiment.launch.insides import LOG, optional, peek
from feasopt.experiment.launch.rule_names import RuleNames
from feasopt.experiment.plan import Batch, Plan
from feasopt.experiment.user_code import files
from feasopt.file_io import read_yaml, write_text

_WHOLE = ("all", "default", "full")  # `default` is what a folder from `feasopt init` calls `all`
MAX_WORKERS = 3  # that compile or draw at once, for the sake of memory; runs are not counted
MIN_FIGURES_FOR_WORKERS = 12  # fewer are drawn before a new process has loaded matplotlib
MIN_FILES_TO_ANNOUNCE = 5  # loading a user's file takes a second or more
SECONDS_BETWEEN_LINES = 10  # while they are loaded


def _real_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _paths_as_typed(overrides: Mapping[str, Any], arguments: Sequence[str]) -> dict[str, Any]:
    """Restore the paths that Snakemake took for numbers: it reads `output=1.10` as 1.1."""
    typed = dict(argument.split("=", 1) for argument in arguments if "=" in argument)
    numbers = (key for key in typed if isinstance(overrides.get(key), int | float))
    return {**overrides, **{key: typed[key] for key in numbers if key.lower() in PATH_KEYS}}


def _load_aloud(config: Config) -> None:
    """If the config lists many files of the user's, load them now and say how far that has got."""
    listed = (find_algorithm, config.algorithms), (find_problem, config.problems)
    own = [(find, name) for find, names in listed for name in names if name.endswith(".py")]
    if len(own) < MIN_FILES_TO_ANNOUNCE:
        return
    LOG.info(f"Loading your {len(own)} files, each in a process of its own, to plan their runs.")
    shown = time.monotonic()
    for done, (find, name) in enumerate(own, start=1):
        find(name)
        if time.monotonic() - shown >= SECONDS_BETWEEN_LINES:
            LOG.info(f"{done} of {len(own)} files loaded")
            shown = time.monotonic()


class Launch:
    """Plans the runs of one workflow, and adapts Snakemake while it executes that workflow.

    If the config is bad, making a `Launch` prints one line and exits.

    Attributes:
        plan: The runs that the config asks for.
        workers: The pool of processes.
    """

    def __init__(self, workflow: Any, overrides: Mapping[str, Any]) -> None:
        self._workflow, self._is_main = workflow, peek(workflow, "is_main_process", True)
        search_path.set_workflow_folder(peek(workflow, "basedir", ""))
        self._user_files: files.Descriptions = {}
        with notices.refusal_in_one_line(), files.remembering(self._user_files):
            for file in peek(workflow, "overwrite_configfiles") or []:
                read_yaml(file)  # refuses a key given twice, which Snakemake lets through
            arguments = peek(workflow, "config_settings.config_args", sys.argv) or []
            config = load_config(_paths_as_typed(overrides, arguments))
            if self._is_main:
                _load_aloud(config)
            self.plan = Plan(config)
            notices.refuse_broken_links(self.plan.config.output)
        if self._is_main:
            notices.own_copies(self.plan.config)

        self.workers = workers.POOL
        self._one_at_a_time = threading.Lock()
        self._adopted: dict[str, Any] = {}  # some of our rules, by the names that we gave them
        self._rule_names: RuleNames | None = None
        self._units: dict[str, str] = {}  # the unit to compile, by built-in algorithm or problem
        self._compile_jobs: dict[str, Any] = {}  # by unit, until they are done
        self._figures = 0  # how many this call will draw
        with optional():
            if "workers" not in workflow.global_resources:  # else `--resources workers=N` set it
                workflow.register_resource("workers", min(_real_cores(), MAX_WORKERS))
        with optional():
            workflow.execute = self._executing()(workflow.execute)
        with optional():  # every command that builds the graph of jobs comes through here
            workflow._prepare_dag = self._checking_folders()(workflow._prepare_dag)
        with optional():
            self._rule_names = RuleNames(workflow)

    def adopt(self, rules: Any, places: Mapping[str, Path]) -> None:
        """Learn the names that a `use rule` has given our rules, and refuse moved outputs.

        `places` has, by our name for each rule, the path at or under which its first output lies.
        """
        with notices.refusal_in_one_line():
            notices.refuse_moved_outputs(rules, places)
        self._adopted = {name: peek(rules, name) for name in (*places, "compare", "field_heat")}

    def give_way(self) -> None:
        """After the last of our rules, let a user's rule take the name of any of them."""
        if self._rule_names:
            with optional():
                self._rule_names.end_of_ours()

    @cached_property
    def _names(self) -> dict[str, str]:
        """Our name for each adopted rule, by the name that it has once all rules are defined."""
        return {peek(rule, "rule.name", name): name for name, rule in self._adopted.items()}

    @contextmanager
    def _checking_folders(self) -> Iterator[None]:
        """Warn if committed results are at risk, and refuse a read-only folder in one line."""
        warning = notices.overwrite_warning(self.plan.config)
        if warning and self._is_main and not self.only_compares:
            LOG.warning(warning)
        is_executing = peek(self._workflow, "executor_plugin") is not None
        will_write = is_executing and not peek(self._workflow, "dryrun", True)
        with notices.refusal_in_one_line():
            if will_write or not Path(".snakemake").exists():
                notices.refuse_read_only(Path(".snakemake"), "add `--directory FOLDER`")
            if will_write and not self.plan.results.exists():
                notices.refuse_read_only(self.plan.results, "add `--config output=FOLDER`")
        yield

    @contextmanager
    def _executing(self) -> Iterator[None]:
        """Prepare the process for an execution, and restore it however the execution ends."""
        with ExitStack() as undo:
            undo.callback(self.workers.close)
            undo.callback(gc.set_threshold, *gc.get_threshold())
            gc.set_threshold(100_000)  # it keeps rescanning the DAG's millions of objects
            undo.callback(search_path.set_workflow_folder)
            search_path.set_workflow_folder(peek(self._workflow, "basedir", ""))
            undo.enter_context(stopping.on_signals(self._workflow))  # the lock comes early
            adapting.before_jobs(self._workflow, lambda: self._start(undo), undo)
            with optional():
                released.complete_profile(self._workflow.dag_settings)
            yield

    @property
    def is_remote(self) -> bool:
        """Whether this process is a job on a cluster."""
        return bool(peek(self._workflow, "remote_exec"))

    def asks_for(self, target: str) -> bool:
        """Whether this call names the target, or `full`, which includes every target."""
        asked = peek(self._workflow, "dag_settings.targets", sys.argv)
        return bool({target, "full"} & {self._names.get(name, name) for name in asked})

    @property
    def only_compares(self) -> bool:
        """Whether this call asks for nothing but our target `compare`, or files of it."""
        settings = peek(self._workflow, "dag_settings")
        targets = peek(settings, "targets", ())
        asked = *targets, *peek(settings, "forcerun", ()), *peek(settings, "until", ())
        folder = (self.plan.config.output / "compare").resolve()
        return bool(targets) and all(
            self._names.get(name) == "compare" or Path(name).resolve().parent == folder
            for name in asked
        )

    @property
    def asks_for_default(self) -> bool:
        """Whether this call makes all of the default target, and not only the steps before it."""
        with optional():
            return any(job.name in _WHOLE for job in self._workflow.dag.finished_jobs)
        return False

    @cached_property
    def first_use(self) -> Path:
        """A file as old as Snakemake's memory of this folder, and so newer than what came with it.

        As an input, it keeps Snakemake from taking a committed table for one that it has made.
        """
        if not (path := Path(".snakemake/first_use")).exists():
            write_text(path, "")
        return path

    def compiled(self, batches: Sequence[Batch]) -> list[str]:
        """Return the outputs of the jobs that compile these batches' code."""
        entries = {
            entry.argument: entry for b in batches for entry in (b.algorithm_entry, b.problem_entry)
        }
        found = {name: compiling.unit_of(entry) for name, entry in entries.items()}
        units = {name: unit for name, unit in found.items() if unit}
        self._units |= units
        return [f"{self.plan.results}/compiled/{unit}" for unit in sorted({*units.values()})]

    def _start(self, undo: ExitStack) -> None:
        """Adapt Snakemake and set up the line of progress, now that the jobs are known."""
        workflow, estimate = self._workflow, None
        adapting.adapt(workflow, self._waits_for, undo)
        if not self._is_main:
            return
        if peek(workflow, "non_local_exec"):
            self._prepare_submissions()
        else:
            with optional():
                estimate = self._survey_jobs()
                if not workflow.use_threads:
                    LOG.warning(notices.NO_THREADS)
        progress.make_compact(LOG, estimate)

    def _prepare_submissions(self) -> None:
        """Compile here what a cluster's jobs will run, and work out the time that they ask for."""
        with optional():
            cluster.compile_for(self.plan, self._workflow.dag.needrun_jobs(), self._names)
        self.workers.close()  # neither that worker nor those that loaded users' files get a run
        with optional():
            cluster.set_time_limits(self.plan, self._workflow.dag.ready_jobs, self._names)

    def _survey_jobs(self) -> forecast.Forecast:
        """Note this call's compile jobs, count its figures, and return a forecast of its time."""
        costs, self._compile_jobs, self._figures = {}, {}, 0
        for job in self._workflow.dag.needrun_jobs():
            rule = self._names.get(job.name, "")
            costs[job.jobid] = forecast.expected_seconds(self.plan, rule, job.wildcards)
            if rule.startswith("figures_"):
                self._figures += 1
            if rule == "compile":
                self._compile_jobs[job.wildcards.unit] = job
        return forecast.Forecast(costs, min(self._workflow.cores, _real_cores()))

    def _waits_for(self, job: Any) -> list[Any]:
        """Return the compile jobs that a run waits for; none, if --prioritize has put it first."""
        is_run = self._names.get(job.name) in ("optimise", "rho")
        if not is_run or job.priority == job.HIGHEST_PRIORITY:
            return []
        units = (self._units.get(name, "") for name in job.wildcards)
        return [*filter(None, map(self._compile_jobs.get, units))]

    @property
    def _has_workers(self) -> bool:
        """Whether two or more workers may compile or draw at once. One alone would gain nothing."""
        with optional():
            return min(self._workflow.global_resources["workers"].value, self._workflow.cores) > 1
        return False  # nothing would limit their number

    @property
    def _workers_draw(self) -> bool:
        return self._figures >= MIN_FIGURES_FOR_WORKERS and self._has_workers

    def compile(self, unit: str) -> None:
        """Compile a unit in a worker, if there are workers. If not, the first run compiles it.

        Beside a cluster this does nothing, as all was compiled before the first submission.
        """
        name = {own: name for name, own in self._units.copy().items()}.get(unit, "")
        is_wanted = name and unit in self._compile_jobs and self._has_workers
        if is_wanted and compiling.needs_compiling(unit):
            self.workers.call(compiling.compile_unit, name, unit)
        self._compile_jobs.pop(unit, None)
        if not self._compile_jobs and not self._workers_draw:
            self.workers.release_own_workers()

    def share(self, function: workers.Function, *arguments: object) -> None:
        """Call `function(plan, *arguments)`: in a worker if there is enough to draw, else here.

        The function must belong to a module, and the arguments must be picklable.
        """
        if self._workers_draw:
            recipe = pickle.dumps((self.plan.config, self._user_files, search_path.folders))
            self.workers.call(_call_in_worker, recipe, function, arguments)
        else:
            # A new thread reuses the memory of the last one, which Snakemake's threads would not.
            with self._one_at_a_time, ThreadPoolExecutor(1) as thread:
                thread.submit(_call_with_plan, self.plan, function, arguments).result()


def _call_with_plan(plan: Plan, function: workers.Function, arguments: tuple[object, ...]) -> None:
    """Call `function(plan, *arguments)`, and free the memory of any figure that it drew."""
    workers.resolve(function)(plan, *arguments)
    gc.collect(1)  # a figure is a cycle of references, which holds its pixels


@cache
def _rebuilt_plan(recipe: bytes) -> Plan:
    """Build the caller's plan again in a worker, without loading any user's file."""
    config, user_files, search_path.folders[:] = pickle.loads(recipe)
    with files.remembering(user_files):
        return Plan(config)


def _call_in_worker(
    recipe: bytes, function: workers.Function, arguments: tuple[object, ...]
) -> None:
    """Do the same in a worker, which rebuilds the plan from the pickled `recipe`."""
    _call_with_plan(_rebuilt_plan(recipe), function, arguments)
