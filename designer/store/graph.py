"""The two questions that the Cypher engine puts to a stored plan. Both only read."""

from collections.abc import Mapping
from dataclasses import dataclass

from designer.model import Direction, Ints, Layer, Mask
from designer.store.connection import Connection


@dataclass(frozen=True)
class PlanGraph:
    """The keys under which a plan and its two networks lie in the database."""

    connection: Connection
    plan_key: str
    network_keys: Mapping[Layer, str]

    def supported(self, layer: Layer, supporters: Mask) -> list[int]:
        """List the positions in `layer` that get support from one of the other layer's `supporters`."""
        rows = self.connection.read(
            "cascade/supported",
            plan=self.plan_key,
            layer=layer,
            directions=[Direction.BOTH.text, Direction.towards(layer).text],
            functioning=supporters.tolist(),
        )
        return list(rows[0]["positions"])

    def components(self, layer: Layer, among: Mask, seeds: Ints) -> list[list[int]]:
        """List, for each seed, the positions that it reaches without leaving the nodes in `among`."""
        rows = self.connection.read(
            "cascade/components", network=self.network_keys[layer], seeds=seeds.tolist(), among=among.tolist()
        )
        return list(rows[0]["components"])
