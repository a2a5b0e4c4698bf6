"""The result of a search for the worst set of parts."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from designer.results.cascade import Cascade
from designer.results.codec import OMITTED, to_json
from designer.topology import Layer
from designer.topology.parts import Group, Part


@dataclass(frozen=True)
class Target:
    """A node, edge or link that an attack removes, with its id and its label."""

    layer: Group
    id: str
    label: str


@dataclass(frozen=True, repr=False)
class WorstAttack:
    """The most harmful set of targets that was found, among the sets of that size in `layer`."""

    cascade: Annotated[Cascade, OMITTED]
    layer: str
    targets: tuple[Target, ...]
    share: float  # What survives, as the model scores it.
    proved: bool  # Whether no such set is worse.
    steps: int  # With the seed, these give the same set again.
    seconds: float
    proof_seconds: float | None  # About how long trying every set takes; None if it is beyond the limit.

    def __repr__(self) -> str:
        return f"<WorstAttack: {self.share:.3f} survives, {'proved' if self.proved else 'not proved'}>"

    @property
    def attacked(self) -> Mapping[Layer, tuple[str, ...]]:
        """The ids of its nodes, by layer."""
        return self.cascade.attacked

    @property
    def cut(self) -> tuple[Part, ...]:
        """Its edges and links."""
        return self.cascade.cut

    def to_dict(self) -> dict[str, Any]:
        """Return the findings and the cascade as JSON values, as `designer attack --json` prints them."""
        return {**to_json(self), **self.cascade.to_dict()}
