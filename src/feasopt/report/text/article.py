"""The article's TeX, from the templates in `paper/source`."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd
import yaml
from pydantic import BaseModel

from feasopt import search_path
from feasopt.analysis.published import audit, claims, papers
from feasopt.analysis.verdicts import judge, stalls, studies, table_test
from feasopt.experiment.plan import Plan
from feasopt.file_io import read_yaml
from feasopt.input_errors import checked
from feasopt.report import needs
from feasopt.report.markup import p_is, render, tex_with_powers
from feasopt.report.products import Need, Product, built
from feasopt.report.tables.audit import recounted
from feasopt.report.tables.verdicts import controls_in_numbers, informative
from feasopt.report.text import explanation, findings, thesis, verdict_words

METADATA, JOURNAL_METADATA = "paper/source/metadata.yaml", "paper/metadata.yaml"
BIBLIOGRAPHY = "paper/source/references.bib"
_P_VALUE = re.compile(r"\bp (=|\$<\$) ")  # in TeX, where no line should break within it


class Author(BaseModel):
    """An entry under `authors` in the metadata file."""

    name: str


class TitlePage(BaseModel):
    """The fields that the article uses. All others go to the journal as they are."""

    title: str
    authors: list[Author] | None
    abstract: str


def read_metadata(path: Path) -> dict[str, Any]:
    """The fields of the metadata file, once those that the article uses have been checked."""
    fields = read_yaml(path)
    checked(TitlePage, fields, str(path))
    return fields


def product(plan: Plan) -> Product:
    """Declare the article's TeX. Its templates get each argument of `sources` under its name."""
    content = built(
        sources,
        plan=plan,
        headline=findings.needed(plan),
        verdicts=needs.verdicts(plan),
        chde_cells=needs.cells(plan, ["chde_table2"]),
        tests=needs.tests(plan),
        controls=controls_in_numbers(plan).read(),
        basis=needs.basis(plan, ["chde"]),
        ses_without_allowance=findings.ses_without_allowance(plan),
        thesis=thesis.stored(plan),
        explained=built(explanation.facts, results=explanation.stored(plan)),
        counts=recounted(plan),
        reference=needs.reference(plan),
        studies=needs.studies(plan),
        metadata=needs.stored(read_metadata, search_path.locate(METADATA)),
        bibliography=needs.stored(
            partial(Path.read_text, encoding="utf-8-sig"), search_path.locate(BIBLIOGRAPHY)
        ),
        templates=Need(list, stored=dict.fromkeys(search_path.candidates("paper/source"), "")),
    )
    files = [plan.results / "paper" / name for name in ("paper.tex", "macros.tex")]
    files += [plan.config.output / JOURNAL_METADATA, plan.results / "paper/references.bib"]
    return Product("paper", "article_source", files, content)


class Macros:
    """Each result enters the prose as a macro, so that `macros.tex` lists them all."""

    def __init__(self) -> None:
        self.values: dict[str, str] = {}

    def __call__(self, name: str, value: object, form: str = "") -> str:
        """Define a macro for this value, in that format, and return the TeX that uses it."""
        macro = "".join(word.title() for word in re.findall("[A-Za-z]+", name))
        text = _P_VALUE.sub(r"$p$~\1~", tex_with_powers(format(value, form)))
        if text == "nan" or self.values.setdefault(macro, text) != text:
            raise ValueError(f"the article's macro {macro} is {text}, or is defined twice")
        return f"\\{macro}{{}}"

    def definitions(self) -> str:
        """The text of `macros.tex`."""
        return "".join(
            f"\\newcommand{{\\{name}}}{{{text}}}\n" for name, text in self.values.items()
        )


def with_findings(metadata: Mapping[str, Any], headline: Sequence[findings.Finding]) -> str:
    """The journal's metadata file, with the findings added to the abstract.

    The journal's template copies the abstract into LaTeX as it is, where a % would end it.
    """
    abstract = " ".join([metadata["abstract"], *map(" ".join, headline)])
    abstract = re.sub(r" ?%", " per cent", abstract)
    fields = yaml.safe_dump({**metadata, "abstract": abstract}, sort_keys=False, allow_unicode=True)
    return f"# Generated from {METADATA}. Edit that file.\n{fields}".replace(": null\n", ":\n")


def journal_metadata(plan: Plan) -> Need:
    """The text of `paper/metadata.yaml`."""
    metadata = needs.stored(read_metadata, search_path.locate(METADATA))
    return built(with_findings, metadata=metadata, headline=findings.needed(plan))


def sources(
    plan: Plan, tests: pd.DataFrame, verdicts: pd.DataFrame, bibliography: str, **others: Any
) -> tuple[str, str, str, str]:
    """The text of `paper.tex`, `macros.tex`, `metadata.yaml` and `references.bib`."""
    say = Macros()
    source = render(
        "paper.tex.j2",
        **others,
        say=say,
        plan=plan,
        tests=tests,
        verdicts=verdicts,
        cells=verdicts.set_index(["algorithm", "problem", "statistic"]).sort_index(),
        tally=judge.tally(verdicts),
        judged=findings.is_replication(plan, tests),
        audit=audit,
        findings=SimpleNamespace(**{**vars(verdict_words), **vars(findings)}),  # one name for both
        thesis_words=thesis,
        informative=informative,
        papers=papers,
        judge=judge,
        claims=claims,
        stalls=stalls,
        table_test=table_test,
        variant=studies.variant,
        closest_reading=studies.closest_reading,
        p_is=p_is,
    )
    metadata = with_findings(others["metadata"], others["headline"])
    return source, say.definitions(), metadata, bibliography
