# The papers' six tables: gathered runs -> verdicts -> a tidy frame of cells -> each format.
#
# The reference runs are no input, since Snakemake would then make them anew, which takes hours.
# The verdicts read them as they are stored, and wait for them only if this call runs `deep`.


for _algorithm in papers.RUNS:

    rule:
        """Holds each figure that is published for one algorithm against our runs."""
        name:
            f"judge_{_algorithm}"
        input:
            after_targets("deep"),
            first_use,
            runs=six.gathered_runs(PLAN, _algorithm),
        output:
            verdicts=RESULTS / f"verdicts/{_algorithm}/cells.csv",
            test=RESULTS / f"verdicts/{_algorithm}/test.csv",
        priority: 4
        localrule: True
        resources:
            workers=1,
        params:
            REPORT,
            stamp(PLAN.reference_folder),
        run:
            LAUNCH.share(steps.judge_algorithm, list(input.runs), output.verdicts, output.test)


rule judge_problem:
    """Holds what the papers say of each problem against its definition and our sample of ρ."""
    input:
        after_targets("deep"),
        first_use,
        rho=six.rho_records(PLAN),
    output:
        verdicts=RESULTS / "verdicts/problem/cells.csv",
        test=RESULTS / "verdicts/problem/test.csv",
    priority: 4
    localrule: True
    resources:
        workers=1,
    params:
        REPORT,
        stamp(PLAN.reference_folder),
    run:
        LAUNCH.share(steps.judge_problems, list(input.rho), output.verdicts, output.test)


rule judge_rows:
    """Judges only those rows of an algorithm that one table has, as SR's in the SES paper."""
    input:
        after_targets("deep"),
        runs=lambda wildcards: six.gathered_runs(PLAN, wildcards.algorithm, wildcards.table),
    output:
        verdicts=RESULTS / "verdicts/{algorithm}/{table}.csv",
    wildcard_constraints:
        algorithm="|".join(papers.RUNS),
        table="|".join(papers.TABLES),
    priority: 4
    localrule: True
    resources:
        workers=1,
    params:
        REPORT,
        stamp(PLAN.reference_folder),
    run:
        LAUNCH.share(steps.judge_algorithm, list(input.runs), output.verdicts)


rule table_cells:
    """A row per cell of one table: the published figure, ours, the interval and the verdict."""
    input:
        first_use,
        verdicts=lambda wildcards: list(six.verdicts_behind(PLAN, wildcards.table).values()),
    output:
        cells=RESULTS / "cells/{table}.csv",
    wildcard_constraints:
        table="|".join(papers.TABLES),
    priority: 4
    localrule: True
    params:
        REPORT,
    run:
        steps.write_cells(PLAN, wildcards.table, input.verdicts, output.cells)


rule collect_cells:
    """The cells of all the tables in one frame, for people."""
    input:
        expand(RESULTS / "cells/{table}.csv", table=papers.TABLES),
    output:
        RESULTS / "cells.csv",
    localrule: True
    run:
        frames.write_csv(frames.read_parts(input).astype(judge.COUNTS), output[0])


rule tables_chde_table1:
    """Lays out a table's cells. The other five rules do the same with their own files."""
    input:
        cells=RESULTS / "cells/chde_table1.csv",
    output:
        tex=OUT / "tables/chde_table1.tex",
        csv=in_report(OUT / "tables/chde_table1.csv"),
        md=OUT / "tables/chde_table1.md",
        ours=OUT / "tables/ours/chde_table1.tex",
    priority: 4
    localrule: True
    params:
        REPORT,
    run:
        steps.write_table(PLAN, input.cells, dict(output.items()))
        checksums.record(OUT, output)


# Snakemake does not hand `localrule` on, so each of them repeats it.
use rule tables_chde_table1 as tables_chde_table2 with:
    input:
        cells=RESULTS / "cells/chde_table2.csv",
    output:
        tex=OUT / "tables/chde_table2.tex",
        csv=in_report(OUT / "tables/chde_table2.csv"),
        md=OUT / "tables/chde_table2.md",
        ours=OUT / "tables/ours/chde_table2.tex",
    localrule: True


use rule tables_chde_table1 as tables_chde_table3 with:
    input:
        cells=RESULTS / "cells/chde_table3.csv",
    output:
        tex=OUT / "tables/chde_table3.tex",
        csv=in_report(OUT / "tables/chde_table3.csv"),
        md=OUT / "tables/chde_table3.md",
        ours=OUT / "tables/ours/chde_table3.tex",
    localrule: True


use rule tables_chde_table1 as tables_chde_table4 with:
    input:
        cells=RESULTS / "cells/chde_table4.csv",
    output:
        tex=OUT / "tables/chde_table4.tex",
        csv=in_report(OUT / "tables/chde_table4.csv"),
        md=OUT / "tables/chde_table4.md",
        ours=OUT / "tables/ours/chde_table4.tex",
    localrule: True


use rule tables_chde_table1 as tables_chde_table5 with:
    input:
        cells=RESULTS / "cells/chde_table5.csv",
    output:
        tex=OUT / "tables/chde_table5.tex",
        csv=in_report(OUT / "tables/chde_table5.csv"),
        md=OUT / "tables/chde_table5.md",
        ours=OUT / "tables/ours/chde_table5.tex",
    localrule: True


use rule tables_chde_table1 as tables_ses_table1 with:
    input:
        cells=RESULTS / "cells/ses_table1.csv",
    output:
        tex=OUT / "tables/ses_table1.tex",
        csv=in_report(OUT / "tables/ses_table1.csv"),
        md=OUT / "tables/ses_table1.md",
        ours=OUT / "tables/ours/ses_table1.tex",
    localrule: True
