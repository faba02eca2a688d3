"""`tables/README.md`, the index of the tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from feasopt.analysis.published import papers
from feasopt.experiment.plan import Plan
from feasopt.report.markup import markdown
from feasopt.report.products import Need, Product
from feasopt.report.six_tables import files

Groups = Mapping[str, Sequence[Product]]


def _section(title: str, captions: Mapping[str, str]) -> str:
    """A heading and a list of these files with their captions, or nothing if there are none."""
    if not captions:
        return ""
    rows = (
        f"| [{file.removesuffix('.md')}]({file}) | {text} |\n" for file, text in captions.items()
    )
    return f"\n## {title}\n\n| table | what it shows |\n|---|---|\n{''.join(rows)}"


def _readable(products: Sequence[Product]) -> dict[str, Path]:
    """The Markdown file of each product that has one, by its path within `tables/`."""
    return {f"{p.name}.md": file for p in products for file in p.files if file.suffix == ".md"}


def _captions(tables: Mapping[str, Path]) -> dict[str, str]:
    """The caption of each of these tables that exists, which is the first line of its Markdown."""
    texts = {name: file.read_text("utf-8") for name, file in tables.items() if file.exists()}
    return {name: text.partition("\n")[0].strip("*") for name, text in texts.items()}


def index(plan: Plan, sections: Groups) -> str:
    """The index in Markdown. The tables of other targets are listed only if they are there."""
    six = {f"{table}.md": files.formats(plan, table)["md"] for table in papers.TABLES}
    parts = [_section("The papers' six tables, published beside ours", _captions(six))]
    parts += [_section(title, _captions(_readable(own))) for title, own in sections.items()]
    plain = [e for own in sections.values() for e in own if e.about and e.files[0].exists()]
    parts.append(_section("Plain numbers", {f"{e.name}.csv": markdown(e.about) for e in plain}))
    opening = (
        "The workflow generates all of them, and most also come as `.tex` and `.csv`. The `.csv` "
        "of the first six holds our figures alone, and so does their `.tex` in [`ours/`](ours), "
        "which has the papers' own layout. `validation.csv` has both sides of every cell."
    )
    return f"# The tables\n\n{opening}\n{''.join(parts)}"


def product(plan: Plan, sections: Groups, by_target: Groups) -> Product:
    """Declare the index, which is written after all the tables that it lists."""
    folder = plan.config.output / "tables"
    own = [each for each in by_target["all"] if each.files[0].is_relative_to(folder)]
    six = [file for table in papers.TABLES for file in files.formats(plan, table).values()]
    content = Need(
        lambda: index(plan, sections),
        [*six, *(file for each in own for file in each.files)],
        [batch for each in own for batch in each.content.batches],
        {folder / target: target for target in by_target if target != "all"},
    )
    return Product("README", "tables_index", [folder / "README.md"], content)
