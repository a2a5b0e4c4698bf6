"""What hangs on each node's support, once a cascade has run its course.

A node is *eligible* if it would function given support: the attack spared it, and it lies in or beside its
layer's surviving component. Its *stake* is the worth that functions with it and not without it: its own,
that of the nodes which reach the component only through it, and that of their sole dependants. Only eligible
nodes have a stake. A two-way link between two eligible nodes secures the stakes of both.

Where a layer has sources, a source is eligible wherever it lies, and a piece is worth the lesser of its
load and its capacity. Routers have no load, so the physical stakes are found first, and stand in.
"""

from typing import NamedTuple

import numpy as np

from designer.cascade import Model
from designer.runtime.compiled import compiled, helper
from designer.topology import Ints, Mask
from designer.topology.plan_arrays import Csr, PlanArrays

_MOST = 65_535  # Stakes are 16-bit numbers, so that many are added in one instruction.
_ORDINARY = 4  # The least worth of an ordinary node. More would round better, but overflow sooner.


class NodeValues(NamedTuple):
    """What each node adds to the score, and how much it can feed, in whole units."""

    own: Ints
    capacity: Ints
    has_sources: Mask  # By layer.

    @classmethod
    def of(cls, model: Model) -> "NodeValues":
        """Count load if the model does; or else make the two layers weigh the same."""
        if (feed := model.feed) is None:
            sizes = np.array([len(model.plan.cyber), len(model.plan.physical)])
            own = np.round(_ORDINARY * (sizes.max() / sizes.repeat(sizes))).astype(np.int64)
            return cls(own, np.zeros_like(own), np.zeros(2, dtype=bool))
        whole = max(_MOST // 2, _ORDINARY * _ORDINARY * len(model.plan.physical))
        shares = np.minimum([feed.load, feed.generation], feed.load.sum()) / feed.load.sum()
        own, capacity = np.ceil(whole * shares).astype(np.int64)
        capacity[model.plan.span("cyber")] *= len(own)  # A centre can feed any sum of stakes.
        return cls(own, capacity, feed.has_sources)


class _Support(NamedTuple):
    """How each node stands in one cascade."""

    eligible: Mask
    stranded: Mask  # Spared and supported, but with no way to the surviving component.
    load: Ints  # Its worth, and that of the nodes whose support hangs on it alone.


@compiled
def marginal_losses(arrays: PlanArrays, worth: NodeValues, attacked: Mask, alive: Mask) -> Ints:
    """Give the stakes as an array over cascades and nodes, like `attacked` and `alive`. Linear in both."""
    size, neighbours, bounds = len(worth.own), arrays.neighbours, arrays.node_bounds
    support = _Support(np.empty(size, np.bool_), np.empty(size, np.bool_), np.empty(size, np.int64))
    scratch, own = np.empty((11, size), dtype=np.int64), worth.own.copy()
    result = np.zeros(alive.shape, dtype=np.uint16)
    for cascade in range(len(alive)):
        out, works = result[cascade], alive[cascade]
        for layer in (1, 0):
            nodes, is_fed = range(bounds[layer], bounds[layer + 1]), worth.has_sources[layer]
            if worth.has_sources[1]:
                for node in range(bounds[1], size):
                    own[node] = worth.own[node] if layer else out[node]
            if layer or worth.has_sources[1]:
                _find_support(arrays, own, worth.capacity, attacked[cascade], works, support)
            scratch[0] = 0
            for node in nodes:
                if works[node] and not out[node]:
                    _of_survivors(
                        neighbours, node, own, worth.capacity, is_fed, support.load, works, out, scratch
                    )
            scratch[0] = -1
            for node in nodes:
                if support.eligible[node] and not out[node]:
                    gain = _of_revivable(neighbours, node, worth.capacity, is_fed, support, works, scratch)
                    out[node] = min(max(gain + own[node] - support.load[node], 1), _MOST)
    return result


@helper
def _find_support(
    arrays: PlanArrays, worth: Ints, capacity: Ints, attacked: Mask, alive: Mask, support: _Support
) -> None:
    eligible, stranded, load = support
    for node in range(len(worth)):
        eligible[node] = alive[node] | ((capacity[node] > 0) & ~attacked[node])
    for index in range(len(arrays.edges)):
        one, other = np.uint32(arrays.edges[index]), np.uint32(arrays.edges[index] >> np.uint64(32))
        eligible[one] |= alive[other] & ~attacked[one]
        eligible[other] |= alive[one] & ~attacked[other]
    start, supporters = arrays.supporters
    for node in range(len(worth)):
        load[node] = worth[node]
    for node in range(len(worth)):
        count, last = np.int64(arrays.autonomous[node]), node
        for index in range(start[node], start[node + 1]):
            count += eligible[supporters[index]]
            last = supporters[index] if eligible[supporters[index]] else last
        stranded[node] = count > 0 and not eligible[node] and not attacked[node]
        if alive[node] and count == 1 and last != node:
            load[last] += worth[node]
        elif eligible[node] and not count:  # Any of its supporters would bring it back.
            for index in range(start[node], start[node + 1]):
                load[supporters[index]] += worth[node]


@helper
def _of_survivors(
    neighbours: Csr,
    root: int,
    worth: Ints,
    capacity: Ints,
    is_fed: bool,
    load: Ints,
    alive: Mask,
    out: Ints,
    scratch: Ints,
) -> None:
    """Find what each node of a component holds together, by Hopcroft and Tarjan's search for cut nodes."""
    start, items = neighbours
    # When a node was reached, from 1; and the earliest that it leads back to.
    found, low = scratch[0], scratch[1]
    cursor, order, parents = scratch[2], scratch[3], scratch[4]
    # The load of a node's descendants; of the subtrees that hang on it alone; and of the largest of those.
    below, cut, heaviest = scratch[5], scratch[6], scratch[7]
    # The capacity of the first two of those, and what the subtrees that hang on it could serve by themselves.
    spare, spare_cut, kept = scratch[8], scratch[9], scratch[10]
    node, count = root, 1
    order[0], found[root], low[root], cursor[root], parents[root] = root, 1, 1, start[root], -1
    below[root] = cut[root] = heaviest[root] = spare[root] = spare_cut[root] = kept[root] = 0
    while node >= 0:
        if cursor[node] < start[node + 1]:
            other = int(items[cursor[node]])
            cursor[node] += 1
            if found[other]:
                low[node] = min(low[node], found[other])
            elif alive[other]:
                order[count], parents[other], cursor[other] = other, node, start[other]
                count += 1
                found[other] = low[other] = count
                below[other] = cut[other] = heaviest[other] = spare[other] = spare_cut[other] = kept[
                    other
                ] = 0
                node = other
            continue
        parent, subtree, supply = parents[node], load[node] + below[node], capacity[node] + spare[node]
        if parent >= 0:
            low[parent] = min(low[parent], low[node])
            below[parent] += subtree
            spare[parent] += supply
            if low[node] >= found[parent]:
                cut[parent] += subtree
                spare_cut[parent] += supply
                kept[parent] += min(subtree, supply)
                heaviest[parent] = max(heaviest[parent], subtree)
        node = parent
    demand, supply = load[root] + below[root], capacity[root] + spare[root]
    for node in order[:count]:
        rest = demand - load[node] - cut[node]
        if is_fed:
            loss = min(demand, supply) - kept[node] - min(rest, supply - capacity[node] - spare_cut[node])
        else:
            loss = demand - max(heaviest[node], rest)
        out[node] = min(max(loss + worth[node] - load[node], 1), _MOST)


@helper
def _of_revivable(
    neighbours: Csr, node: int, capacity: Ints, is_fed: bool, support: _Support, alive: Mask, scratch: Ints
) -> int:
    """Give the load that an eligible node would bring back, by joining the pieces beside it."""
    start, items = neighbours
    # A piece is known by the node at which it was entered.
    pieces, loads, capacities, counted_for, queue = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    demand, supply, served = support.load[node], capacity[node], 0
    for other in items[start[node] : start[node + 1]]:
        if not (support.stranded[other] or (is_fed and alive[other])):
            continue
        if pieces[other] < 0:
            loads[other] = capacities[other] = 0
            counted_for[other] = -1
            for member in _flood(
                neighbours, other, alive if alive[other] else support.stranded, pieces, queue
            ):
                loads[other] += support.load[member]
                capacities[other] += capacity[member]
        piece = pieces[other]
        if counted_for[piece] != node:
            counted_for[piece] = node
            demand, supply = demand + loads[piece], supply + capacities[piece]
            served += min(loads[piece], capacities[piece])
    return int(min(demand, supply) - served if is_fed else demand)


@helper
def _flood(neighbours: Csr, entry: int, among: Mask, pieces: Ints, queue: Ints) -> Ints:
    """Mark the nodes that `entry` reaches `among` some as its piece, and list them."""
    start, items = neighbours
    pieces[entry] = queue[0] = entry
    head, tail = 0, 1
    while head < tail:
        for index in range(start[queue[head]], start[queue[head] + 1]):
            if among[items[index]] and pieces[items[index]] < 0:
                pieces[items[index]], queue[tail] = entry, items[index]
                tail += 1
        head += 1
    return queue[:tail]
