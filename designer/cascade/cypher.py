"""The engine that finds support and components with queries inside Neo4j."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from designer.cascade.stages import commonest
from designer.topology import Ints, Layer, Mask, Plan
from designer.topology.parts import EDGES, Group, Parts

if TYPE_CHECKING:
    from designer.store.graph import PlanGraph

_GROWTH = 4


class CypherEngine:
    """Sends the functioning sets with every query, so a cascade only reads and disturbs no other.

    One query serves all the cascades. A question that two of them share, or that comes again, is put once.
    """

    def __init__(self, plan: Plan, graph: PlanGraph, cuts: Sequence[Ints] = ()) -> None:
        self._plan, self._parts, self._graph, self._cuts = plan, Parts(plan), graph, cuts
        self._answers: dict[tuple[str, Layer, bytes], NDArray[Any]] = {}

    def without(self, cuts: Sequence[Ints]) -> CypherEngine:
        """Send the ends of what is cut with every query too."""
        return CypherEngine(self._plan, self._graph, cuts)

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Ask which nodes have a link to a functioning supporter."""

        def ask(rows: list[int]) -> Mask:
            masks = np.zeros((len(rows), len(self._plan.network(layer))), dtype=bool)
            found = self._graph.supported(layer, supporters[rows], self._ends("links", rows))
            for mask, positions in zip(masks, found, strict=True):
                mask[positions] = True
            return masks

        return self._once("supported", layer, supporters, ask)

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Search from any node, until those not yet seen are too few to hold the winner."""
        labels = self._once("largest", layer, among, lambda rows: self._search(layer, among, rows, None))
        winners = commonest(labels)
        for key, winner in zip(self._keys("largest", layer, winners), winners, strict=True):
            self._answers[key] = np.where(winner, winner.argmax(), -1)  # It is its own largest component.
        return winners

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Search from the sources."""
        labels = self._once("islands", layer, among, lambda rows: self._search(layer, among, rows, sources))
        self._answers.update(zip(self._keys("islands", layer, labels >= 0), labels, strict=True))
        return labels

    def _once(
        self, kind: str, layer: Layer, masks: Mask, ask: Callable[[list[int]], NDArray[Any]]
    ) -> NDArray[Any]:
        keys = self._keys(kind, layer, masks)
        if new := {key: row for row, key in enumerate(keys) if key not in self._answers}:
            self._answers.update(zip(new, ask(list(new.values())), strict=True))
        return np.array([self._answers[key] for key in keys])

    def _keys(self, kind: str, layer: Layer, masks: Mask) -> list[tuple[str, Layer, bytes]]:
        rows = zip(np.packbits(masks, axis=1), self._cuts, strict=True)
        return [(kind, layer, mask.tobytes() + cut.tobytes()) for mask, cut in rows]

    def _ends(self, group: Group, rows: list[int]) -> list[Ints]:
        ends = self._parts.ends(group)
        return [ends[self._parts.within(group, self._cuts[row])] for row in rows]

    def _search(self, layer: Layer, among: Mask, rows: list[int], sources: Mask | None) -> Ints:
        """Label components by their earliest nodes: those with `sources`, or else enough to hold the largest.

        A giant component is usually found by the first seed. When only fragments are left, each query
        takes four times as many seeds as the last. The seeds are shuffled, so a component of s nodes is
        met once a batch holds about one in s of all nodes, and by only a few seeds of that batch. The
        expected work is therefore linear, in a logarithmic number of queries.
        """
        among, cuts = among[rows], self._ends(EDGES[layer], rows)
        order = np.random.default_rng(0).permutation(among.shape[1])
        unseen = among & (True if sources is None else sources)
        labels, needed, batch = np.full(among.shape, -1), np.ones(len(rows)), 1
        while len(searching := np.flatnonzero(unseen.sum(axis=1) >= needed)):
            seeds = [order[unseen[row, order]][:batch] for row in searching]
            found = self._graph.components(layer, among[searching], [cuts[row] for row in searching], seeds)
            for row, starts, components in zip(searching, seeds, found, strict=True):
                unseen[row, starts] = False
                for component in map(np.array, components):
                    labels[row, component], unseen[row, component] = component.min(), False
                    needed[row] = max(needed[row], len(component)) if sources is None else 1
            batch *= _GROWTH
        return labels
