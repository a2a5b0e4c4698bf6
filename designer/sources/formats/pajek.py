"""Pajek's networks: numbered vertices, and sections of edges, adjacency lists or a matrix."""

import re
from collections.abc import Iterator

from designer.errors import quoted
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.records import DIRECTED, NumberedEdges

_VERTICES = re.compile(r"\*\s*vertices\s+(\d{1,12})(?:\s+(\d{1,12}))?\b", re.IGNORECASE)
_VERTEX = re.compile(r'(\S+)\s*(?:"([^"]*)"?|(\S*)).*')
_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")  # In a project file.
_EDGES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")


def read_pajek(document: Document) -> Draft:
    """Read the file's one network. Its coordinates are places in a drawing, and are left out."""
    origin, lines = document.origin, _network_lines(document)
    line, _, text = next(lines, (1, "", ""))
    if not (counts := _VERTICES.match(text)):
        cause = "this is not a Pajek network: it must start with *Vertices and their number."
        raise origin.error(cause, line)
    edges = NumberedEdges(int(counts[1]), origin, document.diagnostics)
    matrix = _Matrix(edges, int(counts[2] or 0), origin)
    labels: dict[int, str] = {}
    sections: set[str] = set()
    for line, section, text in lines:
        if text[0] == "*":
            matrix.finish(line)
            if section not in _EDGES:
                rule = "A file holds one network, of edges or arcs."
                raise origin.error(f"{quoted(text[:40])} cannot be read here. {rule}", line)
        elif section in ("edges", "arcs"):
            edges.add(line, *text.split(None, 2))
        elif section == "matrix":
            matrix.add(line, text.split())
        elif section == "vertices":
            number, quoted_label, bare_label = _VERTEX.findall(text)[0]
            labels[edges.position(line, number)] = quoted_label or bare_label
        else:
            one, *others = text.split()
            for other in others:
                edges.add(line, one, other.removeprefix("-"))  # The sign is that of the arc's value.
        sections.add(section)
    matrix.finish(line)
    if sections.isdisjoint(_EDGES):
        raise origin.error("there is no section *Edges or *Arcs. Was the file cut short?")
    if "arcs" in sections or "arcslist" in sections:
        document.diagnostics.note(DIRECTED)
    return edges.draft([labels.get(position, "") for position in range(edges.count)])


def _network_lines(document: Document) -> Iterator[tuple[int, str, str]]:
    """Yield the lines of the network, each with the name of the section that it is in or starts."""
    section, skipping = "", False
    for line, text in document.lines():
        if not text or text[0] in "%#":
            continue
        if text[0] == "*":
            section = re.split(r"\W", text[1:].lstrip().lower(), maxsplit=1)[0]
            skipping = section in _OTHER_DATA or (skipping and section != "network")
        if not skipping and section != "network":
            yield line, section, text


class _Matrix:
    """An adjacency matrix, whose rows may wrap. With two modes, it joins the first to the second."""

    def __init__(self, edges: NumberedEdges, first_mode: int, origin: Origin) -> None:
        self._edges, self._first_mode, self._origin = edges, first_mode, origin
        self._width = max(edges.count - first_mode, 1)
        self._cells = 0

    def add(self, line: int, cells: list[str]) -> None:
        for index, cell in enumerate(cells, self._cells):
            if cell != "0":
                row, column = divmod(index, self._width)
                self._edges.add_entry(line, row + 1, self._first_mode + column + 1, cell)
        self._cells += len(cells)

    def finish(self, line: int) -> None:
        cells, wanted = self._cells, (self._first_mode or self._width) * self._width
        if cells not in (0, wanted):
            cause = f"the matrix has {cells:,} cells, not {wanted:,}. Is it cut short?"
            raise self._origin.error(cause, line)
        self._cells = 0
