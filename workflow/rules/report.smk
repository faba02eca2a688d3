# A rule for each entry that src/feasopt/report/contents.py lists.
IN_ARTICLE = CONTENTS.shown_in(entries.ARTICLE)


for _entry in CONTENTS.entries.values():

    rule:
        name:
            _entry.rule
        input:
            _entry.content.files,
            remade_first(_entry),
            first_use,
        output:
            list(outputs_of(_entry)),
        priority: 3 + (bool(_entry.shown_in) or not _entry.rule.startswith("figures_"))
        localrule: True
        resources:
            workers=1,
        params:
            REPORT,
            [stamp(path) for path in _entry.content.stored],
            entry=_entry.rule,  # `use rule` may have renamed this rule
        run:
            LAUNCH.share("feasopt.report.contents:make", params.entry)


rule article_attempt:
    """Builds the PDF if LaTeX can, and else says why. What it shows comes first, so that LaTeX runs
    while the other figures are drawn.
    """
    input:
        rules.article_source.output,
        files_of(IN_ARTICLE),
        first_use,
    output:
        update(TYPESETTING.note),
    log:
        RESULTS / "paper/paper.log",
    priority: 4
    localrule: True
    params:
        attempt=TYPESETTING.due(),
    run:
        if failure := TYPESETTING.make(Path(input[0]), params.attempt):
            logger.warning(failure)


rule article_pdf:
    """Fails if the attempt has. `update` keeps Snakemake from deleting the old PDF."""
    input:
        TYPESETTING.note,
    output:
        update(TYPESETTING.pdf),
    localrule: True
    run:
        if failure := TYPESETTING.failure():
            raise WorkflowError(failure)


# The default target does without a PDF, except in CI where LaTeX is installed.
if not HAS_LATEX:
    ARTICLE_AS_FAR_AS_POSSIBLE = rules.article_source.output
elif os.environ.get("CI", "").lower() in ("", "0", "false"):
    ARTICLE_AS_FAR_AS_POSSIBLE = TYPESETTING.note
else:
    ARTICLE_AS_FAR_AS_POSSIBLE = TYPESETTING.pdf
