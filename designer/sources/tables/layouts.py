"""Other ways to lay out a graph in rows, which must not pass for a list of edges with no header."""

import math
from dataclasses import replace
from itertools import combinations, islice

from designer.errors import listed
from designer.errors.options import option
from designer.sources.attributes import as_number, stem
from designer.sources.diagnostics import Diagnostics
from designer.sources.tables.table import HEAD_ROWS, Body, Table


def without_count_line(table: Table, diagnostics: Diagnostics) -> Table:
    """Skip a first line that counts the nodes and the edges, if the rows under it bear out both."""
    (line, first), *below = table.head
    are_counts = len(first) in (2, 3) and all(cell.isdecimal() and len(cell) < 10 for cell in first)
    if not are_counts or len(below) < 2 or len({len(cells) for _, cells in below}) > 1:
        return table
    nodes, edges = int(first[0]), int(first[-1])
    has_own_width = len(below[0][1]) != len(first)
    if not has_own_width and (len(below) > edges or (len(first) == 3 and first[0] != first[1])):
        return table
    rows, ids = 0, set()
    for _, cells in islice(table.rows(), 1, None):
        rows += 1
        ids.update(cells[:2])
    fits = rows == edges and len(ids) <= nodes
    fits = fits and (has_own_width or all(as_number(id) <= nodes for id in ids))
    if fits and (has_own_width or (len(ids) == nodes and not ids.issuperset(first))):
        took = f"Took {table.origin.at(line)} as a count of the nodes and the edges."
        if has_own_width:
            diagnostics.note(took)
        else:
            diagnostics.warn(f"{took} If it is an edge, say so with {option('columns', [1, 2])}.")
        return replace(table, rows=lambda: islice(table.rows(), 1, None), stated_size=(nodes, edges))
    if (fits and nodes <= 2 * len(ids)) or has_own_width:
        cause = f"{listed(first)} may be a count of the nodes and the edges; {rows:,} rows follow."
        raise table.origin.error(f"{cause} If it is, and each row is an edge, delete it. {_if_edges()}", line)
    return table


def check_edge_list(table: Table, start: int) -> None:
    """Refuse a matrix and adjacency lists, from row `start` of the head on."""
    rows = [cells for _, cells in table.head[start:]]
    if not table.headed and _is_matrix(rows, whole=len(table.head) < HEAD_ROWS):
        way_out = "Save it with a row for each edge, or as Matrix Market."
        raise table.origin.error(f"this looks like a matrix. {way_out} {_if_edges()}")
    if _is_adjacency_list(rows):
        raise table.origin.error(
            "this looks like an adjacency list, with a row for each node. Save it with a row for each edge, "
            f"as NetworkX's write_edgelist does. {_if_edges()}"
        )


def check_first_two(body: Body) -> None:
    """Refuse to take the first two columns if they are of different kinds, and two others share values."""
    columns: list[set[str]] = [set() for _ in range(min(body.width, 6))]
    for _, cells in body.rows(Diagnostics()):
        for values, cell in zip(columns, cells, strict=False):
            values.add(cell)
        if cells[0] in columns[1] or cells[1] in columns[0]:
            return
    if set(map(stem, columns[0])) == set(map(stem, columns[1])):
        return
    for one, other in combinations(range(len(columns)), 2):
        if columns[one] & columns[other] - {""}:
            cause = f"columns 1 and 2 share no value, but {one + 1} and {other + 1} do"
            like = ", as in SIF" if (one, other) == (0, 2) else ""
            example = option("columns", [one + 1, other + 1])
            raise body.table.origin.error(f"{cause}{like}. Say which are the ends, as in {example}.")


def _if_edges() -> str:
    return f"If its rows are edges already, say so with {option('columns', [1, 2])}."


def _is_matrix(rows: list[list[str]], whole: bool) -> bool:
    """Tell one by the names along both its sides, by holding only 0 and 1, or as a square of numbers."""
    width, names = len(rows[0]), [cells[0] for cells in rows[1:]]
    if len(names) > 1 and len(rows[1]) > 2 and names in (rows[0][: len(names)], rows[0][1 : len(names) + 1]):
        return len(rows[1]) > len(names) and not any(math.isinf(as_number(cell)) for cell in rows[1][1:])
    if len(rows) > 3 and len(rows[1]) > 2 and math.isinf(as_number(rows[0][-1])):
        rows = rows[1:]  # Names along the top alone.
    if all(math.isinf(as_number(cells[0])) for cells in rows) and len(rows) > 3:
        rows, width = [cells[1:] for cells in rows], width - 1  # Or along the side.
    if width < 3 or len(rows) < 3 or any(len(cells) != width for cells in rows):
        return False
    numbers = [[as_number(cell or "0") for cell in cells[: len(rows) + 1]] for cells in rows]
    if all(number in (0, 1) for row in numbers for number in row):
        return True
    if len(rows) != width if whole else len(rows) > width:
        return False
    pairs = combinations(range(len(rows)), 2)
    is_symmetric = all(math.isfinite(numbers[i][j]) and numbers[i][j] == numbers[j][i] for i, j in pairs)
    is_numeric = all(math.isfinite(number) for row in numbers for number in row)
    return is_symmetric or (is_numeric and width > 5) or not any(row[at] for at, row in enumerate(numbers))


def _is_adjacency_list(rows: list[list[str]]) -> bool:
    """Tell rows of many lengths that each start with another node, and whose further cells are nodes too."""
    rows = [list(filter(None, cells)) for cells in rows]
    widths, firsts = {len(cells) for cells in rows}, {cells[0] for cells in rows}
    if len(firsts) < len(rows) or len(widths) == 1:
        return False
    known = firsts.union(cells[1] for cells in rows if cells[1:])
    further = [cell for cells in rows for cell in cells[2:]]
    named = {cell for cells in rows for cell in cells[1:]}
    if not further:
        return all(cells[0] in named for cells in rows if len(cells) == 1)
    return known.issuperset(further) or (len(widths) > 2 and all(map(str.isalnum, further)))
