"""A cascade's record retold: what fails in which order, and a sentence for each stage."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from designer.errors import counted

if TYPE_CHECKING:
    from designer.results.cascade import CascadeRecord, StageRecord


class Failure(NamedTuple):
    """The nodes of one layer that fail in one stage, for one cause."""

    stage: int
    layer: str
    cause: str
    ids: tuple[str, ...]


def failures(record: CascadeRecord) -> Iterator[Failure]:
    """List what fails, in order."""
    for layer, ids in record.attacked.items():
        yield Failure(0, layer, "attacked", ids)
    for stage in record.stages:
        yield Failure(stage.stage, stage.layer, "unsupported", stage.unsupported_ids)
        yield Failure(stage.stage, stage.layer, "disconnected", stage.disconnected_ids)


def captions(record: CascadeRecord) -> list[str]:
    """Tell each stage, from 0, in a sentence."""
    hit = [counted(len(ids), f"{layer} node") for layer, ids in record.attacked.items() if ids]
    return [
        f"The attack takes out {' and '.join(hit) or 'no node'}.",
        *map(_caption, record.stages[:-1]),
        f"Nothing more fails. {survival(record)}",
    ]


def survival(record: CascadeRecord) -> str:
    """Say how many nodes are left in the end."""
    sizes = record.nodes
    left = (f"{len(ids):,} of {sizes[layer]:,} {layer}" for layer, ids in record.survivors.items())
    return f"{' and '.join(left)} nodes survive."


def _caption(stage: StageRecord) -> str:
    causes = {
        "for lack of support": stage.unsupported,
        "cut off from the largest component": stage.disconnected,
    }
    losses = [f"{counted(count, 'node')} {words}" for words, count in causes.items() if count]
    return f"The {stage.layer} layer loses {', and '.join(losses) or 'no node'}."
