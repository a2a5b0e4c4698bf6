"""The engine that runs in memory, one stage at a time. `sweep.py` is a faster way for whole curves."""

from collections.abc import Sequence

import numpy as np

from designer.cascade.stages import most_common_label
from designer.power.islands import islands_of
from designer.topology import Ints, Layer, Mask, Plan
from designer.topology.parts import EDGES, Parts


class NativeEngine:
    """An `Engine` that needs no database. With no `cuts`, it runs one cascade on the whole plan."""

    def __init__(self, plan: Plan, cuts: Sequence[Ints] = (np.empty(0, dtype=np.int64),)) -> None:
        self._plan, self._parts, self._cuts = plan, Parts(plan), cuts

    def without(self, cuts: Sequence[Ints]) -> "NativeEngine":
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

    def _labels(self, layer: Layer, among: Mask) -> Ints:
        """Return the part number of the earliest node in each node's component; -1 if it is not `among`."""
        edges = self._plan.network(layer).edges.astype(np.uint32)
        labels = np.empty(among.shape, dtype=np.int32)
        for row, nodes, cut in zip(labels, among, self._cuts, strict=True):
            usable = nodes.take(edges[:, 0]) & nodes.take(edges[:, 1])
            if len(cut):
                usable[self._parts.within(EDGES[layer], cut)] = False
            row[:] = islands_of(len(nodes), edges, usable)
        return np.where(among, labels + self._plan.span(layer).start, -1)
