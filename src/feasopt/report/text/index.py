"""`tables/README.md` and `figures/README.md`, the indexes of those folders."""

import fnmatch
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from feasopt.analysis.published import papers
from feasopt.experiment.plan import Plan
from feasopt.report.markup import markdown
from feasopt.report.products import ARTICLE, FigureProduct, Need, Product
from feasopt.report.six_tables import files

Groups = Mapping[str, Sequence[Product]]

# With the papers' six, these are the tables that a reviewer needs.
_FIRST = ("summary", "answers", "chde_explained", "handlers", "controls", "ledger")
# These show results that an earlier table has, in another order or in more detail.
_REPEATS = (
    *("verdicts", "verdicts_papers", "outcome", "deep/deep_outcome", "claims"),
    *("versus_*", "studies/*_detail"),
)
_KEY_PAGE = "docs/validation.md"


def _section(title: str, captions: Mapping[str, str], kind: str = "table") -> str:
    """A heading and a list of these files with their captions, or nothing if there are none."""
    if not captions:
        return ""
    names = {file: file.removesuffix(".md").removesuffix(".png") for file in captions}
    rows = (f"| [{names[file]}]({file}) | {text} |\n" for file, text in captions.items())
    return f"\n## {title}\n\n| {kind} | what it shows |\n|---|---|\n{''.join(rows)}"


def _readable(products: Sequence[Product]) -> dict[str, Path]:
    """The Markdown file of each product that has one, by its path within `tables/`."""
    return {f"{p.name}.md": file for p in products for file in p.files if file.suffix == ".md"}


def _captions(tables: Mapping[str, Path]) -> dict[str, str]:
    """The caption of each of these tables that exists, which is the first line of its Markdown."""
    texts = {name: file.read_text("utf-8") for name, file in tables.items() if file.exists()}
    return {name: text.partition("\n")[0].strip("*") for name, text in texts.items()}


def _key(plan: Plan) -> str:
    """Where the words for verdicts are explained. It is a link if the docs are beside `tables/`."""
    if (plan.config.output / _KEY_PAGE).exists():
        return f"[the key](../{_KEY_PAGE}#the-words-for-a-verdict)"
    return f"the key in feasopt's `{_KEY_PAGE}`"


def _tables(plan: Plan, sections: Groups) -> str:
    """The index of tables in Markdown. Those of other targets are listed only if they are there."""
    six = _captions({f"{name}.md": files.formats(plan, name)["md"] for name in papers.TABLES})
    groups = {title: _captions(_readable(own)) for title, own in sections.items()}
    every = {file: caption for own in groups.values() for file, caption in own.items()}

    def matching(names: Sequence[str]) -> dict[str, str]:
        return {file: every[file] for name in names for file in fnmatch.filter(every, f"{name}.md")}

    first, repeats = matching(_FIRST), matching(_REPEATS)
    parts = [_section("Start here", six | first)]
    for title, own in groups.items():
        parts.append(_section(title, {f: own[f] for f in own if f not in first | repeats}))
    parts.append(_section("The same results, cut another way", repeats))
    listed = [each for own in sections.values() for each in own if each.files[0].exists()]
    plain = [each for each in listed if each.about and not isinstance(each, FigureProduct)]
    parts.append(_section("Plain numbers", {f"{e.name}.csv": markdown(e.about) for e in plain}))
    opening = (
        "A reviewer needs only the first section: the papers' six tables with our figures beside "
        "the published ones, and then the findings. The figures have "
        "[an index of their own](../figures/README.md)."
    )
    formats = (
        "The workflow generates every table, and most also come as `.tex` and `.csv`. The `.csv` "
        "of the first six holds our figures alone, and so does their `.tex` in [`ours/`](ours), "
        "which has the papers' own layout. `validation.csv` has both sides of every cell. "
        f"The `.csv` files have strings of their own for the verdicts; see {_key(plan)}."
    )
    return f"# The tables\n\n{opening}\n{''.join(parts)}\n## Other formats\n\n{formats}\n"


def _figures(plan: Plan, by_target: Groups) -> str:
    """The index of figures in Markdown. Those of other targets are listed if they are there."""
    figures = [
        each
        for target, own in by_target.items()
        for each in own
        if isinstance(each, FigureProduct) and (target == "all" or each.files[0].exists())
    ]
    about = {f"{each.name}.png": markdown(each.about) for each in figures}
    shown = [f"{each.name}.png" for each in figures if ARTICLE in each.shown_in]
    first = _section("In the article", {file: about[file] for file in shown}, "figure")
    rest = _section("Further figures", {f: about[f] for f in about if f not in shown}, "figure")
    links = (f"[{markdown(name)}](convergence_{quote(name)}.png)" for name in plan.problems)
    return (
        "# The figures\n\nThe workflow generates every figure, as `.png` and as `.pdf`.\n"
        f"{first}{rest}\n## Convergence of every algorithm, by problem\n\n{', '.join(links)}\n"
    )


def of_tables(plan: Plan, sections: Groups, by_target: Groups) -> Product:
    """Declare the index of tables, which is written after all the tables that it lists."""
    folder = plan.config.output / "tables"
    own = [each for each in by_target["all"] if each.files[0].is_relative_to(folder)]
    six = [file for table in papers.TABLES for file in files.formats(plan, table).values()]
    content = Need(
        lambda: _tables(plan, sections),
        [*six, *(file for each in own for file in each.files)],
        [batch for each in own for batch in each.content.batches],
        {folder / target: target for target in by_target if target != "all"},
    )
    return Product("README", "tables_index", [folder / "README.md"], content)


def of_figures(plan: Plan, by_target: Groups) -> Product:
    """Declare the index of figures, which needs no run."""
    folder = plan.config.output / "figures"
    stored = {folder / target: target for target in by_target if target != "all"}
    content = Need(lambda: _figures(plan, by_target), stored=stored)
    return Product("README", "index_of_figures", [folder / "README.md"], content)
