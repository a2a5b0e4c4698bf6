"""The option `node_columns`: the roles of a node table's columns, where its headings do not tell them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, compress, islice
from math import isinf

from designer.errors import InputError, quoted
from designer.errors.options import option
from designer.sources.attributes import LABELS, LATITUDES, LONGITUDES, POINTS, XS, YS, as_number, plain
from designer.sources.node_quantities import SPELLINGS, unit_of
from designer.sources.tables.headings import IDS
from designer.sources.tables.table import Table, headed, matches, numbered

_PLACES = {"longitude": LONGITUDES, "latitude": LATITUDES, "x": XS, "y": YS, "geometry": POINTS}
_AMOUNTS = {kind: SPELLINGS[kind] for kind in ("load", "generation", "battery_hours")}
_SPELLINGS = {"id": IDS, "label": LABELS, **_PLACES, **_AMOUNTS, "centre": SPELLINGS["centres"]}
_ROLES = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings}


def with_roles(table: Table, given: Sequence[str]) -> Table:
    """Give the table our headings.

    `given` has a role for each column in turn, with `-` for none; or items such as `x=Rechtswert` and `id=3`.
    """
    items = [word.strip().partition("=") for word in given]
    roles = [_role(word) for word, _, _ in items]
    taken = list(filter(None, roles))
    if isinstance(given, str) or len(set(taken)) < len(taken):
        raise InputError(f"{option('node_columns')} takes a list in which no role is twice.")
    wanted = [(heading or word).strip() for word, _, heading in compress(items, roles)]
    columns = numbered(wanted)
    named_row = table.find(lambda cells: all(matches(name, cells) for name in wanted))
    if not columns and (named_row is not None or any(heading for _, _, heading in items)):
        start, columns = headed(table, wanted)
        return _under(table, start, dict(zip(columns, taken, strict=True)), table.head[start][1])
    columns = columns or [column for column, role in enumerate(roles) if role]
    by_column = dict(zip(columns, taken, strict=True))
    if (wide := table.find(lambda cells: len(cells) > max(columns, default=0))) is None:
        asker = option("node_columns")
        raise table.origin.error(f"there is no column {max(columns) + 1}, which {asker} asks for.")
    start, first = wide, table.head[wide][1]
    axes = [first[column] for column, role in by_column.items() if role in _PLACES and role != "geometry"]
    is_header = any(isinf(as_number(cell)) and cell[0].isalpha() and "°" not in cell for cell in axes)
    if table.headed or is_header or any(plain(cell) in _ROLES for cell in first if len(cell) > 1):
        return _under(table, start, by_column, first)
    return _under(table, -1, by_column, [""] * max(len(cells) for _, cells in table.head))


def _role(word: str) -> str:
    if plain(word) and plain(word) not in _ROLES:
        raise InputError(
            f"{option('node_columns')}: no role {quoted(word)}. Choose from {', '.join(_SPELLINGS)}: one for "
            f"each column, with - for none, or each with its heading, as in {quoted(f'id={word}')}."
        )
    return _ROLES.get(plain(word), "")


def _under(table: Table, start: int, roles: dict[int, str], old: list[str]) -> Table:
    """Put a new header in place of row `start`, or -1. Old headings stay, unless they rival the new."""
    taken = set(roles.values())
    taken |= set() if taken.isdisjoint(_PLACES) else set(_PLACES)
    header = [roles.get(at, "" if _ROLES.get(plain(name)) in taken else name) for at, name in enumerate(old)]
    header = [new + unit_of(old[at], new) if new in _AMOUNTS else new for at, new in enumerate(header)]
    top = [(table.head[max(start, 0)][0], header)]
    return replace(table, rows=lambda: chain(top, islice(table.rows(), start + 1, None)), headed=True)
