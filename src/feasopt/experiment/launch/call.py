"""One call of Snakemake: its plan, and what its jobs share."""

import gc
import os
import pickle
import pkgutil
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from feasopt import released, search_path
from feasopt.experiment.config import PATH_KEYS, load_config
from feasopt.experiment.launch import adapting, compiling, forecast, notices, progress, stopping
from feasopt.experiment.launch.insides import LOG, optional, peek
from feasopt.experiment.launch.workers import Workers
from feasopt.experiment.plan import Batch, Plan
from feasopt.file_io import read_yaml, write_text

MAX_WORKERS = 3  # each takes about 200 MB
MIN_FIGURES_FOR_WORKERS = 12  # fewer are drawn before a new process has loaded matplotlib


def _real_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _paths_as_typed(overrides: Mapping[str, Any], arguments: Sequence[str]) -> dict[str, Any]:
    """Snakemake reads `output=1.10` as the number 1.1."""
    typed = dict(argument.split("=", 1) for argument in arguments if "=" in argument)
    numbers = (key for key in typed if isinstance(overrides.get(key), int | float))
    return {**overrides, **{key: typed[key] for key in numbers if key.lower() in PATH_KEYS}}


class Launch:
    def __init__(self, workflow: Any, overrides: Mapping[str, Any]) -> None:
        """Exits with one line if the config is bad."""
        self._workflow, self._is_main = workflow, peek(workflow, "is_main_process", True)
        search_path.set_workflow_folder(peek(workflow, "basedir", ""))
        with notices.refusal_in_one_line():
            for file in peek(workflow, "overwrite_configfiles") or []:
                read_yaml(file)  # refuses a key given twice, which Snakemake lets through
            arguments = peek(workflow, "config_settings.config_args", sys.argv) or []
            self.plan = Plan(load_config(_paths_as_typed(overrides, arguments)))
            notices.refuse_broken_links(self.plan.config.output)
        if self._is_main:
            notices.own_copies(self.plan.config)
            if warning := notices.overwrite_warning(self.plan.config):
                LOG.warning(warning)

        self.workers = Workers()
        self._turn = threading.Lock()
        self._names: dict[str, str] = {}  # our name for each rule, by the one that it goes by
        self._units: dict[str, str] = {}  # what compiles each built-in algorithm and problem
        self._compile_jobs: dict[str, Any] = {}  # by unit, until they are done
        self._figures = 0
        with optional():
            if "workers" not in workflow.global_resources:  # else `--resources workers=N` set it
                workflow.register_resource("workers", min(_real_cores(), MAX_WORKERS))
        with optional():
            workflow.execute = self._executing()(workflow.execute)

    def adopt(self, rules: Any, places: Mapping[str, Path]) -> None:
        """Learn what a `use rule` has made of these rules. Each has its first output's place."""
        with notices.refusal_in_one_line():
            notices.refuse_moved_outputs(rules, places)
        self._names = {peek(getattr(rules, name), "rule.name", name): name for name in places}

    @contextmanager
    def _executing(self) -> Iterator[None]:
        """However the execution ends, it leaves the process as it found it."""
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
        asked = peek(self._workflow, "dag_settings.targets", sys.argv)
        return bool({target, "full"} & {self._names.get(name, name) for name in asked})

    @property
    def asks_for_default(self) -> bool:
        """Whether this call makes all of the default target, and not only the steps before it."""
        with optional():
            return any(job.name in ("all", "full") for job in self._workflow.dag.finished_jobs)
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
        """The outputs of the jobs that compile these batches' code."""
        entries = {entry.argument: entry for b in batches for entry in (b.method, b.task)}
        units = {name: unit for name, entry in entries.items() if (unit := compiling.unit(entry))}
        self._units |= units
        return [f"{self.plan.results}/compiled/{unit}" for unit in sorted({*units.values()})]

    def _start(self, undo: ExitStack) -> None:
        """Snakemake now knows which jobs it will run."""
        workflow, outlook = self._workflow, None
        adapting.adapt(workflow, self._awaited, undo)
        if not self._is_main:
            return
        with optional():
            if workflow.non_local_exec:
                self._shorten_time_limits()
            else:
                outlook = self._survey()
                if not workflow.use_threads:
                    LOG.warning(notices.NO_THREADS)
        progress.make_compact(LOG, outlook)

    def _shorten_time_limits(self) -> None:
        """A job cannot ask for less than a minute, and Snakemake adds up those of a group."""
        for group in self._workflow.dag.ready_jobs:
            jobs = list(group.jobs) if group.is_group() else []
            are_runs = {self._names.get(job.name) for job in jobs} == {"optimise"}
            if are_runs and group.resources.get("runtime") == len(jobs):  # else it is the user's
                batches = [self.plan.by_key[job.wildcards.key] for job in jobs]
                group._resources["runtime"] = forecast.minutes_to_ask(self.plan, batches)

    def _survey(self) -> forecast.Forecast:
        """Note what the jobs of a local call need, and what they will cost."""
        costs, self._compile_jobs, self._figures = {}, {}, 0
        for job in self._workflow.dag.needrun_jobs():
            rule = self._names.get(job.name, "")
            costs[job.jobid] = forecast.expected_seconds(self.plan, rule, job.wildcards)
            self._figures += rule.startswith("figures_")
            if rule == "compile":
                self._compile_jobs[job.wildcards.unit] = job
        return forecast.Forecast(costs, min(self._workflow.cores, _real_cores()))

    def _awaited(self, job: Any) -> list[Any]:
        """A run waits for its code, unless --prioritize has put it first."""
        is_run = self._names.get(job.name) in ("optimise", "rho")
        if not is_run or job.priority == job.HIGHEST_PRIORITY:
            return []
        units = (self._units.get(name, "") for name in job.wildcards)
        return [*filter(None, map(self._compile_jobs.get, units))]

    @property
    def _has_workers(self) -> bool:
        with optional():
            return min(self._workflow.global_resources["workers"].value, self._workflow.cores) > 1
        return False  # nothing would limit their number

    @property
    def _workers_draw(self) -> bool:
        return self._figures >= MIN_FIGURES_FOR_WORKERS and self._has_workers

    def compile(self, unit: str) -> None:
        """In a worker, or not at all: what is left undone, the first run compiles itself."""
        name = {own: name for name, own in self._units.copy().items()}.get(unit, "")
        if name and unit in self._compile_jobs and self._has_workers and compiling.is_due(unit):
            self.workers.call("feasopt.experiment.launch.compiling:fill", name, unit)
        self._compile_jobs.pop(unit, None)
        if not self._compile_jobs and not self._workers_draw:
            self.workers.close()

    def share(self, function: Any, *arguments: object) -> None:
        """Call `function(plan, *arguments)`, in a worker if there is enough to draw."""
        if not isinstance(function, str):
            function = f"{function.__module__}:{function.__name__}"
        if self._workers_draw:
            setting = pickle.dumps(self.plan.config), tuple(search_path.folders)
            self.workers.call(f"{__name__}:_call_with_plan", setting, function, arguments)
        else:
            with self._turn, ThreadPoolExecutor(1) as thread:  # it reuses the last one's memory
                thread.submit(_step, self.plan, function, arguments).result()


def _step(plan: Plan, function: str, arguments: tuple[object, ...]) -> None:
    pkgutil.resolve_name(function)(plan, *arguments)
    gc.collect(1)  # a figure is a cycle of references, which holds its pixels


@cache
def _plan_in_worker(config: bytes, folders: tuple[Path, ...]) -> Plan:
    search_path.folders[:] = folders
    return Plan(pickle.loads(config))


def _call_with_plan(setting: Any, function: str, arguments: tuple[object, ...]) -> None:
    _step(_plan_in_worker(*setting), function, arguments)
