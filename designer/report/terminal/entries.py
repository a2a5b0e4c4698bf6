"""What is stored."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from designer.errors import counted, listed
from designer.report.terminal.layout import Lines, facts, line, table
from designer.report.text import kilometres

if TYPE_CHECKING:
    from designer.topology import Plan


def contents(entries: Mapping[str, Sequence[Mapping[str, object]]]) -> Lines:
    """Show the result of `Store.contents`."""
    columns = {
        "networks": ("network", ">nodes", ">edges", "source"),
        "plans": ("plan", "strategy", ">links", "cyber", "physical"),
        "results": ("result", "plans"),
    }
    groups = [group for group in columns if entries[group]]
    if not groups:
        yield line("Nothing is stored yet. Try `designer demo`, or `designer load FILE --name NAME`.")
    for group in groups:
        keys = ["name", *(heading.removeprefix(">") for heading in columns[group][1:])]
        yield table(columns[group], ([entry[key] for key in keys] for entry in entries[group]))
        if group != groups[-1]:
            yield line()


def plan(stored: Mapping[str, object], shown: Plan) -> Lines:
    """Show a plan's stored facts, with its cable, its ports and the nodes that it leaves unlinked."""
    from designer.results.values import Costs
    from designer.topology import LAYERS, Direction

    costs, rows = Costs.of(shown), list(stored.items())
    km, ports = kilometres(costs), f"{costs.most_links.cyber}/{costs.most_links.physical}"
    unlinked = {layer: shown.network(layer).ids_at(shown.unsupported(layer)) for layer in LAYERS}
    named = [f"{len(ids):,} {layer}: {listed(ids, most=5)}" for layer, ids in unlinked.items() if ids]
    more = {
        "km": km,
        "ports": f"at most {ports} links on a cyber/physical node",
        "unlinked": "; ".join(named) or "none",
    }
    at = list(stored).index("links") + 1
    yield from facts(dict([*rows[:at], *more.items(), *rows[at:]]))
    if one_way := int((shown.directions != Direction.BOTH).sum()):
        yield line()
        yield line(
            f"A one-way link gives half the support, so it counts half in links and km. This plan has "
            f"{counted(one_way, 'one-way link')} and {len(shown.links) - one_way:,} two-way.",
            "dim",
        )
    if km.startswith(">"):
        yield line("The km leave out the links with an end of unknown place.", "dim")


def nodes(rows: Sequence[Mapping[str, object]]) -> Lines:
    """List a network's nodes, without the columns that are empty."""
    keys = [key for key in rows[0] if any(row[key] not in (None, "") for row in rows)]
    yield line()
    yield table(
        [key if key in ("id", "label") else f">{key}" for key in keys],
        ([row[k] for k in keys] for row in rows),
    )


def rows(names: Sequence[str], found: Sequence[Sequence[object]]) -> Lines:
    """Show the rows of a query. Numbers get no separators, since they may be years or ids."""
    numbers = [all(type(row[at]) in (int, float, type(None)) for row in found) for at in range(len(names))]
    headings = [f">{name}" if is_number else name for name, is_number in zip(names, numbers, strict=True)]
    cells = ([str(cell) if type(cell) in (int, float) else cell for cell in row] for row in found)
    if names:
        yield table(headings, cells)
