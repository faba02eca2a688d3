"""What the user is told before the first job: refusals, a warning and notes."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from feasopt import search_path
from feasopt.experiment.config import DEFAULT_FILE, PATH_KEYS, Config
from feasopt.experiment.launch.insides import LOG
from feasopt.input_errors import InputError

PROFILE = Path("profiles/default/config.yaml")
NO_THREADS = (
    "Without feasopt's profile each job starts a process, which is many times slower. "
    f"Add `--workflow-profile {search_path.PACKAGED / PROFILE.parent}`."
)


@contextmanager
def refusal_in_one_line() -> Iterator[None]:
    """Turn an `InputError` into one line and exit status 2, in place of Snakemake's traceback."""
    try:
        yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def refuse_read_only(folder: Path, remedy: str) -> None:
    """Refuse a folder that cannot be written to or, if it does not exist yet, cannot be made."""
    folder = folder.absolute()
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is read-only, and the workflow must write there; {remedy}")


def refuse_broken_links(output: Path) -> None:
    """Refuse an output folder that is a link to nowhere, as after a scratch disk was purged."""
    written = (output / name for name in ("results", "tables", "figures", "paper"))
    for path in (*output.parents, output, *written):
        if path.is_symlink() and not path.exists():
            raise InputError(
                f"{path} is a link to {path.readlink()}, which does not exist; "
                "make that folder, or remove the link"
            )


def refuse_moved_outputs(rules: Any, places: Mapping[str, Path]) -> None:
    """Refuse a module's `prefix:` that moves outputs, since jobs write where the config says."""
    for name, place in places.items():
        if not Path(file := getattr(rules, name).output[0]).is_relative_to(place):
            raise InputError(
                f"the module's prefix moves {place} to {file}, where feasopt would not find it; "
                'in place of a prefix, give the module `config: {"output": FOLDER}`'
            )


def overwrite_warning(config: Config) -> str | None:
    """Return a warning if a changed config would overwrite the committed results of a checkout.

    A checkout is recognised by its README and its tables.
    """
    kept = config.output / "README.md", config.output / "tables"
    full = Config()
    changed = [key for key, value in config if key not in PATH_KEYS and value != getattr(full, key)]
    if not changed or not all(path.exists() for path in kept):
        return None
    return (
        f"warning: this config changes {', '.join(changed)}, and its results will overwrite the "
        "committed tables, figures and article, and the findings in README.md.\n"
        "To keep those, add `--config output=results/mine`. To get them back, run "
        "`git restore README.md tables figures paper/paper.pdf paper/metadata.yaml reference "
        "outputs.sha256`."
    )


def own_copies(config: Config) -> None:
    """Name the user's edited copies of packaged files, since an upgrade does not reach them."""
    used = DEFAULT_FILE, config.studies, config.ledger, config.baseline, PROFILE
    if own := [str(search_path.locate(path)) for path in used if search_path.is_edited(path)]:
        LOG.info(f"Using your edited {', '.join(own)}, not the copy in {search_path.PACKAGED}.")
