"""The order in which an attack makes a plan's parts fail, in each trial.

An order holds the numbers of `Parts`, in which the cyber nodes come first, and the physical ones next.
"""

import heapq
from fractions import Fraction

import numpy as np

from designer.attacks.attack import Attack
from designer.attacks.listed import Draws, listed_parts
from designer.runtime.compiled import compiled
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Plan, centrality, geography
from designer.topology.arrays import changed
from designer.topology.naming import UNBUILT
from designer.topology.parts import Parts, layers_named
from designer.topology.plan_arrays import Csr, adjacency


def removed_count(p: float, size: int) -> int:
    """Return how many of `size` parts fail if a share `p` survives: `floor((1 - p) size + 0.5)`.

    The arithmetic is exact. In floating point, this example would give 22:

    >>> removed_count(0.55, 50)
    23
    """
    return int((1 - Fraction(p).limit_denominator(10**9)) * size + Fraction(1, 2))


def removed_counts(size: int, points: int) -> Ints:
    """Return `removed_count` at `points` evenly spaced values of p, from 1 down to 0."""
    return (2 * size * np.arange(points) + points - 1) // (2 * (points - 1))


class Attacker:
    """An attack prepared for one plan. An order depends on the seed and the trial's number alone.

    Attributes:
        attack: The attack. For `worst`, its order must have been found already.
        width: The length of an array that can be indexed by the part number of every target.
        weights: If the attack is a list of fixed sets of parts, the probability of each set.
    """

    def __init__(self, attack: Attack, plan: Plan) -> None:
        parts = Parts(plan)
        self.attack = attack
        self._targets = (
            listed_parts(attack, plan) if attack.nodes or attack.outages else parts.of(attack.layer)
        )
        if attack.nodes:
            self._targets = self._targets[self._targets != UNBUILT]
        self.width = parts.width(int(self._targets.max(initial=0)) + 1)
        self._draws = Draws(attack.outages) if attack.outages else None
        self.weights = self._draws.shares if self._draws else np.ones(1)
        self._scores = _scores(attack, plan)
        self._neighbours = adjacency(plan) if attack.kind == "adaptive-degree" else None
        places = [plan.cyber.coordinates, plan.physical.coordinates]
        self._places = np.concatenate(places) if attack.kind == "disc" else None

    def listed(self, state: int) -> Ints:
        """Return the parts that fail in the set with the number `state`, if the attack is a list."""
        if not self._draws:
            return self.order(seed=0, trial=0)
        parts = self._targets[self._draws.certain_rows(state)]
        return np.asarray(parts[parts != UNBUILT])

    def with_order(self, order: Ints) -> "Attacker":
        """Return a copy for the attack `worst`, with the `order` that a search has found."""
        return changed(self, attack=changed(self.attack, order=order))

    def order(self, seed: int, trial: int) -> Ints:
        """Return the parts that the attack reaches in one trial, the first to fail first."""
        order, p = self._whole_order(seed, trial), self.attack.p
        return order if p is None else order[: removed_count(p, len(order))]

    def _whole_order(self, seed: int, trial: int) -> Ints:
        if self.attack.kind == "worst":
            assert self.attack.order is not None, "`with_worst_order` must search first"
            return self.attack.order
        if self._draws:
            drawn = self._targets[self._draws.rows(seed, trial)]
            return np.fromiter(dict.fromkeys(drawn[drawn != UNBUILT].tolist()), dtype=np.int64)
        shuffled = stream(seed, "attack", trial).permutation(self._targets)
        if self._scores is not None:
            return shuffled[np.argsort(-self._scores[shuffled], kind="stable")]
        if self._neighbours is not None:
            return _by_remaining_degree(self._neighbours, shuffled)
        if self._places is not None:
            return self._by_distance(self._places[shuffled], shuffled)
        return shuffled

    def _by_distance(self, places: Floats, shuffled: Ints) -> Ints:
        centre = self.attack.centre or places[np.argmax(~np.isnan(places[:, 0]))]
        distances = geography.kilometres(places, np.asarray(centre))
        nearest = np.argsort(distances, kind="stable")  # NaN sorts last.
        if self.attack.km is not None:
            nearest = nearest[distances[nearest] <= self.attack.km]
        return shuffled[nearest]


def _scores(attack: Attack, plan: Plan) -> Floats | None:
    if attack.kind not in ("inter-links", *centrality.MEASURES):
        return None
    scores = np.zeros(plan.size)
    for layer in layers_named(attack.layer):
        if attack.kind == "inter-links":
            scores[plan.span(layer)] = plan.inter_degrees(layer)
        else:
            scores[plan.span(layer)] = centrality.scores(plan.network(layer), attack.kind)
    return scores


@compiled
def _by_remaining_degree(neighbours: Csr, shuffled: Ints) -> Ints:
    """Return the nodes by highest degree, updated after each removal. `shuffled` breaks the ties."""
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
