"""The rows and cells of a LaTeX `tabular`."""

import re
from dataclasses import dataclass, field

from feasopt.check.reading import markup, numbers
from feasopt.check.reading.formats.grid import FormatError, NumberedRows

# The arguments that are no part of a cell's text: `[` and `(` are optional, and `{` is not.
# An argument that follows them, such as the last one of \multirow, stays as text.
_COMMANDS_BY_ARGUMENTS = {
    "": "centering raggedright raggedleft arraybackslash hfill noindent endhead endfirsthead "
    "endfoot endlastfoot morecmidrules T B",
    "[": "hline hdashline toprule midrule bottomrule addlinespace makecell thead shortstack "
    "pagebreak nopagebreak footnotemark",
    "{": "label cline hhline Xhline noalign tnote hspace vspace phantom hphantom vphantom "
    "tabincell scalebox",
    "[{": "caption footnote cite citep citet color textcolor colorbox arrayrulecolor rowfont "
    "rotatebox xrowht SetCell",
    "{[": "cdashline",
    "{[[": "raisebox",
    "{{": "setlength renewcommand Xcline resizebox",
    "[{{": "rule",
    "{{{": "specialrule",
    "[({": "cmidrule",
    "[[[{": "parbox",
    "[{[[": "cellcolor rowcolor multirowcell",
}
_ARGUMENTS = {
    name: kinds for kinds, names in _COMMANDS_BY_ARGUMENTS.items() for name in names.split()
}
_TABLES = {"tabular": "[{", "longtable": "[{", "array": "[{", "tblr": "[{", "longtblr": "[{"}
_TABLES |= {"tabular*": "{[{", "tabularx": "{[{", "tabulary": "{[{", "supertabular": "{"}
_TOKEN = re.compile(r"\\(?:[a-zA-Z]+|.?)|[{}&]|[^\\{}&]+", re.S)
_OPTIONAL = {"[": re.compile(r"\[[^\]]*\]"), "(": re.compile(r"\(\w*\)")}
_SPACE = re.compile(r"\s*")
_TABLE_START = re.compile(rf"\\begin\s*\{{(?:{'|'.join(map(re.escape, _TABLES))})\}}")
# A tabular of one column only breaks the lines of a cell.
_LINES_OF_A_CELL = re.compile(
    r"\\begin\{(tabular|array)\}(?:\[\w\])?((?:(?!\\begin)(?:\\&|[^&]))*?)\\end\{\1\}"
)
_LINE_BREAK = "\ue000"  # within a cell; no text has this character


class _Scanner:
    """A position in LaTeX source, which moves on as tokens and arguments are taken."""

    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0
        self._line, self._counted_to = 1, 0

    def line(self) -> int:
        """Give the number of the line that the position is in."""
        self._line += self.text.count("\n", self._counted_to, self.position)
        self._counted_to = self.position
        return self._line

    def take(self, pattern: re.Pattern[str]) -> str:
        """Take the text that matches the pattern here, which is empty if none does."""
        if not (found := pattern.match(self.text, self.position)):
            return ""
        self.position = found.end()
        return found[0]

    def take_argument(self) -> str:
        """Take the contents of a pair of braces, or else one command or character."""
        self.take(_SPACE)
        if not self.text.startswith("{", self.position):
            return self.take(re.compile(r"\\[a-zA-Z]+|[^\\&]"))
        start, line, depth = self.position, self.line(), 0
        while token := self.take(_TOKEN):
            depth += {"{": 1, "}": -1}.get(token, 0)
            if depth == 0:
                return self.text[start + 1 : self.position - 1]
        raise FormatError(f"a brace in line {line} is never closed")

    def take_arguments(self, kinds: str) -> list[str]:
        """Take a command's star and its arguments of these kinds, and give the required ones."""
        self.take(re.compile(r"\*?"))
        required = []
        for kind in kinds:
            if kind == "{":
                required.append(self.take_argument())
            else:
                self.take(_OPTIONAL[kind])
        return required

    def skip_to_next_table(self) -> None:
        """Move to the start of the next table, or to the end of the source if there is none."""
        start = _TABLE_START.search(self.text, self.position)
        self.position = start.start() if start else len(self.text)


@dataclass
class _Cell:
    """The source of one cell, and how many columns and rows it spans."""

    pieces: list[str] = field(default_factory=list)
    columns: int = 1
    rows: int = 1  # negative if it reaches upwards

    def text(self) -> str:
        """Join the cell's lines. A slash parts two figures, which must not be read as one."""
        lines = [markup.without_markup(line) for line in "".join(self.pieces).split(_LINE_BREAK)]
        lines = [line for line in lines if line]
        return (" / " if all(map(numbers.is_figure, lines)) else " ").join(lines)


def _span(argument: str) -> int:
    r"""Read how many cells a \multicolumn or a \multirow spans."""
    return int(argument) if re.fullmatch(r"\s*-?\d{1,3}\s*", argument) else 1


def _read_command(name: str, scanner: _Scanner, cell: _Cell) -> None:
    """Take a command's arguments, and add to the cell whatever the command prints."""
    if name == "multicolumn":
        cell.columns = _span(scanner.take_arguments("{{")[0])
    elif name == "multirow":
        cell.rows = _span(scanner.take_arguments("[{[{[")[0])
    elif name in ("\\", "tabularnewline", "newline", "linebreak", "par"):
        scanner.take_arguments("[")
        cell.pieces.append(_LINE_BREAK)
    elif name in ("begin", "end"):
        environment = scanner.take_argument()
        if name == "begin":
            scanner.take_arguments(_TABLES.get(environment, "["))
        elif environment in _TABLES:
            scanner.skip_to_next_table()
    elif name.endswith("strut") or name in _ARGUMENTS:
        scanner.take_arguments(_ARGUMENTS.get(name, "["))
    else:
        cell.pieces.append(f"\\{name}")


def _read_row(scanner: _Scanner) -> tuple[int, list[_Cell]]:
    r"""Read up to the end of a row, and give its first line. In braces, `\\` ends no row."""
    cells, depth, line = [_Cell()], 0, 0
    while token := scanner.take(_SPACE) or scanner.take(_TOKEN):
        ends_table = token == r"\end"
        if depth == 0 and token in (r"\\", r"\tabularnewline"):
            scanner.take_arguments("[")
            break
        if token == "&":
            if depth:
                raise FormatError(f"a brace in line {scanner.line()} is not closed in its cell")
            cells.append(_Cell())
        elif token.startswith("\\"):
            _read_command(token[1:], scanner, cells[-1])
        else:
            depth = max(depth + {"{": 1, "}": -1}.get(token, 0), 0)
            cells[-1].pieces.append(token)
        if not line and not (token.isspace() or token.startswith("\\")):
            line = scanner.line() - token.count("\n")
        if ends_table and depth == 0:
            break
    return line or scanner.line(), cells


def latex_rows(text: str) -> NumberedRows:
    """Give the rows of every table in the source. A cell that spans others stands in the first."""
    text = re.sub(r"(\\.)|%.*", r"\1", text)  # a comment goes, and an escaped % stays
    text = text.partition(r"\ifnum\feasoptfolded")[0]  # our own tables then repeat their columns
    scanner = _Scanner(_LINES_OF_A_CELL.sub(r"{\\tabincell\2}", text))
    if _TABLE_START.search(scanner.text):
        scanner.skip_to_next_table()
    rows: list[tuple[int, list[str]]] = []
    while scanner.position < len(scanner.text):
        line, cells = _read_row(scanner)
        texts: list[str] = []
        rows.append((line, texts))
        for cell in cells:
            column = len(texts)
            texts += [cell.text()] + [""] * (cell.columns - 1)
            if cell.rows < 0:
                top = rows[max(cell.rows, -len(rows))][1]
                if top[column : column + 1] == [""]:
                    top[column], texts[column] = texts[column], ""
    return rows
