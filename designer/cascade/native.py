"""The compiled engine, one stage at a time. `sweep.py` has its form for whole curves."""

import numpy as np

from designer.model import Layer, Mask, Plan
from designer.model.wiring import Rows, intra_rows
from designer.runtime.compiled import compiled


class NativeEngine:
    """Reads the plan once, and needs no database."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._neighbours = intra_rows(plan)

    def supported(self, layer: Layer, supporters: Mask) -> Mask:
        """Mark the receiving end of every link whose giving end functions."""
        receivers, givers = self._plan.support(layer)
        mask = np.zeros(len(self._plan.network(layer)), dtype=bool)
        mask[receivers[supporters[givers]]] = True
        return mask

    def largest_component(self, layer: Layer, among: Mask) -> Mask:
        """Search breadth first from every node in turn."""
        span = self._plan.span(layer)
        unseen = np.zeros(self._plan.size, dtype=bool)
        unseen[span] = among
        return _largest_component(self._neighbours, unseen)[span]


@compiled
def _largest_component(neighbours: Rows, unseen: Mask) -> Mask:
    start, items = neighbours
    queue = np.empty(len(unseen), dtype=np.uint32)
    head = tail = best_start = best_stop = 0
    for seed in range(len(unseen)):
        if not unseen[seed]:
            continue
        first = tail
        unseen[seed], queue[tail] = False, seed
        tail += 1
        while head < tail:
            for other in items[start[queue[head]] : start[queue[head] + 1]]:
                if unseen[other]:
                    unseen[other], queue[tail] = False, other
                    tail += 1
            head += 1
        if tail - first > best_stop - best_start:  # Strictly larger, so the earliest of equals stays.
            best_start, best_stop = first, tail
    largest = np.zeros(len(unseen), dtype=np.bool_)
    for node in queue[best_start:best_stop]:
        largest[node] = True
    return largest
