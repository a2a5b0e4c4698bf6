"""Lines and tables in which the user's text is never read as markup."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest

from rich import box
from rich.console import RenderableType
from rich.constrain import Constrain
from rich.table import Table
from rich.text import Text

from designer.formatting import printable
from designer.report.tables import Cell, Column

Lines = Iterator[RenderableType]

_BAR = 7  # The length of the longest bar, in characters.


def line(sentence: str = "", style: str = "") -> Text:
    """Return one line of plain text."""
    return Text(printable(sentence), style=style)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """Return a table. A heading that starts with `>` marks a column of numbers, aligned right."""
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in columns:
        if heading.startswith(">"):
            made.add_column(line(heading[1:]), justify="right", no_wrap=True, overflow="fold")
        else:
            made.add_column(line(heading), overflow="fold")
    for row in rows:
        made.add_row(*(line(_cell(value)) for value in row))
    return made


def laid_out(columns: Iterable[Column], with_intervals: bool = True) -> Table:
    """Return a terminal table of `columns`, with or without their 95% intervals."""
    headings, texts = [], []
    for column in columns:
        headings.append(f">{column.heading}" if column.kind == "number" else column.heading)
        texts.append([_text(cell, column.kind, with_intervals) for cell in column.cells])
    return table(headings, zip_longest(*texts, fillvalue=""))


def worst_losses(columns: Sequence[Column]) -> Lines:
    """Show the table of the worst losses, if there is one. Long names are folded, even in a pipe."""
    if columns:
        yield from titled({"The worst loss, by the number of failures": columns}, width=80)


def titled(tables: Mapping[str, Sequence[Column]], width: int | None = None) -> Lines:
    """Show tables under their titles."""
    for title, columns in tables.items():
        yield from (line(f"{title}:"), Constrain(laid_out(columns), width), line())


def _text(cell: Cell, kind: str, with_interval: bool) -> str:
    if kind == "bar":
        return f"{'█' * round(1 + (_BAR - 1) * cell.bar)} {cell.text}"
    interval = f" ({'-'.join(cell.interval)})" if cell.interval and with_interval else ""
    return cell.mark + cell.text + interval


def facts(described: Mapping[str, object]) -> Lines:
    """Show keys and values, one a line."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for key, value in described.items():
        shown = str(value) if key in ("seed", "pid") and value is not None else _cell(value)
        grid.add_row(line(key.replace("_mw", " MW").replace("_", " ")), line(shown))
    yield grid


def _cell(value: object) -> str:
    match value:
        case None:
            return "-"
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:,}"
        case list():
            return ", ".join(map(_cell, value))
        case dict():
            pairs = (f"{key}={json.dumps(each, ensure_ascii=False)}" for key, each in value.items())
            return ", ".join(pairs) or "-"
    return str(value)
