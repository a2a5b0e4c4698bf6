"""The engine that finds support and components with queries inside Neo4j."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from designer.cascade.stages import most_common_label
from designer.topology import Ints, Layer, Mask, Plan
from designer.topology.parts import EDGES, Group, Parts

if TYPE_CHECKING:
    from designer.store.plans import PlanGraph

_Query = Callable[[list[int]], NDArray[Any]]
_SEED_GROWTH = 4  # Each query of a search starts from this many times more nodes than the last.


class CypherEngine:
    """An `Engine` that sends the functioning nodes with every query, so it only reads the database.

    One query serves all the cascades. Answers are cached, so equal states are queried only once.
    """

    def __init__(self, plan: Plan, graph: "PlanGraph", cuts: Sequence[Ints] = ()) -> None:
        self._plan, self._parts, self._graph, self._cuts = plan, Parts(plan), graph, cuts
        self._cache: dict[tuple[str, Layer, bytes], NDArray[Any]] = {}

    def without(self, cuts: Sequence[Ints]) -> "CypherEngine":
        """Return an engine for len(cuts) cascades. Each lacks the edges and links with those part numbers."""
        return CypherEngine(self._plan, self._graph, cuts)

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Return a mask of the nodes of `layer` that have an intact link from one of the `supporters`."""

        def query(rows: list[int]) -> Mask:
            masks = np.zeros((len(rows), len(self._plan.network(layer))), dtype=bool)
            found = self._graph.supported(layer, supporters[rows], self._cut_ends("links", rows))
            for mask, positions in zip(masks, found, strict=True):
                mask[positions] = True
            return masks

        return self._cached("supported", layer, supporters, query)

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Return a mask of the largest component within `among`. The earliest node breaks a tie."""
        labels = self._cached("largest", layer, among, lambda rows: self._search(layer, among, rows, None))
        largest = most_common_label(labels)
        for key, mask in zip(self._cache_keys("largest", layer, largest), largest, strict=True):
            self._cache[key] = np.where(mask, mask.argmax(), -1)  # It is its own largest component.
        return largest

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Return a label for each node's component within `among`, or -1 if that holds none of `sources`."""
        labels = self._cached("islands", layer, among, lambda rows: self._search(layer, among, rows, sources))
        self._cache.update(zip(self._cache_keys("islands", layer, labels >= 0), labels, strict=True))
        return labels

    def _cached(self, kind: str, layer: Layer, masks: Mask, query: _Query) -> NDArray[Any]:
        """Return an answer for each row of `masks`. `query` gets the numbers of the rows not yet cached."""
        keys = self._cache_keys(kind, layer, masks)
        if new := {key: row for row, key in enumerate(keys) if key not in self._cache}:
            self._cache.update(zip(new, query(list(new.values())), strict=True))
        return np.array([self._cache[key] for key in keys])

    def _cache_keys(self, kind: str, layer: Layer, masks: Mask) -> list[tuple[str, Layer, bytes]]:
        rows = zip(np.packbits(masks, axis=1), self._cuts, strict=True)
        return [(kind, layer, mask.tobytes() + cut.tobytes()) for mask, cut in rows]

    def _cut_ends(self, group: Group, rows: list[int]) -> list[Ints]:
        ends = self._parts.ends(group)
        return [ends[self._parts.within(group, self._cuts[row])] for row in rows]

    def _search(self, layer: Layer, among: Mask, rows: list[int], sources: Mask | None) -> Ints:
        """Return each node's component as its earliest node, or -1, for the cascades in `rows`.

        With `sources`, the search starts from those. Without, it stops when too few nodes are left to form
        the largest component. The first seed usually finds a giant component; if not, each query takes more
        seeds. They are shuffled, so a component of s nodes is found once a query has about one in s of all
        nodes, and by only a few seeds. The expected work is thus linear, in a logarithmic number of queries.
        """
        among, cuts = among[rows], self._cut_ends(EDGES[layer], rows)
        order = np.random.default_rng(0).permutation(among.shape[1])
        unseen = among.copy() if sources is None else among & sources
        labels = np.full(among.shape, -1)
        min_size, batch = np.ones(len(rows)), 1
        while len(searching := np.flatnonzero(unseen.sum(axis=1) >= min_size)):
            seeds = [order[unseen[row, order]][:batch] for row in searching]
            found = self._graph.components(layer, among[searching], [cuts[row] for row in searching], seeds)
            for row, starts, components in zip(searching, seeds, found, strict=True):
                unseen[row, starts] = False
                for component in map(np.array, components):
                    labels[row, component], unseen[row, component] = component.min(), False
                    if sources is None:
                        min_size[row] = max(min_size[row], len(component))
            batch *= _SEED_GROWTH
        return labels
