"""Which rows of an edge table are data, and which two columns hold the ends."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from designer.errors import InputError, listed
from designer.errors.options import option
from designer.sources.attributes import plain, stem
from designer.sources.diagnostics import Diagnostics
from designer.sources.tables.headings import ENDS, HEADINGS, KEYED_ENDS, NAMED_ENDS
from designer.sources.tables.layouts import check_edge_list, check_first_two, without_count_line
from designer.sources.tables.table import Body, Pair, Table, headed, is_wide, numbered


class Ends(NamedTuple):
    """An edge table's data, the columns of its ends, and perhaps those of their names."""

    body: Body
    pair: Pair
    names: Pair | None = None


def find_ends(table: Table, columns: Sequence[str] | None, diagnostics: Diagnostics) -> Ends:
    """Go by the user's `columns`, else by the usual headings, else by position. Doubt is an error."""
    if columns is None and table.ends:
        return Ends(Body(table, 0, None, max(2, *(len(cells) for _, cells in table.head))), table.ends)
    if columns is None:
        found = _by_heading(table, diagnostics)
        return found or _by_position(without_count_line(table, diagnostics), None, diagnostics)
    if numbers := numbered(wanted := two_columns(columns)):
        return _by_position(table, (numbers[0], numbers[1]), diagnostics)
    start, (one, other) = headed(table, wanted)
    return Ends(table.body(start, diagnostics, header=True), (one, other))


def two_columns(columns: Sequence[str]) -> list[str]:
    """Check what the user has given as the ends."""
    wanted = [str(column).strip() for column in columns]
    if isinstance(columns, str) or len(wanted) != 2 or not all(wanted) or wanted[0] == wanted[1]:
        raise InputError(f"give two different columns, by name or by number, as in {_from_to()}.")
    return wanted


def precedence(one: str, other: str) -> int:
    """Rank usual headings: keys come first, and names, which may repeat, last."""
    return 1 - ((pair := (plain(one), plain(other))) in KEYED_ENDS) + (pair in NAMED_ENDS)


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
    is_alone = all(not cell or _is_number(cell) for at, cell in enumerate(cells) if at not in pair)
    is_like_ids = is_alone and any(stem(cells[pair[0]]) in map(stem, row) for row in others)
    return None if could_be_ids and (is_like_ids or _recurs(cells, pair, others)) else start


def _by_heading(table: Table, diagnostics: Diagnostics) -> Ends | None:
    """Of rival pairs, take one that comes first and whose every value goes with one value of the others."""
    start = usual_header(table)
    if start is None:
        return None
    body, header = table.body(start, diagnostics, header=True), table.head[start][1]
    ranks = {pair: precedence(header[pair[0]], header[pair[1]]) for pair in usual_pairs(header)}
    pair, *rivals = sorted(ranks, key=ranks.__getitem__)
    for rival in rivals:
        if ranks[rival] == ranks[pair] or not _is_key(body, pair, rival):
            choices = [" and ".join(map(body.title, each)) for each in (pair, rival)]
            raise table.origin.error(f"the ends could be {' or '.join(choices)}. Choose with {_from_to()}.")
    return Ends(body, pair, rivals[-1] if rivals else None)


def _is_key(body: Body, keys: Pair, names: Pair) -> bool:
    """Tell whether each key has one name. Keys that never recur while names do are rather those of ports."""
    named: dict[str, str] = {}
    count = 0
    for _, cells in body.rows(Diagnostics()):
        for key, name in zip(keys, names, strict=True):
            count += 1
            if named.setdefault(cells[key], cells[name]) != cells[name]:
                return False
    return len(named) < count or len(set(named.values())) == count


def _by_position(table: Table, chosen: Pair | None, diagnostics: Diagnostics) -> Ends:
    pair, usual = chosen or (0, 1), usual_header(table)
    start = 0 if table.headed else table.find(is_wide)
    if usual is not None:
        start = usual
    if start is None:
        way_out = f"See {option('format')} for others."
        raise table.origin.error(f"no row has two cells, so this is not an edge table. {way_out}")
    line, cells = table.head[start]
    if max(pair) >= len(cells):
        raise table.origin.error(f"there is no column {max(pair) + 1}; the row has {len(cells)}.", line)
    if not chosen:
        check_edge_list(table, start)
    header = table.headed or usual is not None or _is_header(table, start, pair)
    if header is None and not chosen:
        raise table.origin.error(
            f"cannot tell whether {listed(cells)} is a header or an edge. Give {option('columns')} the "
            "names of the two end columns if it is a header, or their numbers, as in "
            f"{option('columns', [1, 2])}, if it is an edge. If this is no table, see {option('format')}.",
            line,
        )
    if header is None:
        way_out = f"If it is a header, give {option('columns')} by name."
        diagnostics.warn(f"Read {listed(cells)} as an edge. {way_out}")
    body = table.body(start, diagnostics, header=bool(header))
    if max(pair) >= body.width:
        raise table.origin.error(f"most rows have no column {max(pair) + 1}. An edge needs two ends.")
    if not chosen and header and (any(cells[2:]) or any(plain(cell) in HEADINGS for cell in cells)):
        raise table.origin.error(f"which of {listed(cells)} are an edge's ends? Say with {_from_to()}.")
    if not chosen and any(cells[2:]):
        check_first_two(body)
        diagnostics.warn(
            f"{table.origin.name} has {body.width} columns and no header, so the first two were taken as "
            f"the ends. Choose others with {_from_to()}."
        )
    return Ends(body, pair)


def _from_to() -> str:
    return option("columns", ["FROM", "TO"])


def _is_header(table: Table, start: int, pair: Pair) -> bool | None:
    """Judge a first row with no usual heading by the rows under it. None means that they do not tell."""
    cells, below = table.head[start][1], [row for _, row in table.head[start + 1 :]]
    if not below or all(_is_number(cells[column]) for column in pair):
        return all(len(cell) > 1 and cell.isalpha() and plain(cell) in HEADINGS for cell in cells)
    if _recurs(cells, pair, (row for _, row in islice(table.rows(), start + 1, None))):
        return False
    for column, cell in enumerate(cells):
        under = [row[column] for row in below if column < len(row) and row[column]]
        if cell and under and not _is_number(cell) and all(map(_is_number, under)):
            return True
    stems = set() if usual_pairs(cells) else {stem(cell) for row in below for cell in row}
    return False if all(stem(cells[column]) in stems for column in pair) else None


def _recurs(cells: list[str], pair: Pair, rows: Iterable[list[str]]) -> bool:
    ends = {cells[column] for column in pair} - {""}
    return any(row[column] in ends for row in rows for column in pair if column < len(row))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?\d[\d.,]*", cell))
