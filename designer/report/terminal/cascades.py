"""One cascade stage by stage, and the parts whose cascades are the worst."""

from collections.abc import Callable, Sequence

from rich.table import Table

from designer.cascade.models.description import Description
from designer.formatting import quantity
from designer.report.risk_tables import period_columns
from designer.report.story import (
    captions,
    cuts,
    energy_lost,
    service,
    shed_and_lost,
    survival,
    why_it_ends,
    worst_hours,
)
from designer.report.tables import critical_columns
from designer.report.terminal.layout import Lines, laid_out, line, table
from designer.report.text import description_of
from designer.results.cascade import CascadeRecord, failures
from designer.results.critical import CriticalNode
from designer.results.values import Basis
from designer.topology import Plan

_NAMED = 4  # If more branches than this trip in one step, they are counted and not named.


def cascade(record: CascadeRecord, most_ids: int | None = 0, plan: Plan | None = None) -> Lines:
    """Show how much failed in each stage and why, and some or all ids; with the plan, their labels too."""
    word = "Step" if record.timeline else "Stage"
    if record.periods:
        yield from (laid_out(period_columns(record.periods)), line())
        yield from (line(f"The worst period, hours {worst_hours(record)}:"), line())
    yield from _timeline(record) if record.timeline else [_stages(record)]
    yield line()

    def listing(ids: Sequence[str], name: Callable[[str], str]) -> str:
        shown = ids[:most_ids]
        return ", ".join(map(name, shown)) + (f" and {len(ids) - len(shown):,} more" if shown != ids else "")

    if most_ids != 0:
        for group, ids in cuts(record).items():
            yield line(f"{word} 0, {group}, attacked: {listing(ids, str)}")
        for number, layer, cause, ids in failures(record):
            if ids:
                name = plan.network(layer).known_as if plan else str
                yield line(f"{word} {number}, {layer}, {cause}: {listing(ids, name)}")
    if record.timeline:
        yield line(f"{shed_and_lost(record)} {why_it_ends(record)}")
    yield line(survival(record))
    if record.basis:
        yield line(f"{service(record)} {energy_lost(record)}".strip())
    yield from map(line, description_of(record.model).conditions(record.basis))


def _stages(record: CascadeRecord) -> Table:
    rows: list[Sequence[object]] = []
    for layer, ids in record.attacked.items():
        if ids:
            rows.append((0, layer, len(ids), "", "", record.nodes[layer] - len(ids)))
    rows += [(0, group, len(ids), "", "", "") for group, ids in cuts(record).items()]
    for each in record.stages:
        served = [] if each.served_mw is None else [quantity(each.served_mw)]
        counts = each.unsupported, each.disconnected, each.functioning
        rows.append((each.stage, each.layer, "", *counts, *served))
    columns = [">stage", "layer", ">attacked", ">unsupported", ">disconnected", ">functioning"]
    return table([*columns, ">MW served"] if record.basis else columns, rows)


def _timeline(record: CascadeRecord) -> Lines:

    yield from (line(captions(record)[0]), line())
    rows = []
    for step, names in zip(record.timeline, record.tripped_by_step, strict=True):
        tripped = f"{len(names):,} branches" if len(names) > _NAMED else ", ".join(names)
        losses = [quantity(mw) if mw else "" for mw in (step.shed_mw, step.lost_mw)]
        state = step.islands, len(step.dark) or "", *losses, quantity(step.served_mw)
        rows.append((step.step, f"{step.seconds:,.1f}", tripped, *state))
    yield table((">step", ">s", "tripped", ">islands", ">dark", ">shed", ">lost", ">served"), rows)
    yield line("Dark counts routers. Shed, lost and served are in MW.", "dim")


def critical(nodes: Sequence[CriticalNode], about: Description, basis: Basis | None) -> Lines:
    """Show the parts whose failure does the most harm."""
    yield laid_out(critical_columns(nodes))
    yield line()
    yield line(f"Loss is the fall in the share of {about.kept} when this one alone fails.", "dim")
    yield from map(line, about.conditions(basis))
