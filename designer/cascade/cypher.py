"""The engine that finds support and components with queries inside Neo4j."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from designer.model import Layer, Mask, Plan

if TYPE_CHECKING:
    from designer.store.graph import PlanGraph

_GROWTH = 4


class CypherEngine:
    """Sends the functioning set with every query, so a cascade only reads and disturbs no other."""

    def __init__(self, plan: Plan, graph: PlanGraph) -> None:
        self._plan = plan
        self._graph = graph

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Ask which nodes have a link to a functioning supporter."""
        return _mask(self._graph.supported(layer, supporters), len(self._plan.network(layer)))

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Search from seeds until the nodes not yet seen are too few to hold the winner.

        A giant component is usually found by the first seed. When only fragments are left, each query
        takes four times as many seeds as the last. The seeds are shuffled, so a component of s nodes is
        met once a batch holds about one in s of all nodes, and by only a few seeds of that batch. The
        expected work is therefore linear, in a logarithmic number of queries.
        """
        unseen = among.copy()
        seeds = np.random.default_rng(0).permutation(np.flatnonzero(among))
        best: list[int] = []
        best_rank, batch = (0, 0), 1
        while len(seeds) >= max(len(best), 1):
            for component in self._graph.components(layer, among, seeds[:batch]):
                unseen[component] = False
                if component and (rank := (len(component), -min(component))) > best_rank:
                    best, best_rank = component, rank
            seeds = seeds[batch:][unseen[seeds[batch:]]]
            batch *= _GROWTH
        return _mask(best, len(among))

    def reached(self, layer: Layer, among: Mask, sources: Mask) -> Mask:
        """Search from the sources that are not yet reached, in batches that grow likewise."""
        found, batch = np.zeros_like(among), 1
        seeds = np.random.default_rng(0).permutation(np.flatnonzero(among & sources))
        while len(seeds):
            for component in self._graph.components(layer, among, seeds[:batch]):
                found[component] = True
            seeds = seeds[batch:][~found[seeds[batch:]]]
            batch *= _GROWTH
        return found


def _mask(positions: list[int], size: int) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[positions] = True
    return mask
