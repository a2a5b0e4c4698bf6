"""A build list: the links to add and to remove."""

from collections.abc import Sequence

from designer.errors import counted
from designer.report.build_text import MOST_ROWS, notes, summary
from designer.report.risk_tables import risk_by_model
from designer.report.tables import Column, addition_columns, link_columns
from designer.report.terminal.layout import Lines, laid_out, line, titled
from designer.results.build_list import BuildList


def build_list(found: BuildList, with_all: bool) -> Lines:
    """Show the additions in their order, and then the removals."""
    most = None if with_all else MOST_ROWS
    if found.added:
        yield from first_links(addition_columns(found, most), len(found.added))
    if found.removed:
        yield from first_links(link_columns("remove", found.removed[:most]), len(found.removed))
    yield from titled(risk_by_model({found.old: found.old_by_model, found.new: found.new_by_model}))
    yield line(summary(found))
    yield from (line(note, "dim") for note in notes(found))


def first_links(columns: Sequence[Column], total: int) -> Lines:
    """Show a table of links, and say how many of the `total` it leaves out."""
    yield laid_out(columns)
    if more := total - len(columns[0].cells):
        yield line(f"... and {counted(more, 'more link')}.")
    yield line()
