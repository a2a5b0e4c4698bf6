"""The robustness against many similar attack orders. Only a prefix that is new needs a cascade."""

import threading

import numpy as np

from designer.attacks import removed_counts
from designer.cascade.models import Model
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints

_CACHE_SLOTS = 1 << 18


class RobustnessCache:
    """Caches the scores of recent prefixes. A prefix's key is the sum of its parts' random 64-bit codes."""

    def __init__(self, model: Model, target: str, points: int) -> None:
        parts = model.parts
        self._model = model
        self._part_count = parts.width(parts.span(target).stop)
        # There is one prefix for each number of parts that some p removes, the longest first.
        negated, prefix_of_p = np.unique(-removed_counts(len(parts.of(target)), points), return_inverse=True)
        self._prefix_lengths = -negated
        trapezoid = np.pad(np.ones(points - 2), 1, constant_values=0.5)
        self._weights = np.bincount(prefix_of_p, trapezoid) / (points - 1)
        # For each position in an order, the last (and so the shortest) prefix that includes it.
        self._last_prefix = np.searchsorted(negated, -np.arange(self._prefix_lengths[0])) - 1
        self._codes = stream(0, "codes").integers(2**64, size=self._part_count, dtype=np.uint64)
        self._keys, self._scores = np.ones(_CACHE_SLOTS, dtype=np.uint64), np.zeros(_CACHE_SLOTS)
        self._lock = threading.Lock()

    def robustness(self, orders: Ints) -> Floats:
        """Return the area under the curve of each of `orders`, which has the shape (orders, targets)."""
        sums = np.zeros((len(orders), orders.shape[1] + 1), dtype=np.uint64)
        np.cumsum(self._codes[orders], axis=1, out=sums[:, 1:])
        keys = sums[:, self._prefix_lengths]
        slots = keys % _CACHE_SLOTS
        with self._lock:
            is_new, scores = self._keys[slots] != keys, self._scores[slots]
        # Each new prefix is one lane of `Model.sweep`. A part in all of them fails in the unused lanes too.
        new_so_far = is_new.cumsum(axis=1)
        new_counts = new_so_far[:, -1:]
        lanes = int(new_so_far.max(initial=1))
        order_levels = np.where(new_so_far == new_counts, lanes, new_so_far)[:, self._last_prefix]
        levels = np.zeros((len(orders), self._part_count), dtype=np.uint16)
        np.put_along_axis(levels, orders, order_levels, axis=1)
        outcomes = self._model.sweep(levels, lanes)[np.arange(lanes) < new_counts]
        scores[is_new] = self._model.scoring.exact_score(outcomes)
        with self._lock:
            self._keys[slots[is_new]], self._scores[slots[is_new]] = keys[is_new], scores[is_new]
        return np.asarray((scores * self._weights).sum(axis=1))
