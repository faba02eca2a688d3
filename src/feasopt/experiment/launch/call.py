"""One call of Snakemake: its plan, and what its jobs share."""

import gc
import logging
import os
import pickle
import pkgutil
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from feasopt import search_path
from feasopt.experiment.config import PATH_KEYS, Config, load_config
from feasopt.experiment.launch import adapting, compiling, forecast, progress, stopping
from feasopt.experiment.launch.insides import optional, peek
from feasopt.experiment.launch.workers import Workers
from feasopt.experiment.plan import Batch, Plan
from feasopt.file_io import read_yaml, write_text
from feasopt.input_errors import InputError

MAX_WORKERS = 3  # each takes about 200 MB
MIN_FIGURES_FOR_WORKERS = 12  # fewer are drawn before a new process has loaded matplotlib


def _real_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _paths_as_typed(overrides: Mapping[str, Any], arguments: Sequence[str]) -> dict[str, Any]:
    """Snakemake reads `output=1.10` as the number 1.1."""
    typed = dict(argument.split("=", 1) for argument in arguments if "=" in argument)
    numbers = (key for key in typed if isinstance(overrides.get(key), int | float))
    return {**overrides, **{key: typed[key] for key in numbers if key.lower() in PATH_KEYS}}


def _refuse_broken_links(output: Path) -> None:
    """A link to a scratch disk outlives its target, and no folder can be made in its place."""
    written = (output / name for name in ("results", "tables", "figures", "paper"))
    for path in (*output.parents, output, *written):
        if path.is_symlink() and not path.exists():
            raise InputError(
                f"{path} is a link to {path.readlink()}, which does not exist; "
                "make that folder, or remove the link"
            )


def overwrite_warning(config: Config) -> str | None:
    """A folder with a README and tables is a checkout, whose outputs are the full replication's."""
    kept = config.output / "README.md", config.output / "tables"
    full = Config()
    changed = [key for key, value in config if key not in PATH_KEYS and value != getattr(full, key)]
    if not changed or not all(path.exists() for path in kept):
        return None
    return (
        f"warning: this config changes {', '.join(changed)}, and its results will overwrite the "
        "committed tables, figures and article, and the findings in README.md.\n"
        "To keep those, add `--config output=results/mine`. To get them back, run "
        "`git restore README.md tables figures paper/paper.pdf paper/metadata.yaml reference`."
    )


class Launch:
    def __init__(self, workflow: Any, overrides: Mapping[str, Any], logger: logging.Logger) -> None:
        """Exits with one line if the config is bad."""
        self._workflow, self._logger, self._started = workflow, logger, False
        stopping.stop_on(workflow, signal.SIGTERM)  # Snakemake locks the folder before it starts
        search_path.set_workflow_folder(peek(workflow, "basedir", ""))
        try:
            for file in peek(workflow, "overwrite_configfiles") or []:
                read_yaml(file)  # refuses a key given twice, which Snakemake lets through
            arguments = peek(workflow, "config_settings.config_args", sys.argv) or []
            self.plan = Plan(load_config(_paths_as_typed(overrides, arguments)))
            _refuse_broken_links(self.plan.config.output)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
        self._is_main = peek(workflow, "is_main_process", True)
        if self._is_main and (warning := overwrite_warning(self.plan.config)):
            print(warning, file=sys.stderr)

        adapting.before_jobs(workflow, self.start)
        self.workers = Workers()
        with optional():
            if "workers" not in workflow.global_resources:  # else `--resources workers=N` set it
                workflow.register_resource("workers", min(_real_cores(), MAX_WORKERS))
        self._to_compile: dict[str, set[str]] = defaultdict(set)
        self._compile_jobs: dict[str, Any] = {}
        self._units: dict[str, list[str]] = {}
        self._figures = 0
        self._own_thread = ThreadPoolExecutor(1)  # memory that a thread frees serves only itself
        self._first_call = threading.Lock()
        self._spare_workers = threading.Semaphore(0)

    @property
    def is_remote(self) -> bool:
        """Whether this process is a job on a cluster."""
        return bool(peek(self._workflow, "remote_exec"))

    def asks_for(self, target: str) -> bool:
        return bool({target, "full"} & set(peek(self._workflow, "dag_settings.targets", sys.argv)))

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
        units = {compiling.unit(entry) for batch in batches for entry in (batch.method, batch.task)}
        return [f"{self.plan.results}/compiled/{unit}" for unit in sorted(filter(None, units))]

    def start(self) -> None:
        """To be called once Snakemake knows which jobs it will run. Only the first call counts."""
        if self._started:
            return
        self._started = True
        adapting.adapt(self._workflow, self.plan.results, self._awaited)
        if self._is_main:
            progress.make_compact(self._logger, self._survey())

    def _survey(self) -> forecast.Forecast | None:
        """Note what the jobs of a local call need, and what they will cost."""
        workflow, costs = self._workflow, {}
        with optional():
            if not workflow.non_local_exec:
                for job in workflow.dag.needrun_jobs():
                    self._note(job)
                    costs[job.jobid] = forecast.expected_cost(self.plan, job.name, job.wildcards)
                return forecast.Forecast(costs, workflow.cores, _real_cores())
        return None

    def _note(self, job: Any) -> None:
        self._figures += job.name.startswith("figures_")
        if job.name == "compile":
            self._compile_jobs[job.wildcards.unit] = job
        elif job.name in ("optimise", "rho") and job.wildcards.key not in self._units:
            batch = self.plan.by_key.get(job.wildcards.key)
            needs: list[Any] = [batch.method, batch.task] if batch else []
            if job.name == "rho":
                needs = [self.plan.problems[job.wildcards.problem]]
            units = {unit: entry.argument for entry in needs if (unit := compiling.unit(entry))}
            self._units[job.wildcards.key] = list(units)
            for unit, name in units.items():
                self._to_compile[unit].add(name)

    def _awaited(self, job: Any) -> list[Any]:
        """A run waits for its code, unless --prioritize has put it first."""
        if job.name not in ("optimise", "rho") or job.priority == job.HIGHEST_PRIORITY:
            return []
        units = self._units.get(job.wildcards.key, ())  # none, if a checkpoint has added it
        return [self._compile_jobs[unit] for unit in units if unit in self._compile_jobs]

    @property
    def _worker_count(self) -> int:
        with optional():
            return min(self._workflow.global_resources["workers"].value, self._workflow.cores)
        return 1  # nothing would limit their number

    def compile(self, unit: str) -> None:
        """Does nothing if no run needs it. What is left undone, the first run compiles itself."""
        names = sorted(self._to_compile.get(unit, ()))
        worthwhile = names and self._worker_count > 1 and compiling.cache_is_writable()
        if worthwhile and not compiling.load_if_cached(names):
            self.workers.call("feasopt.experiment.launch.compiling:warm_up", names)
        self._to_compile.pop(unit, None)
        if not self._to_compile.keys() & self._compile_jobs.keys():
            self.workers.close()

    @cached_property
    def _setting_for_workers(self) -> tuple[bytes, tuple[Path, ...]] | None:
        if self._figures < MIN_FIGURES_FOR_WORKERS or self._worker_count < 2:
            return None
        return pickle.dumps(self.plan.config), tuple(search_path.folders)

    def _prepare_workers(self, module: str) -> None:
        """Have workers import `module` now, ready for `share`. Only the first call counts."""
        if self._setting_for_workers and self._first_call.acquire(blocking=False):
            spare = self._worker_count - 1  # this process takes its share too
            self.workers.prepare(spare, "importlib:import_module", module)
            self._spare_workers.release(spare)

    def share(self, function: str, *arguments: object) -> None:
        """Call `function(plan, *arguments)`: in a worker if one is spare, else in this process."""
        self._prepare_workers(function.partition(":")[0])
        if not self._spare_workers.acquire(blocking=False):
            self._own_thread.submit(_step, self.plan, function, arguments).result()
            return
        try:
            call = f"{__name__}:_call_with_plan"
            self.workers.call(call, self._setting_for_workers, function, arguments)
        finally:
            self._spare_workers.release()


def _step(plan: Plan, function: str, arguments: tuple[object, ...]) -> None:
    pkgutil.resolve_name(function)(plan, *arguments)
    gc.collect(1)  # a figure is a cycle of references, which holds its pixels


@cache
def _plan_in_worker(config: bytes, folders: tuple[Path, ...]) -> Plan:
    search_path.folders[:] = folders
    return Plan(pickle.loads(config))


def _call_with_plan(setting: Any, function: str, arguments: tuple[object, ...]) -> None:
    _step(_plan_in_worker(*setting), function, arguments)
