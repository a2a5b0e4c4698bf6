"""The engine that finds support and components with queries inside Neo4j."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from designer.model import Ints, Layer, Mask, Plan
from designer.model.parts import PAIRS, Parts

if TYPE_CHECKING:
    from designer.store.graph import PlanGraph

_GROWTH = 4


class CypherEngine:
    """Sends the functioning set with every query, so a cascade only reads and disturbs no other."""

    def __init__(self, plan: Plan, graph: PlanGraph) -> None:
        self._plan = plan
        self._graph = graph

    def without(self, cut: Ints) -> CypherEngine:
        """Send the ends of what is cut with every query too."""
        parts = Parts(self._plan)
        ends = {group: parts.ends(group)[parts.within(group, cut)] for group in PAIRS}
        return CypherEngine(self._plan, self._graph.without(ends))

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Ask which nodes have a link to a functioning supporter."""
        return _mask(self._graph.supported(layer, supporters), len(self._plan.network(layer)))

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Search from any node, until those not yet seen are too few to hold the winner."""
        best: list[int] = []
        for components, unseen in self._search(layer, among, among):
            best = max([best, *components], key=lambda each: (len(each), -min(each, default=0)))
            if unseen < len(best):
                break
        return _mask(best, len(among))

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Search from the sources."""
        labels = np.full(len(among), -1)
        for components, _ in self._search(layer, among, among & sources):
            for component in components:
                labels[component] = min(component)
        return labels

    def _search(self, layer: Layer, among: Mask, starts: Mask) -> Iterator[tuple[list[list[int]], int]]:
        """Yield each query's components, with the number of `starts` that are still unseen.

        A giant component is usually found by the first seed. When only fragments are left, each query
        takes four times as many seeds as the last. The seeds are shuffled, so a component of s nodes is
        met once a batch holds about one in s of all nodes, and by only a few seeds of that batch. The
        expected work is therefore linear, in a logarithmic number of queries.
        """
        seeds, batch = np.random.default_rng(0).permutation(np.flatnonzero(starts)), 1
        while len(seeds):
            components = self._graph.components(layer, among, seeds[:batch])
            seen = _mask(list(chain.from_iterable(components)), len(among))
            seeds, batch = seeds[batch:][~seen[seeds[batch:]]], batch * _GROWTH
            yield components, len(seeds)


def _mask(positions: list[int], size: int) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[positions] = True
    return mask
