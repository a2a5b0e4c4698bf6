"""The contents of the store: its list of entries, one plan, a network's nodes, and a query's rows."""

from collections.abc import Mapping, Sequence

from designer.errors import listed
from designer.report.terminal.layout import Lines, facts, line, table
from designer.report.text import feeders, kilometres
from designer.results.values import Costs
from designer.topology import LAYERS, Plan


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
        whole = ({**each, "links": each.get("relationships", each.get("links"))} for each in entries[group])
        yield table(columns[group], ([entry[key] for key in keys] for entry in whole))
        if group != groups[-1]:
            yield line()


def plan(stored: Mapping[str, object], shown: Plan) -> Lines:
    """Show a plan's stored facts, with its cable, its ports and the nodes that it leaves unlinked."""
    costs = Costs.of(shown)
    km, most = kilometres(costs), costs.whole.most_links
    ports = f"at most {most.cyber}/{most.physical} links on a cyber/physical node"
    unlinked = {layer: shown.network(layer).ids_at(shown.unsupported(layer)) for layer in LAYERS}
    named = [f"{len(ids):,} {layer}: {listed(ids, most=5)}" for layer, ids in unlinked.items() if ids]
    rows = [row for row in {**stored, "links": len(shown.links)}.items() if row[0] != "relationships"]
    at = [key for key, _ in rows].index("links") + 1
    rows[at:at] = [("km", km), ("ports", ports), ("unlinked", "; ".join(named) or "none")]
    yield from facts(dict(rows))
    if notes := list(feeders({shown.name: costs}, len(shown.cyber), str)):
        yield from (line(), *map(line, notes))
    if km.startswith(">"):
        yield line("The km leave out the links with an end of unknown place.", "dim")


def nodes(rows: Sequence[Mapping[str, object]]) -> Lines:
    """List a network's nodes, without the columns that are empty."""
    keys = [key for key in rows[0] if any(row[key] not in (None, "") for row in rows)]
    headings = [key if key in ("id", "label") else f">{key}" for key in keys]
    yield line()
    yield table(headings, ([row[key] for key in keys] for row in rows))


def rows(names: Sequence[str], found: Sequence[Sequence[object]]) -> Lines:
    """Show the rows of a query. Numbers get no separators, since they may be years or ids."""
    numbers = [all(type(row[at]) in (int, float, type(None)) for row in found) for at in range(len(names))]
    headings = [f">{name}" if is_number else name for name, is_number in zip(names, numbers, strict=True)]
    cells = ([str(cell) if type(cell) in (int, float) else cell for cell in row] for row in found)
    if names:
        yield table(headings, cells)
