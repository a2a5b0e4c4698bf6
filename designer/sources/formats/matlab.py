"""As much of MATLAB's syntax as a case file needs: statements and literal matrices. Nothing is run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from designer.sources.document import Document
from designer.sources.tables.table import Row
from designer.sources.unpacking import MAX_NESTING

_TEXT = r"""(?<![\w)\]}.'])'(?>(?:[^'\n]++|'')*)'|"[^"\n]*+\""""  # After a value, an apostrophe transposes.
_REMARK = re.compile(rf"({_TEXT})|[%#].*|(\.\.\.).*")
_STRUCTURE = re.compile(rf"{_TEXT}|[\[\](){{}};,\n]")
_PLAIN = re.compile(r"""[^\[\](){}'"]*""")
_ROW = re.compile(rf"(?:{_TEXT}|[^;])+")
_EXPRESSION = re.compile(r"""[*/^('"+-](?<![+-](?=\S))""")  # Any operator, quote or call, but not a sign.
_CELL = re.compile(rf"{_TEXT}|[();,\n]|[^\s();,]+")
_CONTINUED = "\r"  # Stands for a line break that `...` has cancelled; real ones have become "\n".
_OPERATORS = ("+", "-", "*", "/", "^")


class Statement(NamedTuple):
    """A statement without its comments, and the line on which it starts."""

    line: int
    code: str


def statements(document: Document) -> Iterator[Statement]:
    """Split a file at the semicolons, commas and line ends that are outside brackets."""
    code = "".join(_code_lines(document))
    line, start, depth, end = 1, 0, 0, 0
    while mark := _STRUCTURE.search(code, end):
        depth += (mark[0] in ("(", "[", "{")) - (mark[0] in (")", "]", "}"))
        if not 0 <= depth <= MAX_NESTING:
            cause = f"brackets do not match, or are nested deeper than the limit of {MAX_NESTING}."
            raise document.origin.error(cause, line + line_breaks(code[start : mark.start()]))
        if depth == 0 and mark[0] in (";", ",", "\n"):
            if statement := code[start : mark.start()].strip():
                yield Statement(line, statement)
            line += line_breaks(code[start : mark.end()])
            start = mark.end()
        plain = _PLAIN.match(code, mark.end()) if depth else None  # The bulk of a matrix, passed in one step.
        end = (plain or mark).end()
    if depth:
        raise document.origin.error("a bracket is never closed. Was the file cut short?", line)


def line_breaks(code: str) -> int:
    """Count the lines that a piece of a statement runs over."""
    return code.count("\n") + code.count(_CONTINUED)


class Matrix(NamedTuple):
    """What is between the brackets of a literal matrix, and the line on which it opens."""

    line: int
    inside: str

    def rows(self) -> Iterator[Row]:
        """Split the matrix into cells. An expression stays one cell, unevaluated.

        >>> list(Matrix(7, "1 -2, 135 / sqrt(3); 4 5 6").rows())
        [(7, ['1', '-2', '135/sqrt(3)']), (7, ['4', '5', '6'])]
        """
        line = self.line
        for text in self.inside.split("\n"):
            if _EXPRESSION.search(text):
                rows = map(_cells, _ROW.findall(text))
            else:
                rows = map(str.split, text.replace(",", " ").split(";"))
            for cells in filter(None, rows):
                yield line, cells
            line += 1 + text.count(_CONTINUED)


def _code_lines(document: Document) -> Iterator[str]:
    """Yield each line without its comment, and with its end, so that lines can still be counted."""
    blocks = 0
    for _, line in document.lines():
        blocks += line == "%{"
        if blocks:
            blocks -= line == "%}"
            line = ""
        elif "%" in line or "#" in line or "..." in line:
            line = _REMARK.sub(lambda found: found[1] or (_CONTINUED if found[2] else ""), line)
        yield line if line.endswith(_CONTINUED) else line + "\n"


def _cells(row: str) -> list[str]:
    cells: list[list[str]] = []
    depth, end = 0, -1
    for match in _CELL.finditer(row):
        token = match[0]
        if token == "," and not depth:
            continue
        binary = token in _OPERATORS or token.startswith(("*", "/", "^", ".*", "./", ".^"))
        if cells and (depth or binary or match.start() == end or cells[-1][-1].endswith(_OPERATORS)):
            cells[-1].append(token)
        else:
            cells.append([token])
        depth, end = depth + (token == "(") - (token == ")"), match.end()
    return ["".join(tokens) for tokens in cells]
