"""From an attack and a plan to each trial's order of failure.

An order numbers the nodes of both layers in one row: the cyber positions, then the physical ones.
"""

import heapq
import logging
from fractions import Fraction

import numpy as np

from designer.attacks.attack import Attack, layers_named
from designer.errors import InputError, quoted
from designer.model import LAYERS, Floats, Ints, Plan, centrality, geography
from designer.model.wiring import Rows, intra_rows
from designer.runtime.compiled import compiled
from designer.runtime.seeds import stream

_log = logging.getLogger(__name__)


def removed_count(p: float, size: int) -> int:
    """Count the nodes that an attack removes to keep a share `p`: `floor((1 - p) size + 0.5)`.

    The sum is exact. In floating point, this would come to 22:

    >>> removed_count(0.55, 50)
    23
    """
    return int((1 - Fraction(p).limit_denominator(10**9)) * size + Fraction(1, 2))


class Attacker:
    """An attack made ready for one plan. An order depends on the seed and the trial's number alone."""

    def __init__(self, attack: Attack, plan: Plan) -> None:
        self.attack = attack
        self._targets = _targets(attack, plan)
        self._scores = _scores(attack, plan)
        self._neighbours = intra_rows(plan) if attack.kind == "adaptive-degree" else None
        self._places = _places(attack, plan) if attack.kind == "disc" else None

    def order(self, seed: int, trial: int) -> Ints:
        """Give the nodes that the attack can reach, the first to fail first."""
        shuffled = stream(seed, "attack", trial).permutation(self._targets)
        if self._scores is not None:
            return shuffled[np.argsort(-self._scores[shuffled], kind="stable")]
        if self._neighbours is not None:
            return _by_remaining_degree(self._neighbours, shuffled)
        if self._places is not None:
            return self._outwards(self._places[shuffled], shuffled)
        return shuffled

    def _outwards(self, places: Floats, shuffled: Ints) -> Ints:
        centre = self.attack.centre or places[np.argmax(~np.isnan(places[:, 0]))]
        distances = geography.kilometres(places, np.asarray(centre))
        nearest = np.argsort(distances, kind="stable")  # NaN sorts last.
        if self.attack.km is not None:
            nearest = nearest[distances[nearest] <= self.attack.km]
        return shuffled[nearest]


def _targets(attack: Attack, plan: Plan) -> Ints:
    layers = layers_named(attack.layer)
    if attack.kind == "nodes":
        found = (plan.find(node, layers) for node in attack.nodes)
        return np.unique([plan.span(layer).start + position for layer, position in found])
    return np.arange(plan.span(layers[0]).start, plan.span(layers[-1]).stop)


def _scores(attack: Attack, plan: Plan) -> Floats | None:
    if attack.kind not in ("inter-links", *centrality.MEASURES):
        return None
    scores = np.zeros(plan.size)
    for layer in layers_named(attack.layer):
        scores[plan.span(layer)] = (
            plan.inter_degrees(layer)
            if attack.kind == "inter-links"
            else centrality.scores(plan.network(layer), attack.kind)
        )
    return scores


def _places(attack: Attack, plan: Plan) -> Floats:
    for network in map(plan.network, layers_named(attack.layer)):
        if not network.located.any():
            raise InputError(f"a disc attack needs coordinates, and network {quoted(network.name)} has none.")
        if missing := np.count_nonzero(~network.located):
            fate = "are never hit" if attack.is_bounded else "fail last"
            _log.warning("%d nodes of %s have no coordinates, and %s.", missing, quoted(network.name), fate)
    return np.concatenate([plan.network(layer).coordinates for layer in LAYERS])


@compiled
def _by_remaining_degree(neighbours: Rows, shuffled: Ints) -> Ints:
    """Take the node with the most neighbours left, again and again; of equals, the first in `shuffled`."""
    start, items = neighbours
    degree = start[1:].astype(np.int64) - start[:-1].astype(np.int64)
    heap = [(-degree[shuffled[rank]], rank) for rank in range(len(shuffled))]
    heapq.heapify(heap)
    order = np.empty_like(shuffled)
    taken = 0
    while heap:
        negated, rank = heapq.heappop(heap)
        node = shuffled[rank]
        if -negated != degree[node]:  # Degrees only fall, so an entry out of date is put back lower.
            heapq.heappush(heap, (-degree[node], rank))
            continue
        order[taken] = node
        taken += 1
        for other in items[start[node] : start[node + 1]]:
            degree[other] -= 1
    return order
