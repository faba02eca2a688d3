# A rule for each entry that src/feasopt/report/contents.py lists.
IN_ARTICLE = CONTENTS.shown_in(entries.ARTICLE, entries.SIX_TABLES, entries.APPENDIX)


def outputs_of(entry):
    """A table's CSV and a figure's PNG are also the entries of `snakemake --report`."""
    for file in entry.files:
        folder = {".csv": "tables", ".png": "figures"}.get(file.suffix)
        if folder and file.is_relative_to(OUT / folder):
            captions = layout.PACKAGED / "workflow/captions" / folder
            fitting = (c for c in sorted(captions.iterdir()) if entry.name.startswith(c.stem))
            caption = str(next(fitting, captions.with_suffix(".rst")))
            yield report(str(file), caption, category=folder.title(), labels={"name": entry.name})
        else:
            yield str(file)


def remade_first(entry):
    """It shows what other targets have stored, and waits for those that this call makes anew."""
    targets = sorted(filter(None, set(entry.content.stored.values())))
    return lambda _: files_of(e for t in targets if LAUNCH.asks_for(t) for e in CONTENTS.of[t])


for _entry in CONTENTS.entries.values():

    rule:
        name:
            _entry.rule
        input:
            _entry.content.files,
            remade_first(_entry),
            LAUNCH.first_use,
        output:
            list(outputs_of(_entry)),
        priority: int(_entry in IN_ARTICLE or not _entry.rule.startswith("figures_"))
        localrule: True
        resources:
            workers=1,
        params:
            REPORT,
            [stamp(path) for path in _entry.content.stored],
        run:
            LAUNCH.share("feasopt.report.contents:make", rule)


rule article_pdf:
    """What it shows comes first, so that LaTeX runs while the other figures are drawn."""
    input:
        rules.article_source.output,
        files_of(IN_ARTICLE),
    output:
        OUT / "paper/paper.pdf",
    log:
        RESULTS / "paper/paper.log",
    priority: 1
    run:
        compile_pdf(Path(input[0]), Path(output[0]))
