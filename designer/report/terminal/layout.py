"""Lines and tables in which the user's text is never read as markup."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from designer.formatting import printable
from designer.report.tables import Cell, Column

Lines = Iterator[RenderableType]

_BAR = 7  # Characters.


def line(sentence: str = "", style: str = "") -> Text:
    """Make one line of plain text."""
    return Text(printable(sentence), style=style)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """Make a table. A heading that starts with `>` is that of a column of numbers."""
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in columns:
        numbers = heading.startswith(">")
        made.add_column(
            line(heading.removeprefix(">")),
            justify="right" if numbers else "left",
            no_wrap=numbers,
            overflow="fold",
        )
    for row in rows:
        made.add_row(*(line(_cell(value)) for value in row))
    return made


def laid_out(columns: Iterable[Column], with_intervals: bool = True) -> Table:
    """Lay out the description of a table."""
    headings, texts = [], []
    for column in columns:
        headings.append(f">{column.heading}" if column.kind == "number" else column.heading)
        texts.append(
            [_bar(cell) if column.kind == "bar" else _text(cell, with_intervals) for cell in column.cells]
        )
    return table(headings, zip_longest(*texts, fillvalue=""))


def _bar(cell: Cell) -> str:
    return f"{'█' * round(1 + (_BAR - 1) * cell.bar)} {cell.text}"


def _text(cell: Cell, with_interval: bool) -> str:
    return (
        cell.mark + cell.text + (f" ({'-'.join(cell.interval)})" if cell.interval and with_interval else "")
    )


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
            return (
                ", ".join(f"{key}={json.dumps(each, ensure_ascii=False)}" for key, each in value.items())
                or "-"
            )
    return str(value)
