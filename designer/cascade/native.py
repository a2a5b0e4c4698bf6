"""The compiled engine, one stage at a time. `sweep.py` has its form for whole curves."""

import numpy as np

from designer.model import Ints, Layer, Mask, Plan
from designer.model.parts import Parts
from designer.model.wiring import Rows, intra_rows
from designer.runtime.compiled import compiled


class NativeEngine:
    """Reads the plan once, and needs no database."""

    def __init__(self, plan: Plan, cut: Ints | None = None) -> None:
        parts, self._plan = Parts(plan), plan
        self._neighbours = intra_rows(plan, None if cut is None else parts.within("edges", cut))
        self._is_whole = True if cut is None else ~np.isin(parts.of_links, cut)

    def without(self, cut: Ints) -> "NativeEngine":
        """Lay out the plan again."""
        return NativeEngine(self._plan, cut)

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Mark the receiving end of every whole link whose giving end functions."""
        receivers, givers = self._plan.support(layer, self._is_whole)
        mask = np.zeros(len(self._plan.network(layer)), dtype=bool)
        mask[receivers[supporters[givers]]] = True
        return mask

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Take the commonest label. Labels rise with the earliest node, so the first of equals wins."""
        labels = self._labels(layer, among)
        return np.equal(labels, np.bincount(labels[among], minlength=1).argmax())

    def islands(self, layer: Layer, among: Mask, sources: Mask) -> Ints:
        """Keep the labels that a source has."""
        labels = self._labels(layer, among)
        return np.where(np.isin(labels, labels[among & sources]), labels, -1)

    def _labels(self, layer: Layer, among: Mask) -> Ints:
        span = self._plan.span(layer)
        unseen = np.zeros(self._plan.size, dtype=bool)
        unseen[span] = among
        return _label_components(self._neighbours, unseen)[span]


@compiled
def _label_components(neighbours: Rows, unseen: Mask) -> Ints:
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
