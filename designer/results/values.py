"""The small values of which results are made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from designer.topology import LAYERS, Direction, Floats, Layer, Plan, geography
from designer.topology.quantities import tidy

Interval = tuple[float, float]
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Estimate:
    """A mean over trials, and its 95% interval. A single trial gives no interval."""

    value: float
    interval: Interval | None

    @property
    def is_point(self) -> bool:
        """Whether the interval has no width: the value is exact, or all trials gave the same."""
        return self.interval is not None and self.interval[1] - self.interval[0] < 1e-12


@dataclass(frozen=True)
class ByLayer(Generic[_Value]):
    """One value for each layer."""

    cyber: _Value
    physical: _Value

    @staticmethod
    def of(value_for: Callable[[Layer], _Value]) -> "ByLayer[_Value]":
        """Return the values of `value_for(layer)` for both layers."""
        return ByLayer(*map(value_for, LAYERS))

    def __getitem__(self, layer: Layer) -> _Value:
        return {"cyber": self.cyber, "physical": self.physical}[layer]

    def items(self) -> list[tuple[Layer, _Value]]:
        """Return each layer with its value."""
        return [(layer, self[layer]) for layer in LAYERS]


@dataclass(frozen=True)
class Costs:
    """What a plan takes to build. A one-way link counts half, in `links` and in `kilometres`.

    The fields from `whole_links` on count each link whole, and perhaps the feeders apart.
    Version 0.2 stored none of them.
    """

    links: float
    kilometres: float | None  # Of the links whose ends have coordinates; None if there is no such link.
    links_without_length: int
    most_links: ByLayer[int]  # On one node.
    autonomous: ByLayer[int]
    whole_links: int | None = None
    whole_kilometres: float | None = None
    ports: ByLayer[int] | None = None  # The most on one node.
    feeders: int | None = None
    feeder_kilometres: float | None = None

    @classmethod
    def of(cls, plan: Plan, beside: Sequence[Plan] = ()) -> "Costs":
        """Return a plan's totals of links, cable, ports and autonomous nodes.

        Feeders are counted apart if this plan, or one that is shown `beside` it, was laid with `feeders`.
        """
        is_apart = any("feeders" in each.parameters for each in (plan, *beside))
        lengths = geography.link_kilometres(plan)
        is_feeder = (plan.directions == Direction.PHYSICAL_SUPPORTS_CYBER) & is_apart
        return cls(
            links=plan.cost,
            kilometres=_known_sum(lengths * np.where(plan.directions == Direction.BOTH, 1, 0.5)),
            links_without_length=int(np.isnan(lengths).sum()),
            most_links=ByLayer.of(lambda layer: int(plan.inter_degrees(layer).max())),
            autonomous=ByLayer.of(lambda layer: len(plan.autonomous[layer])),
            whole_links=int((~is_feeder).sum()),
            whole_kilometres=_known_sum(lengths * ~is_feeder),
            ports=ByLayer.of(lambda layer: int(plan.used_ports(layer).max())),
            feeders=int(is_feeder.sum()),
            feeder_kilometres=_known_sum(lengths * is_feeder),
        )

    @property
    def whole(self) -> "Costs":
        """A copy whose `links`, `kilometres` and `most_links` are as people count them, without feeders."""
        if self.whole_links is None or self.ports is None:
            return self
        return replace(self, links=self.whole_links, kilometres=self.whole_kilometres, most_links=self.ports)


def _known_sum(lengths: Floats) -> float | None:
    return None if np.isnan(lengths).all() else float(np.nansum(lengths))


@dataclass(frozen=True)
class Basis:
    """The load and the control for which a result in shares of load holds.

    Attributes:
        load_mw: The total load in MW.
        centres: The control centres, which may be none.
        control: Where the operator can act, if there is a power flow: `plan`, `none` or `ideal`.
        changes: How the power flow's base state differs from the network's own data, in sentences.
        load_factor: The factor by which all loads were scaled. `load_mw` is after that.
    """

    load_mw: float
    centres: tuple[str, ...]
    control: str | None = None
    changes: tuple[str, ...] = ()
    load_factor: float = 1.0

    def megawatts(self, share: float) -> float:
        """Return a share of the total load in MW."""
        return tidy(share * self.load_mw)


@dataclass(frozen=True)
class Unattacked:
    """The nodes that a plan has `lost` with no attack. The `unlinked` among them have no supporter at all."""

    lost: ByLayer[int]
    unlinked: ByLayer[int]
    unserved_mw: float = 0.0

    @classmethod
    def of(cls, plan: Plan, outcome: Sequence[float], basis: Basis | None) -> "Unattacked | None":
        """Return the losses, or None if there are none. `outcome` is survivors by layer, then any MW."""
        lost = [len(plan.network(layer)) - int(left) for layer, left in zip(LAYERS, outcome, strict=False)]
        unserved = tidy(basis.load_mw - tidy(outcome[-1])) if basis else 0.0
        if not (any(lost) or unserved):
            return None
        return cls(ByLayer(*lost), ByLayer.of(lambda layer: len(plan.unsupported(layer))), unserved)


@dataclass(frozen=True)
class Shares:
    """The share of each layer that survives an attack which spares a share `p` of its targets."""

    p: float
    cyber: float
    physical: float

    def of(self, layer: Layer) -> float:
        """Return one layer's share."""
        return self.cyber if layer == "cyber" else self.physical
