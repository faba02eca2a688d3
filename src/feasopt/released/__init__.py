"""The names that folders from `feasopt init` use, and that the package itself no longer does.

The first release copied its rule files into users' folders, and those import modules that have
moved. A folder from the second includes the packaged rules, and its own rules may refer to them.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace
from typing import Any

MOVED = {
    "feasopt.checks": "feasopt.input_errors",
    "feasopt.files": "feasopt.file_io",
    "feasopt.layout": "feasopt.search_path",
    "feasopt.jit": "feasopt.compiling.jit",
    "feasopt.linking": "feasopt.compiling.linking",
    "feasopt.disk_cache": "feasopt.compiling.disk_cache",
    "feasopt.fingerprint": "feasopt.compiling.fingerprint",
    "feasopt.core.fingerprint": "feasopt.compiling.fingerprint",
    "feasopt.experiment.progress": "feasopt.experiment.launch.progress",
    "feasopt.experiment.scheduling": "feasopt.experiment.launch.first_release",
    "feasopt.report.steps": "feasopt.released.steps",
}


def keep_outputs(rules: Any) -> None:
    """Give an `output` to the rules that once had one, since users' rules may ask for it."""
    for name in (
        "tables",
        "verdicts",
        "controls",
        "study_reports",
        "deep_reports",
        "field_reports",
    ):
        files = getattr(rules, name).input
        setattr(rules, name, SimpleNamespace(input=files, output=files))


def complete_profile(dag_settings: Any) -> None:
    """Add a setting that the profiles in folders of the first two releases lack."""
    if dag_settings.max_checksum_file_size == type(dag_settings).max_checksum_file_size:
        dag_settings.max_checksum_file_size = 100_000_000


class _OldNames:
    """An import hook that finds a moved module under its released name."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(_OldNames())
