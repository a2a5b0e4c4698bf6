"""Links to build."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.report import text
from designer.report.build_text import MOST_ROWS, cells, headings, notes, summary
from designer.report.terminal.layout import Lines, line, table

if TYPE_CHECKING:
    from designer.results.build_list import BuildList, Link


def build_list(found: BuildList, with_all: bool) -> Lines:
    """Show the additions in their order, and then the removals."""
    most = None if with_all else MOST_ROWS
    links, figures = [each.link for each in found.added], [each.robustness for each in found.added]
    digits = text.outcome_decimals([found.before, *figures[:MOST_ROWS]], most=4)
    if links:
        so_far = [
            (f"{each.value:.{digits}f}", *text.in_megawatts(each.value, found.basis)) if each else ()
            for each in figures
        ]
        yield from links_table("add", links, most, (f">{found.figure}", *[">MW"] * bool(found.basis)), so_far)
    if found.removed:
        yield from links_table("remove", found.removed, most)
    yield line(summary(found))
    yield from (line(note, "dim") for note in notes(found))


def links_table(
    action: str,
    links: Sequence[Link],
    most: int | None,
    columns: Sequence[str] = (),
    more: Sequence[Sequence[str]] = (),
) -> Lines:
    """Number some links, and show the first of them with more cells for each."""
    rows = zip(cells(links)[:most], more or [()] * len(links), strict=False)
    yield table((f">{action}", *headings(links), *columns), ((n, *a, *b) for n, (a, b) in enumerate(rows, 1)))
    if most and len(links) > most:
        yield line(f"... and {counted(len(links) - most, 'more link')}.")
    yield line()
