"""What a declaration consists of. `docs/architecture.md` shows how to write one."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from feasopt.analysis.runs.frames import read_csv, write_csv
from feasopt.experiment.plan import Batch, Plan
from feasopt.file_io import write_text
from feasopt.report.figures import style

# Where an entry is shown, besides its own files: the target `papers`, the web page and the article.
PAPERS, PAGE, ARTICLE = "papers", "page", "article"
ANY_LENGTH = ("csv", "md")  # the formats of a table that may be longer than a page
BESIDE_NUMBERS = ("tex", "md")  # those of one whose CSV is an entry of its own, in plain numbers

Load = Callable[[], Any]


@dataclass(frozen=True)
class Need:
    """A value that a builder takes, and all that must exist before it can be loaded.

    Attributes:
        files: What the workflow makes first.
        batches: The runs behind those files.
        stored: Files that are read as they are, each with the target that would remake it, if any.
    """

    load: Load
    files: Sequence[Path] = ()
    batches: Sequence[Batch] = ()
    stored: Mapping[Path, str] = field(default_factory=dict)


def built(function: Callable[..., Any], /, **arguments: Any) -> Need:
    """The value of `function(**arguments)`. An argument that is a `Need` is loaded first."""
    needs = {name: value for name, value in arguments.items() if isinstance(value, Need)}
    return Need(
        lambda: function(**arguments | {name: need.load() for name, need in needs.items()}),
        list(dict.fromkeys(file for need in needs.values() for file in need.files)),
        [batch for need in needs.values() for batch in need.batches],
        {path: target for need in needs.values() for path, target in need.stored.items()},
    )


def save_each(load: Load, files: Sequence[Path]) -> None:
    """A text or a data frame to each file."""
    for part, file in zip(load() if len(files) > 1 else [load()], files, strict=True):
        if isinstance(part, str):
            write_text(file, part)
        else:
            write_csv(part, file)


@dataclass(frozen=True, eq=False)
class Entry:
    """A table, a figure or another product of the workflow. Each becomes a rule.

    Attributes:
        save: Writes the files, given what loads the content.
        about: What the index says of a file of plain numbers, which has no caption.
    """

    name: str
    rule: str
    files: Sequence[Path]
    content: Need
    save: Callable[[Load, Sequence[Path]], None] = save_each
    shown_in: Collection[str] = ()
    about: str = ""

    def make(self) -> None:
        self.save(self.content.load, self.files)

    def read(self, load: Callable[[Path], Any] = read_csv) -> Need:
        """Its last file, as what another entry needs."""
        return Need(lambda: load(self.files[-1]), self.files[-1:], self.content.batches)


def _save_table(load: Load, files: Sequence[Path]) -> None:
    content = load()
    for file in files:
        content.write(file)


def _save_figure(load: Load, files: Sequence[Path]) -> None:
    style.save(load, files[0].with_suffix(""))


def _placed(plan: Plan, folder: str, name: str, kinds: Sequence[str]) -> tuple[str, list[Path]]:
    """The name of the rule, and its files."""
    rule = f"{folder}_{name.replace('/', '_')}" + f"_{kinds[0]}" * (len(kinds) == 1)
    return rule, [plan.config.output / folder / f"{name}.{kind}" for kind in kinds]


def table(
    plan: Plan,
    name: str,
    content: Need,
    *shown_in: str,
    kinds: Sequence[str] = ("tex", "csv", "md"),
) -> Entry:
    """`content` is a `Table`."""
    return Entry(name, *_placed(plan, "tables", name, kinds), content, _save_table, shown_in)


def numbers(plan: Plan, name: str, content: Need, about: str = "") -> Entry:
    """`content` is a data frame, which is written as it is."""
    return Entry(name, *_placed(plan, "tables", name, ["csv"]), content, about=about)


def figure(plan: Plan, name: str, content: Need, *shown_in: str) -> Entry:
    """`content` is a matplotlib `Figure`."""
    placed = _placed(plan, "figures", name, ["pdf", "png"])
    return Entry(name, *placed, content, _save_figure, shown_in)
