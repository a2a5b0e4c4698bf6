"""Which columns of a links table hold what."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, product

from designer.errors import InputError, listed
from designer.errors.options import option
from designer.sources.attributes import plain
from designer.sources.diagnostics import Diagnostics
from designer.sources.lookup import Lookup
from designer.sources.tables.choosing import headed, is_wide, numbered
from designer.sources.tables.headings import DEPENDENCIES, LINKS
from designer.sources.tables.table import HEAD_ROWS, Body, Table
from designer.topology import LAYERS, Layer

_ROLES = list(LINKS.values())


def has_links(table: Table) -> bool:
    """Tell a links table by its usual headings."""
    return table.find(_usual) is not None


def link_columns(
    table: Table, given: Sequence[str] | None, lookup: Lookup, diagnostics: Diagnostics
) -> tuple[Body, list[int]]:
    """Go by the user's columns, else by the usual headings, else by the layers in which the ids are.

    Two or three columns are the cyber node, the physical node and the direction. Four are a supporter, its
    dependent, and the layer of each.
    """
    wanted = [str(column).strip() for column in given or ()]
    if given is not None and (isinstance(given, str) or not 2 <= len(set(wanted)) == len(wanted) <= 4):
        raise InputError(
            f"{option('columns')} takes a list of different columns: the cyber node, the physical node and "
            "perhaps a direction; or the supporter, the dependent and the layer of each."
        )
    if wanted and not numbered(wanted):
        start, columns = headed(table, wanted)
        return table.body(start, diagnostics, header=True), columns
    if not wanted and (usual := table.find(_usual)) is not None:
        line, header = table.head[usual]
        if any(len(columns) > 1 for columns in _usual(header)):
            raise table.origin.error(f"a column is repeated among {listed(header)}. Remove one.", line)
        columns = [each for found in _usual(header) for each in found]
        return table.body(usual, diagnostics, header=True), columns
    start = 0 if table.headed else table.find(is_wide) or 0
    first = table.head[start][1]
    is_header = table.headed or not any(lookup.matches(layer, cell) for layer in LAYERS for cell in first)
    body = table.body(start, diagnostics, header=is_header)
    if numbers := wanted and numbered(wanted):
        return replace(body, width=max(body.width, max(numbers) + 1)), numbers
    if not is_header and any(lookup.matches(*end) for end in zip(LAYERS, first, strict=False)):
        return replace(body, width=max(body.width, 3)), [0, 1, 2]
    return body, _by_ids(body, lookup) + _with_heading(body.header or [], LINKS["direction"])[:1]


def _by_ids(body: Body, lookup: Lookup) -> list[int]:
    """Find the one pair of columns in which half the rows have a cyber and a physical node."""
    rows = [cells for _, cells in islice(body.rows(Diagnostics()), HEAD_ROWS)]

    def holding(layer: Layer) -> list[int]:
        counts = (sum(bool(lookup.matches(layer, cells[at])) for cells in rows) for at in range(body.width))
        return [at for at, count in enumerate(counts) if 2 * count >= max(len(rows), 1)]

    pairs = [[one, other] for one, other in product(holding("cyber"), holding("physical")) if one != other]
    if len(pairs) != 1:
        raise body.table.origin.error(
            f"which of {listed(body.header or rows[0])} hold the cyber and the physical nodes? Their ids do "
            f"not tell. Head them cyber and physical, or say with {option('columns', ['CYBER', 'PHYSICAL'])}."
        )
    return pairs[0]


def _usual(header: list[str]) -> list[list[int]]:
    """Give the columns of each role, if the header has those that either kind of table needs."""
    for roles, needed in ((_ROLES, 2), (DEPENDENCIES, 4)):
        found = [_with_heading(header, spellings) for spellings in roles]
        if all(found[:needed]):
            return found
    return []


def _with_heading(header: list[str], spellings: Sequence[str]) -> list[int]:
    return [column for column, name in enumerate(header) if plain(name) in spellings]
