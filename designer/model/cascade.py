"""The record of one cascade."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from designer.model.plan import LAYERS, Layer, Plan

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Stage:
    """What failed in one stage, as ids in the network's order, and how many of the layer's nodes are left."""

    number: int
    layer: Layer
    unsupported: tuple[str, ...]
    disconnected: tuple[str, ...]
    functioning: int


@dataclass(frozen=True)
class Cascade:
    """An attack on a plan and all that followed. Two are equal when the same nodes fail at every stage.

    Attributes:
        plan: The plan that was attacked.
        attacked: The ids that failed in stage 0, by layer.
        stages: The stages from 1 on; nothing fails in the last.
        survivors: The ids that function at the end, by layer.
    """

    plan: Plan
    attacked: Mapping[Layer, tuple[str, ...]]
    stages: tuple[Stage, ...]
    survivors: Mapping[Layer, tuple[str, ...]]

    @property
    def table(self) -> pd.DataFrame:
        """One row a stage: `stage, layer, unsupported, disconnected, functioning`."""
        return stage_table(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """Give the record as JSON values, as `designer cascade --json` prints it."""
        return {
            "plan": self.plan.name,
            "nodes": {layer: len(self.plan.network(layer)) for layer in LAYERS},
            "attacked": {layer: list(self.attacked[layer]) for layer in LAYERS},
            "stages": [_stage_entry(stage) for stage in self.stages],
            "survivors": {layer: list(self.survivors[layer]) for layer in LAYERS},
        }


def stage_table(record: dict[str, Any]) -> pd.DataFrame:
    """Give the counts of each stage, from the result of `Cascade.to_dict`."""
    import pandas as pd

    return pd.DataFrame(
        record["stages"], columns=["stage", "layer", "unsupported", "disconnected", "functioning"]
    )


def _stage_entry(stage: Stage) -> dict[str, Any]:
    return {
        "stage": stage.number,
        "layer": stage.layer,
        "unsupported": len(stage.unsupported),
        "disconnected": len(stage.disconnected),
        "functioning": stage.functioning,
        "unsupported_ids": list(stage.unsupported),
        "disconnected_ids": list(stage.disconnected),
    }
