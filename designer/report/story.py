"""A cascade's record retold: what fails in which order, and a sentence for each stage."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from designer.errors import counted
from designer.report.text import megawatts, percent

if TYPE_CHECKING:
    import pandas as pd

    from designer.model import Layer
    from designer.results.cascade import Cascade, CascadeRecord, StageRecord
    from designer.results.values import Basis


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
    """List the nodes that fail: `stage, layer, cause, id, label`, and under `supply` its `load_mw`."""
    import pandas as pd

    rows = [
        (stage, layer, cause, node, network.labels[at], network.quantities.load[at] * (layer == "physical"))
        for stage, layer, cause, ids in failures(cascade.record)
        for network in [cascade.plan.network(layer)]
        for node, at in zip(ids, map(network.position, ids), strict=True)
    ]
    table = pd.DataFrame(rows, columns=["stage", "layer", "cause", "id", "label", "load_mw"])
    return table if cascade.basis else table.drop(columns="load_mw")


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
        *(_caption(stage, record.basis) for stage in record.stages[:-1]),
        f"Nothing more fails. {survival(record)} {service(record)}".strip(),
    ]


def survival(record: CascadeRecord) -> str:
    """Say how many nodes are left in the end."""
    sizes = record.nodes
    left = (f"{len(ids):,} of {sizes[layer]:,} {layer}" for layer, ids in record.survivors.items())
    return f"{' and '.join(left)} nodes survive."


def service(record: CascadeRecord) -> str:
    """Say how much load is served in the end; nothing, if the model counts none."""
    if not record.basis:
        return ""
    amounts = " of ".join(map(megawatts, (record.served_mw or 0, record.basis.load_mw)))
    return f"{amounts} MW are served, or {percent(record.served or 0)} of the load."


def _caption(stage: StageRecord, basis: Basis | None) -> str:
    anchor = "the largest component"
    if basis and (stage.layer == "physical" or basis.centres):
        anchor = "all generation" if stage.layer == "physical" else "every control centre"
    causes = {
        "for lack of support": stage.unsupported,
        f"cut off from {anchor}": stage.disconnected,
    }
    losses = [f"{counted(count, 'node')} {words}" for words, count in causes.items() if count]
    served = "" if stage.served_mw is None else f" {megawatts(stage.served_mw)} MW are served."
    return f"The {stage.layer} layer loses {', and '.join(losses) or 'no node'}.{served}"
