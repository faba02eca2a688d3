"""Do the files that a reader sees say what the runs give?

`make verify` runs this module. It lays out the papers' tables, the README's findings and the
abstract anew from the stored runs, in a scratch folder, and compares. It holds all other tables,
the figures and the article against their checksums. It makes no run.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from pathlib import Path

import pandas as pd

from feasopt.analysis.gate import rules, stored_runs
from feasopt.analysis.published import papers
from feasopt.analysis.runs import samples
from feasopt.analysis.runs.frames import write_part
from feasopt.analysis.verdicts.reference import Reference
from feasopt.experiment import records
from feasopt.experiment.config import Config, load_config
from feasopt.experiment.plan import Plan
from feasopt.input_errors import InputError
from feasopt.report import checksums
from feasopt.report.checksums import STORED_TARGETS
from feasopt.report.contents import contents
from feasopt.report.products import Product
from feasopt.report.six_tables import files, steps
from feasopt.report.text import article, readme

# The further tables that need no more than the stored runs, and that `verify` therefore works out.
FROM_STORED_RUNS = (
    *("summary", "chde_medians", "chde_means", "ses_means", "ses_fit", "recount"),
    *("verdicts", "gaps", "audit", "audit_deviations", "claims"),
    *("chde_explained", "chde_explained_steps", "chde_explained_checks", "handlers"),
    *("verdicts_papers", "table_tests", "outcome", "outside", "ledger", "robustness"),
    *(f"versus_{name}" for name in (*papers.RUNS, "problems")),
)
_STUDIES = "tables/studies"
_CONTEXT = 30  # characters of a differing line that are quoted on each side of the difference


def differences(expected: Mapping[Path, str]) -> Iterator[str]:
    """A line for each file that does not hold its text, which names the first line that differs."""
    for file, text in expected.items():
        if not file.is_file():
            yield f"{file} is missing"
            continue
        lines = file.read_text(encoding="utf-8", errors="replace").splitlines()
        for number, (has, should) in enumerate(zip_longest(lines, text.splitlines()), 1):
            if has != should:
                characters = enumerate(zip_longest(has or "", should or ""))
                start = next((k for k, (found, right) in characters if found != right), 0)
                has, should = _excerpt(has, start), _excerpt(should, start)
                yield f"{file}, line {number}: it has {has}, but the runs give {should}"
                break


def _excerpt(line: str | None, at: int) -> str:
    """The part of a line around this position, in quotes."""
    return "no such line" if line is None else f"`{line[max(at - _CONTEXT, 0) : at + _CONTEXT]}`"


def _expected_texts(plan: Plan, folder: Path, further: Iterable[Product]) -> dict[Path, str]:
    """The right text of the six tables, the `further` ones and the findings, in `folder`."""
    texts: dict[Path, str] = {}
    for table in papers.TABLES:
        texts |= steps.table_texts(plan, files.cells(plan, table), files.formats(plan, table))
    for product in further:
        texts |= product.texts()
    texts[plan.config.output / article.JOURNAL_METADATA] = article.journal_metadata(plan).load()
    texts = {folder / file.relative_to(plan.config.output): text for file, text in texts.items()}
    if (front := folder / "README.md").exists():
        outcome = contents(plan).products["readme"].content.load()
        texts[front] = readme.with_outcome(front.read_text(encoding="utf-8"), outcome)
    return texts


def _edited_stored_tables(folder: Path) -> list[str]:
    """A line for each edited table of the targets that the default one does not remake."""
    return [line for target in STORED_TARGETS for line in checksums.edited(folder, target)]


def edited_by_hand(plan: Plan) -> list[str]:
    """After the default target: a line for each table or finding that the runs do not give."""
    listed, folder = contents(plan), plan.config.output
    texts = _expected_texts(plan, folder, [*listed.of["all"], listed.products["tables_index"]])
    if lines := list(differences(texts)):
        lines.append("Delete such a table to have it made anew; for the README, add `-R readme`.")
    return lines + _edited_stored_tables(folder)


def _unpack_baseline(plan: Plan) -> None:
    """Write the baseline's runs and counts of ρ where the workflow would have left its own."""
    baseline, rho = rules.read_baseline(plan)
    for batch in plan.main:
        if not (sample := baseline.get((batch.algorithm, batch.problem))):
            raise InputError(f"{plan.config.baseline} lacks {batch.algorithm} on {batch.problem}")
        if sample.settings != samples.settings_digest(batch) or {*batch.seeds} - {*sample.seeds}:
            pair = f"{batch.algorithm} on {batch.problem}"
            raise InputError(f"{plan.config.baseline} has other settings or seeds for {pair}")
        write_part(samples.as_runs(sample, batch), plan.part("runs", batch))
    counts = pd.DataFrame() if rho is None else rho.set_index("problem")
    for path in files.rho_records(plan):
        if (problem := path.parent.name) not in counts.index:
            raise InputError(f"{rules.rho_baseline(plan.config.baseline)} lacks {problem}")
        numbers = {
            name: counts[name][problem].item() for name in ("samples", "feasible", "tolerance")
        }
        record = records.RhoRecord(format=records.FORMAT, problem=problem, key=path.stem, **numbers)
        records.write(record, path)


def rebuild_from_stored_runs(plan: Plan) -> None:
    """Write the gathered runs, the verdicts and the tidy frames, without making any run."""
    _unpack_baseline(plan)
    steps.write_all_verdicts(plan)
    steps.write_all_cells(plan)


def verify(config: Config) -> tuple[int, int, list[str]]:
    """Compare the config's output folder with what its stored runs give, and with its checksums.

    Returns:
        How many files were worked out, how many others have a checksum, and a line for each fault.
    """
    real, folder = Plan(config), config.output
    faults = stored_runs.missing_files(real) or stored_runs.changed_rows(
        real.reference_folder, Reference.read(real.reference_folder)
    )
    if (front := folder / "README.md").exists() and not readme.has_outcome(front):
        faults.append(f"{front} has lost the comments that enclose its findings")
    with tempfile.TemporaryDirectory() as scratch:
        changes = {
            "output": Path(scratch),
            "reference": real.reference_folder.absolute(),
            "algorithms": [name for name in real.algorithms if name in papers.RUNS],
            "problems": [name for name in real.problems if name in papers.problems_of("problem")],
        }
        plan = Plan(config.model_copy(update=changes))
        if (folder / _STUDIES).exists():
            shutil.copytree(folder / _STUDIES, Path(scratch, _STUDIES))
        rebuild_from_stored_runs(plan)
        further = (each for each in contents(plan).of["all"] if each.name in FROM_STORED_RUNS)
        texts = _expected_texts(plan, folder, further)
    recorded = checksums.recorded(folder)
    others = len(recorded.keys() - texts.keys())
    for file, text in texts.items():
        if lines := list(differences({file: text})):
            faults += lines
            recorded.pop(file, None)  # its checksum would only say the same, without the line
    faults += [*checksums.mismatches(folder, recorded), *checksums.lacking(folder)]
    return len(texts), others, faults


def main() -> int:
    """Exits with 1 if a file or a checksum is wrong, and with 2 if the stored runs are unusable."""
    try:
        worked_out, others, faults = verify(load_config({}))
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    if faults:
        print("The committed files are not what the workflow gives:", *faults, sep="\n")
        return 1
    print(f"The papers' tables and the findings follow from the stored runs ({worked_out} files).")
    print(f"The other tables, the figures and the article match their checksums ({others} files).")
    return 0


if __name__ == "__main__":
    sys.exit(main())
