"""Matrix Market: a square matrix, whose rows are the nodes and whose entries are the edges.

It is parsed here because SciPy stops at the first bad entry, and can end the process on a damaged file.
"""

import re
from collections.abc import Iterator

from designer.errors import counted
from designer.sources.diagnostics import Diagnostics
from designer.sources.document import Document
from designer.sources.draft import Draft, check_size
from designer.sources.records import NumberedEdges

_BANNER = re.compile(r"\s*%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+\S+[ \t]*(\S*)", re.IGNORECASE)
_SIZE = re.compile(r"(\d{1,12})\s+(\d{1,12})(?:\s+(\d{1,12}))?")
_ZERO = re.compile(r"(?:\s*[-+]?[0.]++(?:[eEdD][-+]?\d++)?){1,2}")


def read_matrix_market(document: Document) -> Draft:
    """Read a sparse or a dense matrix. The diagonal makes self-loops, which are dropped."""
    origin, diagnostics = document.origin, document.diagnostics
    lines = ((line, text) for line, text in document.lines() if text and text[0] != "%")
    line, text = next(lines, (1, ""))
    banner, size = _BANNER.match(document.text), _SIZE.fullmatch(text)
    if not banner or not size or (banner[1].lower() == "coordinate") != bool(size[3]):
        raise origin.error("a Matrix Market file starts with %%MatrixMarket matrix, and then the size.", line)
    if int(size[1]) != int(size[2]):
        raise origin.error(f"the matrix is {size[1]} by {size[2]}, but that of a network is square.", line)
    edges = NumberedEdges(int(size[1]), origin, diagnostics)
    if size[3]:
        stated = int(size[3])
        check_size(origin, 0, stated)
        found = _read_sparse(lines, edges, diagnostics)
    else:
        gap = {"symmetric": 0, "hermitian": 0, "skew-symmetric": 1}.get(banner[2].lower())
        stated = edges.count**2 if gap is None else (edges.count - gap) * (edges.count - gap + 1) // 2
        found = _read_dense(lines, edges, gap)
    if found != stated:
        hint = "Was the file cut short?" if found < stated else "Correct the size."
        entries = counted(stated, "entry", "entries")
        raise origin.error(f"{entries} should follow, not {found:,}. {hint}", line)
    return edges.draft()


def _read_sparse(lines: Iterator[tuple[int, str]], edges: NumberedEdges, diagnostics: Diagnostics) -> int:
    found = zeros = 0
    for line, text in lines:
        cells = text.split(None, 2)
        edges.add(line, *cells)
        found += 1
        zeros += len(cells) == 3 and cells[0] != cells[1] and bool(_ZERO.fullmatch(cells[2]))
    if zeros:
        diagnostics.warn(f"Kept {counted(zeros, 'edge')} whose entry is listed with the value 0.")
    return found


def _read_dense(lines: Iterator[tuple[int, str]], edges: NumberedEdges, gap: int | None) -> int:
    """Go down each column: from the top or, in a triangle, from `gap` below the diagonal."""
    last = edges.count + 1
    cells = ((row, at) for at in range(1, last) for row in range(1 if gap is None else at + gap, last))
    found = 0
    for line, text in lines:
        found += 1
        if cell := next(cells, None):
            edges.add_entry(line, *cell, *text.split())
    return found
