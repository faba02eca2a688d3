"""How a further table or figure is declared. `docs/architecture.md` shows how to add one.

The papers' six tables and the convergence plots are not declared: their rules are written out.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from feasopt.analysis.runs.frames import as_csv, read_csv
from feasopt.experiment.plan import Batch, Plan
from feasopt.file_io import write_text
from feasopt.report.figures import style
from feasopt.report.table import Table
from feasopt.report.wording import as_configured

# Where a product is shown, besides its own files: the target `papers`, the web page, the article.
PAPERS, PAGE, ARTICLE = "papers", "page", "article"
ANY_LENGTH = ("csv", "md")  # the formats of a table that may be longer than a page
BESIDE_NUMBERS = ("tex", "md")  # those of a table whose CSV is a product of its own


@dataclass(frozen=True)
class Need:
    """A value that a builder takes, and all that must exist before it can be loaded.

    Attributes:
        load: Returns the value.
        files: What the workflow makes first.
        batches: The runs behind those files.
        stored: Files that are read as they are, each with the target that would remake it, if any.
    """

    load: Callable[[], Any]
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


@dataclass(frozen=True, eq=False)
class Product:
    """Text files that the workflow makes from its runs. Each product becomes one rule.

    Attributes:
        content: A `Table`, which fills each file in that file's format. Or a text or a data frame,
            or a tuple with one of those for each file.
        about: What an index says of a figure or a file of plain numbers, which have no caption.
    """

    name: str
    rule: str
    files: Sequence[Path]
    content: Need
    shown_in: Collection[str] = ()
    about: str = ""

    def texts(self) -> dict[Path, str]:
        """What each of its files should hold, worked out anew."""
        content = self.content.load()
        if isinstance(content, Table):
            return {file: content.text_for(file) for file in self.files}
        parts = content if isinstance(content, tuple) else [content]
        texts = (part if isinstance(part, str) else as_csv(part) for part in parts)
        return dict(zip(self.files, texts, strict=True))

    def make(self) -> None:
        """Write its files."""
        for file, text in self.texts().items():
            write_text(file, text)

    def read(self, load: Callable[[Path], Any] = read_csv) -> Need:
        """The content of its last file, for another product that builds on this one."""
        return Need(lambda: load(self.files[-1]), self.files[-1:], self.content.batches)


class FigureProduct(Product):
    """A product whose content is a matplotlib `Figure`."""

    def texts(self) -> dict[Path, str]:
        """A figure has no text that could be compared."""
        return {}

    def make(self) -> None:
        """Draw the figure, and write its files."""
        style.save(self.content.load, self.files)


def _rule_and_files(
    plan: Plan, folder: str, name: str, formats: Sequence[str]
) -> tuple[str, list[Path]]:
    """The name of a product's rule, and its files in this folder of the output."""
    rule = f"{folder}_{name.replace('/', '_')}"
    if len(formats) == 1:
        rule += f"_{formats[0]}"
    return rule, [plan.config.output / folder / f"{name}.{suffix}" for suffix in formats]


def table(
    plan: Plan,
    name: str,
    content: Need,
    *shown_in: str,
    formats: Sequence[str] = ("tex", "csv", "md"),
) -> Product:
    """Declare a table under `tables/`. Its `content` is a `Table`."""
    algorithms = {batch.algorithm for batch in content.batches}
    content = built(as_configured, plan=plan, table=content, algorithms=algorithms)
    return Product(name, *_rule_and_files(plan, "tables", name, formats), content, shown_in)


def numbers(plan: Plan, name: str, content: Need, about: str = "") -> Product:
    """Declare a CSV under `tables/`. Its `content` is a data frame, which is written as it is."""
    return Product(name, *_rule_and_files(plan, "tables", name, ["csv"]), content, about=about)


def figure(plan: Plan, name: str, content: Need, *shown_in: str, about: str = "") -> Product:
    """Declare a figure under `figures/`. Its `content` is a matplotlib `Figure`."""
    rule, files = _rule_and_files(plan, "figures", name, ["pdf", "png"])
    return FigureProduct(name, rule, files, content, shown_in, about)
