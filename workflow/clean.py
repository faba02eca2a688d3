"""`make clean`: removes what the workflow made and git does not hold. It needs no package."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

RESULTS = Path("results")
# The workflow's own names there. `quick`, `local` and `slurm` are the outputs of its small configs.
FOLDERS = "runs rho field compiled gathered verdicts cells paper quick local slurm"
TABLES = "runs runs_on_equal_terms convergence rho cells studies deep"
MADE = [*FOLDERS.split(), *(f"{name}.csv" for name in TABLES.split()), "report.html", "outcome.md"]


def tracked() -> set[Path]:
    if not any((folder / ".git").exists() for folder in (Path.cwd(), *Path.cwd().parents)):
        return set()
    try:
        listed = subprocess.run(["git", "ls-files", "-z"], stdout=subprocess.PIPE, check=True)
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit("Nothing was removed: `git ls-files` must work here.") from None
    return {Path(os.fsdecode(name)) for name in listed.stdout.split(b"\0")}


def remove(path: Path, keep: set[Path]) -> Iterator[Path]:
    """Yields what it leaves."""
    if path.is_symlink() or path in keep:
        yield path
    elif path.is_dir():
        for entry in sorted(path.iterdir()):
            yield from remove(entry, keep)
        with suppress(OSError):
            path.rmdir()
    else:
        path.unlink(missing_ok=True)


def main() -> None:
    keep = tracked() | {path for path in RESULTS.glob("*") if path.name not in MADE}
    for path in [*remove(RESULTS, keep), *remove(Path(".snakemake"), keep)]:
        if path.is_symlink():
            print(f"Kept {path}, a link. To clear it, delete what is in {path.resolve()} yourself.")
        else:
            print(f"Kept {path}, which is committed or is not the workflow's.")


if __name__ == "__main__":
    main()
