"""The edge lists of NetworkX, SNAP, KONECT and CAIDA: two ends a line, and remarks in place of a header."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from designer.sources.document import Document
from designer.sources.draft import Draft, check_size
from designer.sources.records import DIRECTED
from designer.sources.tables.delimited import Dialect, read_delimited
from designer.sources.tables.edges import read_edges
from designer.sources.tables.table import HEAD_ROWS, Row, Table

_BLANKS = Dialect(" ", '"')
_SNAP_COUNTS = re.compile(r"Nodes:\s*(\d{1,12})\s+Edges:\s*(\d{1,12})")
_KONECT_HEADER = re.compile(
    r"\s*%\s*(\w++)[ \t]*+(\w*+).*+\s*+(?:%\s*(\d{1,12})[ \t]+(\d{1,12})[ \t]+(\d{1,12}))?"
)


def read_snap(document: Document) -> list[Table]:
    """View a SNAP file as a table. Its counts are often a little off, so a shortfall is only a warning."""
    counts = _SNAP_COUNTS.search(document.start)
    stated = (int(counts[1]), int(counts[2])) if counts else (0, 0)
    return [replace(read_delimited(document, _BLANKS), ends=(0, 1), stated_size=stated)]


def read_edgelist(document: Document) -> list[Table]:
    """View two ends with blanks between as a table. Their data may be numbers, or NetworkX's dictionary."""

    def rows() -> Iterator[Row]:
        for line, text in document.lines():
            if text and text[0] != "#":
                ends, brace, _ = text.partition(" {")
                cells = ends.split()
                if brace and len(cells) > 2:
                    cause = "an id holds a blank. Write the list with another delimiter."
                    raise document.origin.error(cause, line)
                yield line, cells[:2]

    check_size(document.origin, 0, document.text.count("\n") - HEAD_ROWS)
    return [Table(document.origin, rows, separator=" ", ends=(0, 1))]


def read_caida(document: Document) -> list[Table]:
    """View CAIDA's AS relationships as a table. A relationship of any kind is an edge."""
    return [replace(read_delimited(document, Dialect("|", '"')), ends=(0, 1))]


def read_konect(document: Document) -> Draft:
    """Read a KONECT file. The two sides of a bipartite one are numbered apart, and become `L1` and `R1`."""
    origin, diagnostics = document.origin, document.diagnostics
    table = replace(read_delimited(document, _BLANKS), ends=(0, 1))
    header = _KONECT_HEADER.match(document.start)
    kind, weights, edges, left, right = header.groups("") if header else ("",) * 5
    if kind == "bip":
        draft = read_edges([replace(table, rows=partial(_with_sides, table))], None, None, diagnostics)
        declared = [("L", left), ("R", right)]
    else:
        draft, declared = read_edges([table], None, None, diagnostics), [("", left)]
    if len(draft.ends) < int(edges or 0):
        diagnostics.raise_faults()
        cause = f"{int(edges):,} edges should follow, not {len(draft.ends):,}."
        raise origin.error(f"{cause} Was the file cut short? If not, correct the count.", 2)
    if kind == "asym":
        diagnostics.note(DIRECTED)
    if weights == "dynamic":
        diagnostics.warn("The graph changes over time; every edge that it ever had was read.")
    check_size(origin, sum(int(count or 0) for _, count in declared), 0)
    ids = dict.fromkeys(f"{side}{n}" for side, count in declared for n in range(1, int(count or 0) + 1))
    if all(node in ids for node in draft.ids):  # Then those that no edge names are isolated nodes.
        return replace(draft, ids=list(dict.fromkeys(draft.ids) | ids))
    return draft


def _with_sides(table: Table) -> Iterator[Row]:
    for line, cells in table.rows():
        yield line, [side + cell for side, cell in zip("LR", cells, strict=False)]
