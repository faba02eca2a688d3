"""True tables from random runs, in every layout and ranking that the check reads."""

from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal

import numpy as np
import openpyxl
import pandas as pd

# The error of a run, that is, how far its objective is from the optimum.
ERRORS = {
    "normal": lambda rng, size: np.abs(rng.normal(size=size)),
    "uniform": lambda rng, size: rng.random(size),
    "exponential": lambda rng, size: rng.exponential(size=size),
    "lognormal": lambda rng, size: rng.lognormal(size=size),
    "heavy tail": lambda rng, size: rng.pareto(1.5, size),
    "often solved": lambda rng, size: rng.exponential(size=size) * (rng.random(size) < 0.5),
    "local optima": lambda rng, size: rng.poisson(2, size).astype(float),
}
# Which runs the statistics cover, and how the table shows it.
COVERS = ("all", "all, with a rate", "feasible", "successful", "rate", "marks", "option")
FEASIBLE_FIRST = COVERS[-3:]
LAYOUTS = ("rows", "columns", "blocks", "spanning", "pairs")
FORMATS = ("csv", "tsv", "md", "tex", "aligned", "pasted", "xlsx")
UNKNOWN_WORDS = ("Gültig", "Hits", "Valid", "Converged", "OK", "Réussis", "Nf", "Aciertos")
SHOWN = ("Best Median Worst Mean Std", "Best Mean Worst Std", "Best Mean Worst", "Best Mean Std")


def printed(rng, value, style, digits):
    """To decimals or to significant digits, rounded or cut off, or just as a program prints it."""
    rounding = rng.choice([ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP])
    if style == "in full":
        return repr(float(value))
    if style == "decimals":
        return f"{Decimal(value).quantize(Decimal(10) ** -digits, rounding, Context(400)):f}"
    cut = Context(digits + 1 + (style == "positional"), rounding).create_decimal(value)
    return f"{cut:f}" if style == "positional" else f"{float(cut):.{digits}E}"


def _runs(rng, m, covers, optimum):
    """Objectives and violations, ranked feasible-first, and how many of them a rate counts."""
    scale = 10.0 ** rng.choice([-16, -14, -11, -6, -3, -1, 0, 0, 1, 3])
    x = np.sort(optimum + scale * ERRORS[rng.choice(list(ERRORS))](rng, m) * (rng.random() < 0.9))
    k = m if covers == "all" or rng.random() < 0.4 else int(rng.choice([0, 1, 2, rng.integers(m)]))
    violation = np.zeros(m)
    if covers in ("feasible", *FEASIBLE_FIRST):
        x[:k] = np.sort(rng.choice(x, k, replace=False))
        x[k:] = optimum + scale * rng.normal(size=m - k) * 10.0 ** rng.integers(-1, 3)
        violation[k:] = np.sort(rng.integers(1, 4, m - k))
    return x, violation, k


def _figures(rng, x, offset, sign):
    """As a plain loop gives them: sums from left to right, and either formula of the variance."""
    m, mean = len(x), np.cumsum(x)[-1] / len(x)
    one_pass = not offset and rng.random() < 0.3
    squares = max(x @ x - m * mean**2, 0) if one_pass else np.sum((x - mean) ** 2)
    ranks = {"Best": x[0], "Median": (x[(m - 1) // 2] + x[m // 2]) / 2, "Worst": x[-1]}
    found = {name: sign * (value - offset) for name, value in (ranks | {"Mean": mean}).items()}
    return found | {"Std": np.sqrt(squares / max(m - rng.integers(2), 1))}


def _grid(cells, layout):
    """`cells` has the texts by heading, for each problem and algorithm."""
    problems, algorithms = (list(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    heads = list(next(iter(cells.values())))
    if layout == "rows":
        return [
            ["Problem", "Algorithm", *heads],
            *([*k, *own.values()] for k, own in cells.items()),
        ]
    if layout == "columns":
        return [["", *problems], *([h, *(own[h] for own in cells.values())] for h in heads)]
    if layout == "blocks":
        return [["Problem", "", *algorithms]] + [
            [p if h == heads[0] else "", h, *(cells[p, a][h] for a in algorithms)]
            for p in problems
            for h in heads
        ]
    body = [[p, *(text for a in algorithms for text in cells[p, a].values())] for p in problems]
    if layout == "pairs":
        return [["Problem", *algorithms], *body]
    above = ["", *(a if h == heads[0] else "" for a in algorithms for h in heads)]
    return [above, ["Problem", *heads * len(algorithms)], *body]


def save(rows, form, path):
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        return book.save(path)
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    line = {
        "csv": ",".join,
        "tsv": "\t".join,
        "md": lambda row: f"| {' | '.join(row)} |",
        "tex": lambda row: " & ".join(row).replace("%", r"\%").replace("±", r"$\pm$") + r" \\",
        "aligned": lambda row: "".join(map(str.rjust, row, widths)),
        "pasted": lambda row: " ".join(filter(None, row)),
    }[form]
    return path.write_text("\n".join(map(line, rows)), encoding="utf-8")


def true_table(rng, path, unknown_headings=False):
    """Write a true table, and give the arguments of its check and the figures that it prints.

    With `unknown_headings`, its column of counts and some of its statistics get foreign words.
    """
    m, layout = int(rng.choice([3, 10, 25, 30, 51])), rng.choice(LAYOUTS)
    covers = "all" if layout == "pairs" else rng.choice(COVERS)
    shown = ("Mean Std" if layout == "pairs" else rng.choice(SHOWN)).split()
    style, digits = rng.choice(["decimals", "scientific", "in full"]), int(rng.integers(2, 9))
    of_errors, sign = rng.random() < 0.5, rng.choice([1, 1, 1, -1])
    tally = rng.choice(["{k}/{m}", "{k}", "{percent:.0f}%", "{share:.2f}"])
    kind = "Feasible" if covers in ("feasible", "rate") else "Success"
    heading = f"{kind} {'runs' if 'k' in tally else 'rate'}"
    renamed = {}
    if unknown_headings:
        heading, *words = rng.permutation(UNKNOWN_WORDS)
        renamed = {
            name: word for name, word in zip(shown, words, strict=False) if rng.random() < 0.2
        }
        tally = rng.choice([tally, tally, "{failed}", "{percent:.1f}"])
    pair = rng.choice(["{} ± {}", "{}±{}", "{} ({})", "{}({}) +"])
    algorithms = ["Ant", "Bee", "Cat"][: 1 if layout == "columns" else rng.integers(1, 4)]
    cells, figures, runs = {}, [], []
    for problem in (f"F{number}" for number in range(1, rng.integers(3, 8))):
        optimum = rng.normal() * 10.0 ** rng.integers(-1, 5)
        offset = optimum * of_errors
        for algorithm in algorithms:
            x, violation, k = _runs(rng, m, covers, optimum)
            while not (k or figures):
                x, violation, k = _runs(rng, m, covers, optimum)
            part = x[:k] if covers in ("feasible", "successful") else x
            own = dict.fromkeys(shown, "-")
            if part.size:
                values = _figures(rng, part, offset, sign)
                own = {name: printed(rng, float(values[name]), style, digits) for name in shown}
                figures += map(float, own.values())
            for name, rank in {"Best": 0, "Median": m // 2, "Worst": -1}.items():
                if covers == "marks" and name in own:
                    own[name] += f"({violation[rank]:.0f})"
            if covers not in ("all", "marks", "option"):
                own[heading] = tally.format(
                    k=k, m=m, percent=100 * k / m, share=k / m, failed=m - k
                )
            own = {renamed.get(name, name): text for name, text in own.items()}
            cells[problem, algorithm] = (
                {"": pair.format(*own.values())} if layout == "pairs" else own
            )
            results = zip(sign * (x - offset), violation, strict=True)
            runs += [(algorithm, problem, f"{f:.9g}", v) for f, v in results]
    save(_grid(cells, layout), rng.choice(FORMATS), path)
    options = {"runs": m, "ranking": "feasible-first" if covers == "option" else None}
    if of_errors and sign > 0:
        options["lower_bound"] = 0
    if len(algorithms) == 1 and rng.random() < 0.6:
        columns = ["algorithm", "problem", "objective", "violation"]
        options["against"] = pd.DataFrame(runs, columns=columns).drop(columns="algorithm")
    return options, figures
