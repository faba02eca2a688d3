"""Having workers load and run a user's file, so that this process never executes it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from feasopt import search_path
from feasopt.experiment.user_code import in_worker
from feasopt.experiment.user_code.in_worker import UserFile
from feasopt.experiment.workers import POOL, WorkerDied
from feasopt.input_errors import InputError

# By path and by the name that it defines, what `in_worker.describe` has returned for a file.
Descriptions = dict[tuple[str, str], tuple[UserFile, Any]]
_remembered: ContextVar[Descriptions] = ContextVar("descriptions")


@contextmanager
def remembering(descriptions: Descriptions) -> Iterator[None]:
    """Within this block, a file is loaded only if `descriptions` lacks it, and is then added."""
    token = _remembered.set(descriptions)
    try:
        yield
    finally:
        _remembered.reset(token)


def describe(file: str, defines: str) -> tuple[UserFile, Any]:
    """Return the file with all that it imports, and an outline of its `problem` or `search`."""
    descriptions = _remembered.get({})
    if (file, defines) not in descriptions:
        path = Path(file).resolve()
        folders = path.parent, *search_path.folders[:-1], *map(Path, sys.path)
        unread = UserFile(path, file, defines, tuple(str(each.resolve()) for each in folders))
        try:
            descriptions[file, defines] = POOL.call(
                in_worker.describe, unread, user_files=(unread,)
            )
        except WorkerDied as death:
            raise InputError(f"{file}: the process that loaded it {death.how}") from None
    return descriptions[file, defines]


def run(job: str, function: Callable[..., Any], *arguments: object) -> Any:
    """Call a function of `in_worker`, in a worker that serves the files among the arguments.

    Whatever goes wrong there, a crash included, is raised as an `InputError` that names the job.
    """
    files = tuple(argument for argument in arguments if isinstance(argument, UserFile))
    try:
        return POOL.call(function, *arguments, user_files=files)
    except WorkerDied as death:
        shown = " and ".join(file.shown for file in files)
        raise InputError(f"{job}: the process that ran {shown} {death.how}") from None
    except InputError as error:
        raise InputError(f"{job}: {error}") from None
