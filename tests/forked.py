"""Starts `snakemake` and `feasopt` as forks of a process that has loaded their libraries already.

Loading those takes four seconds of a small run's five. feasopt itself is imported afresh only by a
command that has its own copy of the source, or its own settings for numba.
"""

import multiprocessing
import multiprocessing.forkserver
import os
import pkgutil
import signal
import sys
from pathlib import Path
from unittest.mock import patch

COMMANDS = {"snakemake": "snakemake.cli:main", "feasopt": "feasopt.cli:main"}
_AT_START = dict(os.environ)
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["preloaded"])


def _import_settings(env):
    return {name: env[name] for name in env if name.startswith(("NUMBA_", "PYTHONPATH"))}


def _main(command, folder, env, log, afresh):
    import numba

    if afresh:
        for name in [name for name in sys.modules if name.partition(".")[0] == "feasopt"]:
            del sys.modules[name]
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    numba.config.reload_config()
    sys.argv = command
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    descriptor = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    sys.exit(pkgutil.resolve_name(COMMANDS.get(command[0], command[0]))())


def start(command, folder, env, log):
    """A `multiprocessing.Process`, whose output goes to the file `log`.

    The command's first word is one of `COMMANDS`, or any `module:function`.
    """
    path = filter(None, [str(Path(__file__).parent), _AT_START.get("PYTHONPATH")])
    with patch.dict(os.environ, _AT_START | {"PYTHONPATH": os.pathsep.join(path)}, clear=True):
        multiprocessing.forkserver.ensure_running()
    afresh = _import_settings(env) != _import_settings(_AT_START)
    process = _CONTEXT.Process(target=_main, args=([*map(str, command)], folder, env, log, afresh))
    process.start()
    return process
