"""A cascade's record retold: what fails in which order, and a sentence for each stage."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from designer.errors import counted

if TYPE_CHECKING:
    import pandas as pd

    from designer.model import Layer
    from designer.results.cascade import Cascade, CascadeRecord, StageRecord


class Failure(NamedTuple):
    """The nodes of one layer that fail in one stage, for one cause."""

    stage: int
    layer: Layer
    cause: str
    ids: tuple[str, ...]


def failures(record: CascadeRecord) -> Iterator[Failure]:
    """List what fails, in order."""
    for layer, ids in record.attacked.items():
        yield Failure(0, layer, "attacked", ids)
    for stage in record.stages:
        yield Failure(stage.stage, stage.layer, "unsupported", stage.unsupported_ids)
        yield Failure(stage.stage, stage.layer, "disconnected", stage.disconnected_ids)


def failed_nodes(cascade: Cascade) -> pd.DataFrame:
    """Give a row for each node that fails: `stage, layer, cause, id, label`."""
    import pandas as pd

    rows = [
        (stage, layer, cause, node, network.labels[network.position(node)])
        for stage, layer, cause, ids in failures(cascade.record)
        for network in [cascade.plan.network(layer)]
        for node in ids
    ]
    return pd.DataFrame(rows, columns=["stage", "layer", "cause", "id", "label"])


def cuts(record: CascadeRecord) -> dict[str, tuple[str, ...]]:
    """Give the ids of the edges and links that the attack takes, for each group that has any."""
    return {
        group: tuple(part.id for part in parts) for group, parts in groupby(record.cut, lambda p: p.layer)
    }


def captions(record: CascadeRecord) -> list[str]:
    """Tell each stage, from 0, in a sentence."""
    from designer.model.parts import noun

    hit = [
        counted(len(ids), noun(group))
        for group, ids in [*record.attacked.items(), *cuts(record).items()]
        if ids
    ]
    return [
        f"The attack takes out {' and '.join(hit) or 'nothing'}.",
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
