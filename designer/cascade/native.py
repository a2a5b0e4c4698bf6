"""The engine that runs in memory, one stage at a time. `sweep.py` is a faster way for whole curves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from designer.cascade.stages import most_common_label
from designer.runtime.compiled import compiled
from designer.topology import Ints, Layer, Mask, Plan
from designer.topology.parts import Parts
from designer.topology.plan_arrays import Csr, adjacency


class NativeEngine:
    """An `Engine` that needs no database. With no `cuts`, it runs one cascade on the whole plan."""

    def __init__(self, plan: Plan, cuts: Sequence[Ints] = (np.empty(0, dtype=np.int64),)) -> None:
        self._plan, self._parts, self._cuts = plan, Parts(plan), cuts

    def without(self, cuts: Sequence[Ints]) -> NativeEngine:
        """Return an engine for len(cuts) cascades. Each lacks the edges and links with those part numbers."""
        return NativeEngine(self._plan, cuts)

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Return a mask of the nodes of `layer` that have an intact link from one of the `supporters`."""
        masks = np.zeros((len(supporters), len(self._plan.network(layer))), dtype=bool)
        for mask, functioning, cut in zip(masks, supporters, self._cuts, strict=True):
            is_intact = ~np.isin(self._parts.of_links, cut) if len(cut) else True
            receivers, suppliers = self._plan.support(layer, is_intact)
            mask[receivers[functioning[suppliers]]] = True
        return masks

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Return a mask of the largest component within `among`. The earliest node breaks a tie."""
        return most_common_label(self._labels(layer, among))

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Return a label for each node's component within `among`, or -1 if that holds none of `sources`."""
        return np.array([np.where(np.isin(row, row[sources]), row, -1) for row in self._labels(layer, among)])

    @cached_property
    def _neighbours(self) -> list[Csr]:
        return [
            adjacency(self._plan, self._parts.within("edges", cut) if len(cut) else None)
            for cut in self._cuts
        ]

    def _labels(self, layer: Layer, among: Mask) -> Ints:
        span = self._plan.span(layer)
        unseen = np.zeros((len(among), self._plan.size), dtype=bool)
        unseen[:, span] = among
        cascades = zip(self._neighbours, unseen, strict=True)
        return np.array([_label_components(neighbours, nodes)[span] for neighbours, nodes in cascades])


@compiled
def _label_components(neighbours: Csr, unseen: Mask) -> Ints:
    """Return the earliest node of each `unseen` node's component, and -1 for others. Clear `unseen`."""
    start, items = neighbours
    labels = np.full(len(unseen), -1, dtype=np.int32)
    queue = np.empty(len(unseen), dtype=np.uint32)
    for seed in range(len(unseen)):
        if not unseen[seed]:
            continue
        unseen[seed], queue[0] = False, seed
        head, tail = 0, 1
        while head < tail:
            labels[queue[head]] = seed
            for other in items[start[queue[head]] : start[queue[head] + 1]]:
                if unseen[other]:
                    unseen[other], queue[tail] = False, other
                    tail += 1
            head += 1
    return labels
