"""The two questions that the Cypher engine puts to a stored plan, each for many cascades. Both only read.

A mask has a row for each cascade. So have the `cuts`, which are the ends of the edges or links that it lacks.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from designer.store.connection import Connection
from designer.topology import Direction, Ints, Layer, Mask


@dataclass(frozen=True)
class PlanGraph:
    """The keys under which a plan and its two networks lie in the database."""

    connection: Connection
    plan_key: str
    network_keys: Mapping[Layer, str]

    def supported(self, layer: Layer, supporters: Mask, cuts: Sequence[Ints]) -> list[list[int]]:
        """List the positions in `layer` that get support from one of the other layer's `supporters`."""
        own_first = slice(None, None, 1 if layer == "cyber" else -1)
        rows = self.connection.read(
            "cascade/supported",
            plan=self.plan_key,
            layer=layer,
            directions=[Direction.BOTH.text, Direction.towards(layer).text],
            functioning=supporters.tolist(),
            cuts=[_by_start(cut[:, own_first]) for cut in cuts],
        )
        return [row["positions"] for row in rows]

    def components(
        self, layer: Layer, among: Mask, cuts: Sequence[Ints], seeds: Sequence[Ints]
    ) -> list[list[list[int]]]:
        """List, for each seed, the positions that it reaches without leaving the nodes in `among`."""
        rows = self.connection.read(
            "cascade/components",
            network=self.network_keys[layer],
            among=among.tolist(),
            cuts=list(map(_by_start, cuts)),
            seeds=[each.tolist() for each in seeds],
        )
        found: list[list[list[int]]] = [[] for _ in seeds]
        for row in rows:
            found[row["cascade"]] = row["components"]
        return found


def _by_start(pairs: Ints) -> dict[str, list[int]] | None:
    ends: dict[str, list[int]] = {}
    for start, end in pairs.tolist():
        ends.setdefault(str(start), []).append(end)
    return ends or None
