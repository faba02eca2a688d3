"""`tables/README.md`, the index of the tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from feasopt.experiment.plan import Plan
from feasopt.report.entry import Entry, Need
from feasopt.report.markup import markdown

Groups = Mapping[str, Sequence[Entry]]


def _section(title: str, captions: Mapping[str, str]) -> str:
    rows = (
        f"| [{file.removesuffix('.md')}]({file}) | {text} |\n" for file, text in captions.items()
    )
    return f"\n## {title}\n\n| table | what it shows |\n|---|---|\n{''.join(rows)}" * bool(captions)


def _readable(entries: Sequence[Entry]) -> dict[str, Path]:
    return {f"{e.name}.md": file for e in entries for file in e.files if file.suffix == ".md"}


def _captions(files: Mapping[str, Path]) -> dict[str, str]:
    """A table in Markdown starts with its caption."""
    texts = {name: file.read_text("utf-8") for name, file in files.items() if file.exists()}
    return {name: text.partition("\n")[0].strip("*") for name, text in texts.items()}


def index(sections: Groups) -> str:
    """The tables of other targets follow those of the default, if they are there."""
    parts = [_section(title, _captions(_readable(own))) for title, own in sections.items()]
    plain = [e for own in sections.values() for e in own if e.about and e.files[0].exists()]
    parts.append(_section("Plain numbers", {f"{e.name}.csv": markdown(e.about) for e in plain}))
    opening = (
        "The workflow generates all of them, and most also come as `.tex` and `.csv`. The `.csv` "
        "of the first six holds our figures alone; `validation.csv` has both sides of every cell."
    )
    return f"# The tables\n\n{opening}\n{''.join(parts)}"


def entry(plan: Plan, sections: Groups, by_target: Groups) -> Entry:
    folder = plan.config.output / "tables"
    own = [entry for entry in by_target["all"] if entry.files[0].is_relative_to(folder)]
    content = Need(
        lambda: index(sections),
        [file for entry in own for file in entry.files],
        [batch for entry in own for batch in entry.content.batches],
        {folder / target: target for target in by_target if target != "all"},
    )
    return Entry("README", "tables_index", [folder / "README.md"], content)
