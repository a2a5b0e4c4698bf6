"""A cascade's record retold: what fails in which order, and a sentence for each stage."""

from collections.abc import Iterator
from typing import NamedTuple

from designer.errors import counted
from designer.report.text import Document


class Failure(NamedTuple):
    """The nodes of one layer that fail in one stage, for one cause."""

    stage: int
    layer: str
    cause: str
    ids: list[str]


def failures(record: Document) -> Iterator[Failure]:
    """List what fails, in order, from the result of `Cascade.to_dict`."""
    for layer, ids in record["attacked"].items():
        yield Failure(0, layer, "attacked", ids)
    for stage in record["stages"]:
        for cause in ("unsupported", "disconnected"):
            yield Failure(stage["stage"], stage["layer"], cause, stage[f"{cause}_ids"])


def captions(record: Document) -> list[str]:
    """Tell each stage, from 0, in a sentence."""
    hit = [counted(len(ids), f"{layer} node") for layer, ids in record["attacked"].items() if ids]
    return [
        f"The attack takes out {' and '.join(hit) or 'no node'}.",
        *map(_caption, record["stages"][:-1]),
        f"Nothing more fails. {survival(record)}",
    ]


def survival(record: Document) -> str:
    """Say how many nodes are left in the end."""
    sizes = record["nodes"]
    left = (f"{len(ids):,} of {sizes[layer]:,} {layer}" for layer, ids in record["survivors"].items())
    return f"{' and '.join(left)} nodes survive."


def _caption(stage: Document) -> str:
    causes = {"unsupported": "for lack of support", "disconnected": "cut off from the largest component"}
    losses = [f"{counted(stage[cause], 'node')} {words}" for cause, words in causes.items() if stage[cause]]
    return f"The {stage['layer']} layer loses {', and '.join(losses) or 'no node'}."
