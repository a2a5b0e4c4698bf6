"""One cascade stage by stage, and the parts whose cascades are the worst."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rich.table import Table

from designer.formatting import quantity
from designer.report.story import captions, cuts, service, shed_and_lost, standstill, survival
from designer.report.tables import critical_columns
from designer.report.terminal.layout import Lines, laid_out, line, table
from designer.report.text import description_of

if TYPE_CHECKING:
    from designer.cascade.models.description import Description
    from designer.results import CascadeRecord
    from designer.results.critical import CriticalNode
    from designer.results.values import Basis
    from designer.topology import Plan

_NAMED = 4  # Of the branches that trip together.


def cascade(record: CascadeRecord, most_ids: int | None = 0, plan: Plan | None = None) -> Lines:
    """Show how much failed in each stage and why, and some or all ids; with the plan, their labels too."""
    cut, word = cuts(record), "Step" if record.timeline else "Stage"
    yield from _timeline(record) if record.timeline else [_stages(record)]
    yield line()

    from designer.results.cascade import failures

    def listing(ids: Sequence[str], name: Callable[[str], str]) -> str:
        shown = ids[:most_ids]
        return ", ".join(map(name, shown)) + (f" and {len(ids) - len(shown):,} more" if shown != ids else "")

    if most_ids != 0:
        yield from (line(f"{word} 0, {group}, attacked: {listing(ids, str)}") for group, ids in cut.items())
        for number, layer, cause, ids in failures(record):
            if ids:
                name = plan.network(layer).known_as if plan else str
                yield line(f"{word} {number}, {layer}, {cause}: {listing(ids, name)}")
    if record.timeline:
        yield line(f"{shed_and_lost(record)} {standstill(record)}")
    yield line(survival(record))
    if record.basis:
        yield line(service(record))
    yield from map(line, description_of(record.model).conditions(record.basis))


def _stages(record: CascadeRecord) -> Table:
    rows: list[Sequence[object]] = [
        (0, layer, len(ids), "", "", record.nodes[layer] - len(ids))
        for layer, ids in record.attacked.items()
        if ids
    ]
    rows += [(0, group, len(ids), "", "", "") for group, ids in cuts(record).items()]
    for each in record.stages:
        served = [] if each.served_mw is None else [quantity(each.served_mw)]
        rows.append(
            (each.stage, each.layer, "", each.unsupported, each.disconnected, each.functioning, *served)
        )
    columns = [">stage", "layer", ">attacked", ">unsupported", ">disconnected", ">functioning"]
    return table([*columns, ">MW served"] if record.basis else columns, rows)


def _timeline(record: CascadeRecord) -> Lines:
    from designer.results.timeline import tripped_by_step

    yield from (line(captions(record)[0]), line())
    rows = (
        (
            step.step,
            f"{step.seconds:,.1f}",
            f"{len(names):,} branches" if len(names) > _NAMED else ", ".join(names),
            step.islands,
            len(step.dark) or "",
            *(quantity(each) if each else "" for each in (step.shed_mw, step.lost_mw)),
            quantity(step.served_mw),
        )
        for step, names in zip(
            record.timeline, tripped_by_step(record.timeline, record.tripped or ()), strict=True
        )
    )
    yield table((">step", ">s", "tripped", ">islands", ">dark", ">shed", ">lost", ">served"), rows)
    yield line("Dark counts routers. Shed, lost and served are in MW.", "dim")


def critical(nodes: Sequence[CriticalNode], about: Description, basis: Basis | None) -> Lines:
    """Show the parts whose failure does the most harm."""
    yield laid_out(critical_columns(nodes))
    yield line()
    yield line(f"Loss is the fall in the share of {about.kept} when this one alone fails.", "dim")
    yield from map(line, about.conditions(basis))
