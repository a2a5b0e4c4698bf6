"""Lines and tables in which the user's text is never read as markup."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from designer.report.text import kilometres, printable

if TYPE_CHECKING:
    from designer.results.values import Costs, Estimate

Lines = Iterator[RenderableType]


def line(sentence: str = "", style: str = "") -> Text:
    """Make one line of plain text."""
    return Text(printable(sentence), style=style)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """Make a table. A heading that starts with `>` is that of a column of figures."""
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in columns:
        figures = heading.startswith(">")
        made.add_column(
            line(heading.removeprefix(">")),
            justify="right" if figures else "left",
            no_wrap=figures,
            overflow="fold",
        )
    for row in rows:
        made.add_row(*(line(_cell(value)) for value in row))
    return made


def with_interval(figure: Estimate, digits: int) -> str:
    """Write a figure's cell, with its interval unless that is a point."""
    interval = None if figure.is_point else figure.interval
    ends = f" ({interval[0]:.{digits}f}-{interval[1]:.{digits}f})" if interval else ""
    return f"{figure.value:.{digits}f}{ends}"


def cable_and_ports(costs: Costs) -> tuple[str, str]:
    """Write the cells of a plan's kilometres and ports."""
    return kilometres(costs), f"{costs.most_links.cyber}/{costs.most_links.physical}"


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
