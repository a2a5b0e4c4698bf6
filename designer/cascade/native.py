"""The compiled engine, one stage at a time. `sweep.py` has its form for whole curves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from designer.cascade.stages import commonest
from designer.runtime.compiled import compiled
from designer.topology import Ints, Layer, Mask, Plan
from designer.topology.parts import Parts
from designer.topology.plan_arrays import Csr, adjacency


class NativeEngine:
    """Needs no database. With no `cuts`, it is for one cascade on the whole plan."""

    def __init__(self, plan: Plan, cuts: Sequence[Ints] = (np.empty(0, dtype=np.int64),)) -> None:
        self._plan, self._parts, self._cuts = plan, Parts(plan), cuts

    def without(self, cuts: Sequence[Ints]) -> NativeEngine:
        """Start anew."""
        return NativeEngine(self._plan, cuts)

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Mark the receiving end of every whole link whose giving end functions."""
        masks = np.zeros((len(supporters), len(self._plan.network(layer))), dtype=bool)
        for mask, functioning, cut in zip(masks, supporters, self._cuts, strict=True):
            receivers, givers = self._plan.support(
                layer, ~np.isin(self._parts.of_links, cut) if len(cut) else True
            )
            mask[receivers[functioning[givers]]] = True
        return masks

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Label all components."""
        return commonest(self._labels(layer, among))

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Keep the labels that a source has."""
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
        return np.array(
            [_label_components(*each)[span] for each in zip(self._neighbours, unseen, strict=True)]
        )


@compiled
def _label_components(neighbours: Csr, unseen: Mask) -> Ints:
    """Give each of the `unseen` nodes the earliest node of its component, and all others -1."""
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
