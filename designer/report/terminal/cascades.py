"""One cascade stage by stage, and the parts whose cascades are the worst."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from rich.table import Table

from designer.report.story import captions, cuts, service, shed_and_lost, standstill, survival
from designer.report.terminal.layout import Lines, line, table
from designer.report.text import holds_for, megawatts

if TYPE_CHECKING:
    from designer.results import CascadeRecord
    from designer.results.critical import CriticalNode
    from designer.results.values import Basis
    from designer.results.worst import Target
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
        yield line(*holds_for(record.basis))


def _stages(record: CascadeRecord) -> Table:
    rows: list[Sequence[object]] = [
        (0, layer, len(ids), "", "", record.nodes[layer] - len(ids))
        for layer, ids in record.attacked.items()
        if ids
    ]
    rows += [(0, group, len(ids), "", "", "") for group, ids in cuts(record).items()]
    rows += [
        (
            each.stage,
            each.layer,
            "",
            each.unsupported,
            each.disconnected,
            each.functioning,
            *_power(each.served_mw),
        )
        for each in record.stages
    ]
    columns = (">stage", "layer", ">attacked", ">unsupported", ">disconnected", ">functioning")
    return table((*columns, *[">MW served"] * bool(record.basis)), rows)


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
            *(megawatts(each) if each else "" for each in (step.shed_mw, step.lost_mw)),
            megawatts(step.served_mw),
        )
        for step, names in zip(
            record.timeline, tripped_by_step(record.timeline, record.tripped or ()), strict=True
        )
    )
    yield table((">step", ">s", "tripped", ">islands", ">dark", ">shed", ">lost", ">served"), rows)
    yield line("Dark counts routers. Shed, lost and served are in MW.", "dim")


def critical(nodes: Sequence[CriticalNode], basis: Basis | None) -> Lines:
    """Show the parts whose failure does the most harm."""
    figures = [
        (f"{node.loss:.2%}", *_power(node.lost_mw), node.cyber_lost, node.physical_lost) for node in nodes
    ]
    yield parts_table(nodes, (">loss", *[">MW"] * bool(basis), ">cyber lost", ">physical lost"), figures)
    yield line()
    what = "share of the load that is lost" if basis else "mean share of the two layers that fails"
    yield line(f"Loss is the {what} when this one alone {'fails' if basis else 'does'}.", "dim")
    yield from map(line, holds_for(basis))


def _power(value: float | None) -> list[str]:
    return [] if value is None else [megawatts(value)]


def parts_table(
    parts: Sequence[CriticalNode | Target],
    columns: Sequence[str] = (),
    cells: Sequence[Sequence[object]] = (),
) -> Table:
    """List parts, with their labels if those say more than the ids, and with more cells for each."""
    width = 3 if any(part.label not in ("", part.id) for part in parts) else 2
    rows = ((part.layer, part.id, part.label)[:width] for part in parts)
    more = cells or [()] * len(parts)
    return table(
        (*("layer", "id", "label")[:width], *columns), ((*a, *b) for a, b in zip(rows, more, strict=True))
    )
