"""Which rows of an edge table are data, and which two columns hold the ends."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from designer.errors import InputError, listed, quoted, suggestion
from designer.sources.attributes import plain
from designer.sources.findings import Findings
from designer.sources.tables.headings import ENDS, HEADINGS
from designer.sources.tables.table import HEAD_ROWS, Body, Pair, Table


def find_ends(table: Table, columns: Sequence[str] | None, findings: Findings) -> tuple[Body, Pair]:
    """Go by the user's `columns`, else by the usual headings, else by position. Doubt is an error."""
    if columns is None and table.ends:
        return Body(table, 0, None, max(2, *(len(cells) for _, cells in table.head))), table.ends
    if columns is None:
        return _by_heading(table, findings) or _by_position(table, None, findings)
    wanted = [str(column).strip() for column in columns]
    if isinstance(columns, str) or len(wanted) != 2 or not all(wanted) or wanted[0] == wanted[1]:
        raise InputError("--columns takes two different columns, by name or by number: FROM,TO.")
    if all(re.fullmatch(r"[1-9][0-9]{0,5}", column) for column in wanted):
        return _by_position(table, (int(wanted[0]) - 1, int(wanted[1]) - 1), findings)
    return _by_name(table, wanted, findings)


def usual_pairs(cells: list[str]) -> list[Pair]:
    """List the pairs of cells that are usual headings of an edge's ends."""
    places: dict[str, list[int]] = {}
    for column, cell in enumerate(cells):
        places.setdefault(plain(cell), []).append(column)
    present = [(places[one], places[other]) for one, other in ENDS if one in places and other in places]
    return sorted((one, other) for ones, others in present for one in ones[:2] for other in others[:2])


def usual_header(table: Table) -> int | None:
    """Find the header by its names. Names that are also ids, as `node1,node2` may be, make no header."""
    start = table.find(usual_pairs)
    if start is None or table.headed:
        return start
    cells = table.head[start][1]
    pair = usual_pairs(cells)[0]
    could_be_ids = any(len(cells[column]) == 1 or not cells[column].isalpha() for column in pair)
    others = [row for _, row in table.head if row != cells]
    return None if could_be_ids and _recurs(cells, pair, others) else start


def _by_heading(table: Table, findings: Findings) -> tuple[Body, Pair] | None:
    start = usual_header(table)
    if start is None:
        return None
    body = table.body(start, findings, header=True)
    pair, *rivals = usual_pairs(table.head[start][1])
    if rivals:
        options = " or ".join(
            f"{body.title(one)} and {body.title(other)}" for one, other in (pair, rivals[0])
        )
        raise table.origin.error(f"the ends could be {options}. Choose with --columns FROM,TO.")
    return body, pair


def _by_name(table: Table, wanted: list[str], findings: Findings) -> tuple[Body, Pair]:
    def matches(name: str, cells: list[str]) -> list[int]:
        exact = [column for column, cell in enumerate(cells) if cell == name]
        return exact or [column for column, cell in enumerate(cells) if plain(cell) == plain(name) != ""]

    start = table.find(lambda cells: all(matches(name, cells) for name in wanted))
    if start is None:
        cells = table.head[_first_wide_row(table)][1]
        name = next(name for name in wanted if not matches(name, cells))
        cause = f"no column {quoted(name)}.{suggestion(name, cells)} The first row has {listed(cells)}."
        raise table.origin.error(cause)
    ones, others = (matches(name, table.head[start][1]) for name in wanted)
    if len(ones) > 1 or len(others) > 1 or ones == others:
        raise table.origin.error(
            f"{listed(wanted)} do not single out two columns. Give --columns as numbers."
        )
    return table.body(start, findings, header=True), (ones[0], others[0])


def _by_position(table: Table, chosen: Pair | None, findings: Findings) -> tuple[Body, Pair]:
    pair, usual = chosen or (0, 1), usual_header(table)
    start = _first_wide_row(table) if usual is None else usual
    line, cells = table.head[start]
    if max(pair) >= len(cells):
        raise table.origin.error(f"there is no column {max(pair) + 1}; the row has {len(cells)}.", line)
    if not chosen and _is_adjacency_matrix(table, start):
        raise table.origin.error(
            "this looks like an adjacency matrix. Save it with a row for each edge, or as Matrix Market. "
            "If its rows are edges already, say so with --columns 1,2."
        )
    header = table.headed or usual is not None or _is_header(table, start, pair)
    if header is None and not chosen:
        raise table.origin.error(
            f"cannot tell whether {listed(cells)} is a header or an edge. Give --columns the names of the "
            "two end columns if it is a header, or their numbers, as in --columns 1,2, if it is an edge. "
            "If this is no table, see --format.",
            line,
        )
    if header is None:
        findings.warnings.append(
            f"Read {listed(cells)} as an edge. If it is a header, give --columns by name."
        )
    body = table.body(start, findings, header=bool(header))
    if max(pair) >= body.width:
        raise table.origin.error(f"most rows have no column {max(pair) + 1}. An edge needs two ends.")
    if not chosen and header and (any(cells[2:]) or any(plain(cell) in HEADINGS for cell in cells)):
        raise table.origin.error(f"which of {listed(cells)} are an edge's ends? Say with --columns FROM,TO.")
    if not chosen and any(cells[2:]):
        findings.warnings.append(
            f"{table.origin.name} has {body.width} columns and no header, so the first two were taken as "
            "the ends. Choose others with --columns FROM,TO."
        )
    return body, pair


def _first_wide_row(table: Table) -> int:
    start = 0 if table.headed else table.find(lambda cells: sum(map(bool, cells)) > 1)
    if start is None:
        raise table.origin.error(
            "no row has two cells, so this is not an edge table. See --format for others."
        )
    return start


def _is_adjacency_matrix(table: Table, start: int) -> bool:
    """Tell a square of cells with zeros on its diagonal, under a row of names if the corner is empty."""
    rows = [cells for _, cells in table.head[start:]]
    square = len(rows[0]) > 2 and len(table.head) == min(start + len(rows[0]), HEAD_ROWS)
    diagonal = [cell for at, cells in enumerate(rows) for cell in cells[at : at + 1]]
    return square and not table.headed and all(cell in ("", "0", "0.0") for cell in diagonal)


def _is_header(table: Table, start: int, pair: Pair) -> bool | None:
    """Judge a first row with no usual heading by the rows under it. None means that they do not tell."""
    cells, below = table.head[start][1], [row for _, row in table.head[start + 1 :]]
    if not below or all(_is_number(cells[column]) for column in pair):
        return False
    if _recurs(cells, pair, (row for _, row in islice(table.rows(), start + 1, None))):
        return False
    for column, cell in enumerate(cells):
        under = [row[column] for row in below if column < len(row) and row[column]]
        if cell and under and not _is_number(cell) and all(map(_is_number, under)):
            return True
    stems = {stem(cell) for row in below for cell in row}
    return False if all(stem(cells[column]) in stems for column in pair) else None


def _recurs(cells: list[str], pair: Pair, rows: Iterable[list[str]]) -> bool:
    ends = {cells[column] for column in pair} - {""}
    return any(row[column] in ends for row in rows for column in pair if column < len(row))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?\d[\d.,]*", cell))


def stem(node: str) -> str:
    """Give what the ids of one series share: all but the digits.

    >>> stem("B17") == stem("B204")
    True
    """
    return re.sub(r"\d+", "0", node)
