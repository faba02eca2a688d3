# The convergence plots: figures/convergence_g01.pdf and .png, and so on for each problem.


for _problem in PLAN.problems:

    rule:
        """Draws the median error of every algorithm on one problem, against the evaluations."""
        name:
            f"figures_convergence_{_problem}"
        input:
            curves=[GATHERED / f"convergence/{name}/{_problem}.csv" for name in PLAN.algorithms],
        output:
            OUT / f"figures/convergence_{_problem}.pdf",
            in_report(OUT / f"figures/convergence_{_problem}.png"),
        priority: 3
        localrule: True
        resources:
            workers=1,
        params:
            REPORT,
            problem=_problem,
        run:
            draw_convergence(params.problem, list(input.curves), list(output))
