"""One cascade stage by stage, and the nodes whose cascades are the worst."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.report.story import failures, survival
from designer.report.terminal.layout import Lines, line, table

if TYPE_CHECKING:
    from designer.results import CascadeRecord
    from designer.results.critical import CriticalNode


def cascade(record: CascadeRecord, with_ids: bool = False) -> Lines:
    """Show how many nodes failed in each stage and why, and on request which."""
    sizes, attacked = record.nodes, record.attacked
    rows: list[Sequence[object]] = [
        (0, layer, len(ids), "", "", sizes[layer] - len(ids)) for layer, ids in attacked.items() if ids
    ]
    rows += [
        (stage.stage, stage.layer, "", stage.unsupported, stage.disconnected, stage.functioning)
        for stage in record.stages
    ]
    yield table((">stage", "layer", ">attacked", ">unsupported", ">disconnected", ">functioning"), rows)
    yield line()
    if with_ids:
        for number, layer, cause, ids in failures(record):
            if ids:
                yield line(f"Stage {number}, {layer}, {cause}: {', '.join(ids)}")
    yield line(survival(record))


def critical(nodes: Sequence[CriticalNode]) -> Lines:
    """Show the nodes whose failure does the most harm."""
    names = ("layer", "id", "label") if any(node.label for node in nodes) else ("layer", "id")
    rows = ((*node[: len(names)], f"{node.loss:.2%}", node.cyber_lost, node.physical_lost) for node in nodes)
    yield table((*names, ">loss", ">cyber lost", ">physical lost"), rows)
    yield line()
    yield line("Loss is the mean share of the two layers that fails when this one node does.", "dim")
