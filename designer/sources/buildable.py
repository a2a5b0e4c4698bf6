"""Tables of what can be built: the candidate links with their costs, and the ports of each node."""

import math
from typing import NamedTuple

import numpy as np

from designer.errors import counted, listed, quoted, suggestion
from designer.sources.along import AlongReader
from designer.sources.columns import Columns
from designer.sources.links import direction_word
from designer.sources.tables.roles import ALONG, COST, LINK, NODE, PORTS
from designer.sources.tables.table import TableSource
from designer.topology import LAYERS, Direction, Floats, Ints, Layer, Network, Plan


class Candidates(NamedTuple):
    """The links that may be built, sorted by their cyber position, physical position and direction."""

    name: str
    links: Ints  # Shape (links, 2).
    directions: Ints
    costs: Floats | None
    along: Ints  # A row for each line that a link runs along: its two ends, its direction, and the line.


def read_candidates(
    cyber: Network, physical: Network, source: TableSource, encoding: str | None = None, feeders: bool = False
) -> Candidates:
    """Read a table of `cyber, physical`, and perhaps `direction`, `along` and `cost`.

    Of two quotes for a link, the lower holds. A link along several lines has a row for each.
    A link with no direction is two-way, or a data link if the routers have `feeders` of their own.
    """
    table = Columns(
        source, "candidates", {**LINK, "along": ALONG, "cost": COST}, encoding, cyber=cyber, physical=physical
    )
    has_costs, directions = "cost" in table.headings, Direction.by_text()
    usual = Direction.CYBER_SUPPORTS_PHYSICAL if feeders else Direction.BOTH
    quotes: list[tuple[tuple[int, ...], float, int | None]] = []  # A link, its cost and perhaps a line.
    lines = AlongReader(Plan(cyber, physical, []), table.fault)
    for line, cells in table:
        written = cells.get("direction", "").strip()
        word = direction_word(written or usual.text)
        if not all(cells[layer] for layer in LAYERS):
            table.fault(line, "a candidate needs both a cyber and a physical node.")
        elif word not in directions:
            hint = suggestion(word, directions) or f" Choose from: {', '.join(directions)}."
            table.fault(line, f"no direction {quoted(written)}.{hint}")
        else:
            ends = [table.lookup.position(line, layer, cells[layer]) for layer in LAYERS]
            cost = table.number(line, "cost", cells["cost"]) if has_costs else 0
            along = lines.line_row(line, cells["along"]) if cells.get("along") else None
            quotes.append(((*ends, directions[word]), cost, along))
    table.diagnostics.raise_faults()
    if not quotes:
        raise table.origin.error("it lists no candidate.")
    least = dict(reversed(dict(sorted((quote[:2] for quote in quotes), reverse=True)).items()))
    routes = dict.fromkeys((*link, along) for link, cost, along in quotes if cost == least[link])
    if repeats := len(quotes) - len(routes):
        merged = f"Merged {counted(repeats, 'repeated candidate')} in {table.origin.name}"
        table.diagnostics.warn(f"{merged}, at the lowest cost." if has_costs else f"{merged}.")
    if not has_costs:
        table.warn_of_unused()
    table.diagnostics.log()
    rows, costs = np.array(list(least)), np.array(list(least.values()), dtype=np.float64)
    shared = np.array([row for row in routes if row[-1] is not None], dtype=np.int64).reshape(-1, 4)
    return Candidates(table.name, rows[:, :2], rows[:, 2], costs if has_costs else None, shared)


def read_ports(network: Network, layer: Layer, source: TableSource, encoding: str | None = None) -> Floats:
    """Read a node table's column `ports`. A node that it gives no number has no limit, which is infinity."""
    table = Columns(source, f"{layer} ports", {"id": NODE, "ports": PORTS}, encoding, **{layer: network})
    ports = np.full(len(network), math.inf)
    for line, cells in table:
        if not cells["id"]:
            table.fault(line, "the row has no id.")
            continue
        node = table.lookup.position(line, layer, cells["id"])
        if node < 0 or not cells["ports"].strip():
            continue
        if (count := table.number(line, "ports", cells["ports"])) % 1:
            table.fault(line, f"the number of ports {quoted(cells['ports'])} must be whole.")
        elif ports[node] not in (count, math.inf):
            table.fault(line, f"node {quoted(cells['id'])} has another number of ports above. Give it one.")
        ports[node] = count
    table.diagnostics.raise_faults()
    if np.isinf(ports).all():
        raise table.origin.error("it gives the ports of no node.")
    if len(free := np.flatnonzero(np.isinf(ports))):
        nodes = listed(network.ids_at(free))
        table.diagnostics.warn(f"{table.origin.name} gives no ports for {nodes}, so they have no limit.")
    table.diagnostics.log()
    return ports
