"""The robustness of many orders that are much alike. A cascade is run only for a prefix that is new."""

import threading

import numpy as np

from designer.attacks import removed_counts
from designer.cascade.models import Model
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints

_SLOTS = 1 << 18


class Curves:
    """Remembers the scores of recent prefixes, each under the sum of its parts' random 64-bit codes."""

    def __init__(self, model: Model, target: str, points: int) -> None:
        parts = model.parts
        self._model, self._width = model, parts.width(parts.span(target).stop)
        # One lane for each number of parts that some p removes, the most first.
        negated, lanes = np.unique(-removed_counts(len(parts.of(target)), points), return_inverse=True)
        self._counts = -negated
        self._weights = np.bincount(lanes, np.pad(np.ones(points - 2), 1, constant_values=0.5)) / (points - 1)
        self._last_lanes = np.searchsorted(negated, -np.arange(self._counts[0])) - 1  # By place in an order.
        self._codes = stream(0, "codes").integers(2**64, size=self._width, dtype=np.uint64)
        self._keys, self._scores = np.ones(_SLOTS, dtype=np.uint64), np.zeros(_SLOTS)
        self._lock = threading.Lock()

    def areas(self, orders: Ints) -> Floats:
        """Give the area under each order's curve."""
        sums = np.zeros((len(orders), orders.shape[1] + 1), dtype=np.uint64)
        np.cumsum(self._codes[orders], axis=1, out=sums[:, 1:])
        keys = sums[:, self._counts]
        slots = keys % _SLOTS
        with self._lock:
            is_new, scores = self._keys[slots] != keys, self._scores[slots]
        # A row sweeps its new lanes alone. What they all lack is in none of the spare lanes either.
        new_so_far = is_new.cumsum(axis=1)
        counts, lanes = new_so_far[:, -1:], int(new_so_far.max(initial=1))
        by_place = np.where(new_so_far == counts, lanes, new_so_far)[:, self._last_lanes]
        levels = np.zeros((len(orders), self._width), dtype=np.uint16)
        np.put_along_axis(levels, orders, by_place, axis=1)
        outcomes = self._model.sweep(levels, lanes)[np.arange(lanes) < counts]
        scores[is_new] = self._model.scoring.exact_score(outcomes)
        with self._lock:
            self._keys[slots[is_new]], self._scores[slots[is_new]] = keys[is_new], scores[is_new]
        return np.asarray((scores * self._weights).sum(axis=1))
