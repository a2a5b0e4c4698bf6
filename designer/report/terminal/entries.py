"""The contents of the store: its list of entries, one plan, a network's nodes, and a query's rows."""

from collections.abc import Mapping, Sequence

from designer.errors import counted, listed
from designer.report.terminal.layout import Lines, facts, line, table
from designer.report.text import kilometres
from designer.results.values import Costs
from designer.topology import LAYERS, Direction, Plan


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
    costs = Costs.of(shown)
    km = kilometres(costs)
    ports = f"at most {costs.most_links.cyber}/{costs.most_links.physical} links on a cyber/physical node"
    unlinked = {layer: shown.network(layer).ids_at(shown.unsupported(layer)) for layer in LAYERS}
    named = [f"{len(ids):,} {layer}: {listed(ids, most=5)}" for layer, ids in unlinked.items() if ids]
    rows, at = list(stored.items()), list(stored).index("links") + 1
    rows[at:at] = [("km", km), ("ports", ports), ("unlinked", "; ".join(named) or "none")]
    yield from facts(dict(rows))
    if one_way := int((shown.directions != Direction.BOTH).sum()):
        rule = "A one-way link gives half the support, so it counts half in links and km."
        counts = f"{counted(one_way, 'one-way link')} and {len(shown.links) - one_way:,} two-way"
        yield line()
        yield line(f"{rule} This plan has {counts}.", "dim")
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
