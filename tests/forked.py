"""Starts `snakemake` and `feasopt` as forks of a process that has loaded their libraries already.

Loading those takes four seconds of a small run's five. feasopt itself is imported afresh each time,
so this module must not import it.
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
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["preloaded"])


def _main(command, folder, env, log):
    import numba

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
    with patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parent)):
        multiprocessing.forkserver.ensure_running()
    process = _CONTEXT.Process(target=_main, args=(list(map(str, command)), folder, env, log))
    process.start()
    return process
