"""Checksums of the tables that the default target does not remake, so that an edit still shows."""

from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path

import pandas as pd

from feasopt.analysis.runs.frames import read_csv
from feasopt.experiment.plan import Plan
from feasopt.report.products import Need, Product, numbers


def _checksum(text: str) -> str:
    return sha256(text.encode()).hexdigest()


def product(plan: Plan, target: str, products: Sequence[Product]) -> Product:
    """Declare `tables/TARGET/checksums.csv`.

    The tables are worked out anew for it, so it never vouches for a file that was edited.
    """
    folder = plan.config.output / "tables" / target
    own = [each for each in products if each.files[0].is_relative_to(folder)]

    def load() -> pd.DataFrame:
        texts = {file.name: text for each in own for file, text in each.texts().items()}
        rows = [(name, _checksum(texts[name])) for name in sorted(texts)]
        return pd.DataFrame(rows, columns=["file", "sha256"])

    files = [file for each in own for file in (*each.files, *each.content.files)]
    batches = [batch for each in own for batch in each.content.batches]
    return numbers(plan, f"{target}/checksums", Need(load, list(dict.fromkeys(files)), batches))


def edited(output: Path, target: str) -> Iterator[str]:
    """A line for each of a target's tables that has changed. Earlier releases left no checksums."""
    folder = output / "tables" / target
    if not (listed := folder / "checksums.csv").exists():
        return
    for row in read_csv(listed).reindex(columns=["file", "sha256"]).astype(str).itertuples():
        file = folder / str(row.file)
        if not file.is_file() or _checksum(file.read_text("utf-8", "replace")) != row.sha256:
            yield (
                f"{file} is not as `snakemake {target}` left it; "
                "restore it from git, or delete it and run that"
            )
