"""A table of generators beside the buses and branches, such as `gen.csv`: its capacities, summed by bus."""

from designer.errors import counted, listed, quoted
from designer.sources.attributes import plain, words
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.node_quantities import SPELLINGS, UNITS, read_quantities, unit_of
from designer.sources.sanity_checks import IDLE
from designer.sources.tables.bundles import holds_nodes, role
from designer.sources.tables.nodes import with_fallback
from designer.sources.tables.table import Table
from designer.topology.ids import find_node

_NAMES = {"gen", "gens", "generator", "generators", "generation", "units", "plants", "powerplants"}
_BUSES = [word + key for word in ("bus", "genbus", "node") for key in ("id", "", "number", "num", "no", "i")]
_LIMITS = ("pmax", "maxp", "mwmax", "genmwmax", "max", "capacity", "nameplatecapacity", "ratedpower")
_CAPACITIES = [*(word + unit for word in _LIMITS for unit in UNITS), *SPELLINGS["generation"]]


def split_generators(tables: list[Table], diagnostics: Diagnostics) -> tuple[list[Table], Table | None]:
    """Return the other tables, and the table of generators if there is one. The only node table is none."""
    named = [table for table in tables if _NAMES.intersection(words(table.name)) and not role(table.name)]
    found = [table for table in named if _column(table, _BUSES) and _column(table, _CAPACITIES)]
    found = [table for table in found if "p_nom" not in table.header]  # PyPSA's have their own reader.
    others = [table for table in tables if table not in found]
    if len(found) > 1:
        names = listed([table.name for table in found])
        diagnostics.warn(f"Took no generation from {names}. Keep one table of generators.")
    if len(found) != 1 or (holds_nodes(found[0]) and not any(map(holds_nodes, others))):
        return tables, None
    return others, found[0]


def with_generators(draft: Draft, table: Table | None, diagnostics: Diagnostics) -> Draft:
    """Return `draft` with the MW of the generators in service, at each bus that states no generation."""
    if table is None:
        return draft
    bus, capacity, name = _column(table, _BUSES), _column(table, _CAPACITIES), table.origin.name
    rows = {line: dict(zip(table.header, row, strict=False)) for line, row in table.under_header(diagnostics)}
    running = {line: row for line, row in rows.items() if not _is_out_of_service(row)}
    buses, cells = ([row[heading] for row in running.values()] for heading in (bus, capacity))
    column = (f"generation {unit_of(capacity)}".strip(), cells)
    found = read_quantities([column], buses, list(running), table.origin, said := Diagnostics())
    diagnostics.warnings += said.warnings
    positions = {node: at for at, node in enumerate(draft.ids)}
    matches = [find_node(node if node in positions else node.removesuffix(".0"), positions) for node in buses]
    if unknown := [node for node, at in zip(buses, matches, strict=True) if at is None]:
        skipped = counted(len(unknown), "generator")
        diagnostics.warn(f"Skipped {skipped} of {name}: there is no bus {listed(unknown, 3)}.")
    if found:
        used = f"{len(running) - len(unknown):,} of {counted(len(rows), 'generator')}"
        diagnostics.note(f"Generation is {quoted(capacity)} of {name}, summed by bus over {used}.")
    return with_fallback(draft, found, matches)


def _column(table: Table, spellings: list[str]) -> str:
    """Return the heading that has the earliest of `spellings`, or "" if there is none."""
    return next((name for spelling in spellings for name in table.header if plain(name) == spelling), "")


def _is_out_of_service(row: dict[str, str]) -> bool:
    return any(cell.lower() in IDLE.get(plain(name).removeprefix("gen"), ()) for name, cell in row.items())
