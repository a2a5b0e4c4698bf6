"""One cascade: with its plan, and as a record that can be stored without the plan."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from designer.results.codec import OMITTED, OTHERS, to_json
from designer.results.provenance import Provenance, RecordedModel
from designer.results.risk import Period
from designer.results.timeline import Step, Trip
from designer.results.values import Basis, ByLayer
from designer.topology import LAYERS, Floats, Layer, Plan
from designer.topology.parts import JOINT, Part
from designer.topology.quantities import tidy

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
    served_mw: float | None = None  # After a physical stage, under a model that counts load.


@dataclass(frozen=True)
class Cascade:
    """An attack on a plan and all that followed. Two are equal when the same nodes fail at every stage.

    Attributes:
        plan: The plan that was attacked.
        attacked: The ids that failed in stage 0, by layer.
        stages: The stages from 1 on; nothing fails in the last. A power flow has a `timeline` instead.
        survivors: The ids that function at the end, by layer.
        cut: The edges and links that failed in stage 0.
        basis: All load and the control centres, under a model that has them.
        timeline: The steps of a power flow.
        tripped: The branches that trip in the timeline, in order.
        loadings: A row for the base state and for each step, with the highest share of a rating on each
            physical edge; NaN where no branch is closed.
        model: The name of the model of failure.
        periods: Under an event, its periods. The other fields are then those of the first that serves least.
    """

    plan: Plan
    attacked: Mapping[Layer, tuple[str, ...]]
    stages: tuple[Stage, ...]
    survivors: Mapping[Layer, tuple[str, ...]]
    cut: tuple[Part, ...] = ()
    basis: Basis | None = None
    timeline: tuple[Step, ...] = ()
    tripped: tuple[Trip, ...] | None = None
    loadings: Floats | None = field(default=None, compare=False, repr=False)
    model: str = field(default="giant", compare=False)
    periods: tuple[Period, ...] | None = None

    @property
    def unserved_mwh(self) -> float | None:
        """The energy that an event leaves unserved; None under any other threat."""
        return None if self.periods is None else tidy(sum(period.unserved_mwh for period in self.periods))

    @property
    def outcome(self) -> list[float]:
        """The amounts that a model scores: each layer's number of survivors, and any MW served."""
        served = [each.served_mw for each in self.timeline or self.stages if each.served_mw is not None]
        return [*(len(self.survivors[layer]) for layer in LAYERS), *served[-1:]]

    @property
    def served_mw(self) -> float | None:
        """The load that is served at the end; None under a model that counts none."""
        return tidy(self.outcome[-1]) if self.basis else None

    @property
    def served(self) -> float | None:
        """The share of all load that is served at the end; None under a model that counts none."""
        return tidy(self.outcome[-1]) / self.basis.load_mw if self.basis else None

    @property
    def table(self) -> pd.DataFrame:
        """One row a stage: `stage, layer, unsupported, disconnected, functioning`, and any `served_mw`.

        Under a power flow it is one row a step, and under an event one row a period.
        """
        return self.record.table

    def to_dict(self) -> dict[str, Any]:
        """Return the record as JSON values, as `designer cascade --json` prints it."""
        return dict(to_json(self.record))

    @property
    def record(self) -> CascadeRecord:
        """The cascade as it is printed and stored, without the plan."""
        return CascadeRecord(
            plan=self.plan.name,
            nodes=ByLayer(len(self.plan.cyber), len(self.plan.physical)),
            attacked=ByLayer.of(self.attacked.__getitem__),
            stages=tuple(map(StageRecord.of, self.stages)),
            survivors=ByLayer.of(self.survivors.__getitem__),
            cut=self.cut,
            served=self.served,
            served_mw=self.served_mw,
            basis=self.basis,
            timeline=self.timeline,
            tripped=self.tripped,
            model=self.model,
            periods=self.periods,
            unserved_mwh=self.unserved_mwh,
        )


@dataclass(frozen=True)
class StageRecord:
    """A stage as it is printed and stored: the counts, and then the ids."""

    stage: int
    layer: Layer
    unsupported: int
    disconnected: int
    functioning: int
    unsupported_ids: tuple[str, ...]
    disconnected_ids: tuple[str, ...]
    served_mw: float | None = None

    @classmethod
    def of(cls, stage: Stage) -> StageRecord:
        """Return the record of a stage."""
        ids = stage.unsupported, stage.disconnected
        counts = len(stage.unsupported), len(stage.disconnected), stage.functioning
        return cls(stage.number, stage.layer, *counts, *ids, stage.served_mw and tidy(stage.served_mw))


class Failure(NamedTuple):
    """The nodes of one layer that fail in one stage, for one cause."""

    stage: int
    layer: Layer
    cause: str
    ids: tuple[str, ...]


@dataclass(frozen=True)
class CascadeOptions(RecordedModel):
    """The arguments of `run_cascade` that a stored cascade records."""

    attack: str
    p: float | None
    seed: int
    engine: str
    model: str = "giant"
    scenario: str | None = None
    model_options: Annotated[Mapping[str, Any], OTHERS] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class CascadeRecord:
    """A cascade with only the name and the sizes of its plan. One that is stored has a provenance."""

    plan: str
    nodes: ByLayer[int]
    attacked: ByLayer[tuple[str, ...]]
    stages: tuple[StageRecord, ...]
    survivors: ByLayer[tuple[str, ...]]
    cut: tuple[Part, ...] = ()
    served: float | None = None
    served_mw: float | None = None
    basis: Basis | None = None
    timeline: tuple[Step, ...] = ()
    tripped: tuple[Trip, ...] | None = None
    provenance: Provenance[CascadeOptions] | None = None
    model: Annotated[str, OMITTED] = "giant"  # In JSON, the provenance has it.
    periods: tuple[Period, ...] | None = None
    unserved_mwh: float | None = None

    @property
    def table(self) -> pd.DataFrame:
        """The counts of each stage or step; or the periods of an event."""
        import pandas as pd

        if self.periods is not None:
            table = pd.DataFrame(map(vars, self.periods), columns=list(Period.__dataclass_fields__))
            return table.assign(**{ids: table[ids].map("; ".join) for ids in ("repaired", "drained")})
        if self.timeline:
            return self._timeline_table(with_ids=False)
        columns = ["stage", "layer", "unsupported", "disconnected", "functioning"]
        if self.basis:
            columns.append("served_mw")
        return pd.DataFrame(map(vars, self.stages), columns=columns)

    @property
    def table_with_ids(self) -> pd.DataFrame:
        """The `table` with the ids of the nodes. The first stage of each layer lists the attacked nodes."""
        if self.periods is not None:
            return self.table
        if self.timeline:
            return self._timeline_table(with_ids=True)
        return self.table.assign(
            attacked_ids=["; ".join(self.attacked[s.layer] if s.stage <= 2 else ()) for s in self.stages],
            unsupported_ids=["; ".join(stage.unsupported_ids) for stage in self.stages],
            disconnected_ids=["; ".join(stage.disconnected_ids) for stage in self.stages],
        )

    @property
    def tripped_by_step(self) -> list[list[str]]:
        """For each step of the timeline, the names `A--B` of the branches whose trip begins it."""
        names: list[list[str]] = [[] for _ in self.timeline]
        for trip in self.tripped or ():
            names[trip.step - 1].append(f"{trip.from_bus}{JOINT}{trip.to_bus}")
        return names

    def _timeline_table(self, with_ids: bool) -> pd.DataFrame:
        """Return a row for each step. `tripped`, `dark` and `blacked_out` are counts; ids may follow."""
        import pandas as pd

        table = pd.DataFrame(map(vars, self.timeline))
        table.insert(2, "tripped", pd.Series(self.tripped_by_step))
        lists = table[["tripped", "dark", "blacked_out"]]
        table[lists.columns] = lists.map(len)
        return table.join(lists.map("; ".join).add_suffix("_ids")) if with_ids else table


def failures(record: CascadeRecord) -> Iterator[Failure]:
    """Yield the nodes that fail, grouped by stage, layer and cause, in the order of the stages."""
    for layer, ids in record.attacked.items():
        yield Failure(0, layer, "attacked", ids)
    for stage in record.stages:
        yield Failure(stage.stage, stage.layer, "unsupported", stage.unsupported_ids)
        yield Failure(stage.stage, stage.layer, "disconnected", stage.disconnected_ids)
    for step in record.timeline:
        yield Failure(step.step, "physical", "disconnected", step.blacked_out)
        yield Failure(step.step, "cyber", "unsupported", step.dark)
