"""The two read queries that the Cypher engine runs on a stored plan, each for many cascades at once.

A mask has the shape (cascades, nodes). `cuts` has the ends of each cascade's failed edges or links.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from designer.store.connection import Connection
from designer.topology import Direction, Ints, Layer, Mask


@dataclass(frozen=True)
class PlanGraph:
    """The keys under which a plan and its two networks are stored."""

    connection: Connection
    plan_key: str
    network_keys: Mapping[Layer, str]

    def supported(self, layer: Layer, supporters: Mask, cuts: Sequence[Ints]) -> list[list[int]]:
        """Return, for each cascade, the positions in `layer` that get support from the `supporters`."""
        if layer == "physical":  # The query wants the end in `layer` first.
            cuts = [cut[:, ::-1] for cut in cuts]
        rows = self.connection.read(
            "cascade/supported",
            plan=self.plan_key,
            layer=layer,
            directions=[Direction.BOTH.text, Direction.towards(layer).text],
            functioning=supporters.tolist(),
            cuts=list(map(_ends_by_start, cuts)),
        )
        return [row["positions"] for row in rows]

    def components(
        self, layer: Layer, among: Mask, cuts: Sequence[Ints], seeds: Sequence[Ints]
    ) -> list[list[list[int]]]:
        """Return, for each cascade and seed, the positions in the seed's component within `among`."""
        rows = self.connection.read(
            "cascade/components",
            network=self.network_keys[layer],
            among=among.tolist(),
            cuts=list(map(_ends_by_start, cuts)),
            seeds=[each.tolist() for each in seeds],
        )
        found = {row["cascade"]: row["components"] for row in rows}
        return [found.get(cascade, []) for cascade in range(len(seeds))]


def _ends_by_start(pairs: Ints) -> dict[str, list[int]] | None:
    ends: dict[str, list[int]] = {}
    for start, end in pairs.tolist():
        ends.setdefault(str(start), []).append(end)
    return ends or None
