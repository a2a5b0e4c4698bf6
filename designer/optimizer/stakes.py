"""What hangs on each node's support, once a cascade has run its course.

A node is *eligible* if it would function given support: the attack spared it, and it lies in or beside its
layer's surviving component. Its *stake* is the worth that functions with it and not without it: its own,
that of the nodes which reach the component only through it, and that of their sole dependants. Only eligible
nodes have a stake. A two-way link between two eligible nodes secures the stakes of both.
"""

from typing import NamedTuple

import numpy as np

from designer.model import Ints, Mask
from designer.model.wiring import Rows, Wiring
from designer.runtime.compiled import compiled

_MOST = 65_535  # Stakes are 16-bit numbers, so that many are added in one instruction.


class _Support(NamedTuple):
    """How each node stands in one cascade."""

    eligible: Mask
    stranded: Mask  # Spared and supported, but with no way to the surviving component.
    load: Ints  # Its worth, and that of the nodes whose support hangs on it alone.


@compiled
def stakes(wiring: Wiring, worth: Ints, attacked: Mask, alive: Mask) -> Ints:
    """Give the stakes as an array over cascades and nodes, like `attacked` and `alive`. Linear in both."""
    size = len(worth)
    support = _Support(np.empty(size, np.bool_), np.empty(size, np.bool_), np.empty(size, np.int64))
    scratch = np.empty((8, size), dtype=np.int64)
    result = np.zeros(alive.shape, dtype=np.uint16)
    for cascade in range(len(alive)):
        out = result[cascade]
        _find_support(wiring, worth, attacked[cascade], alive[cascade], support)
        scratch[0] = 0
        for node in range(size):
            if alive[cascade, node] and not out[node]:
                _of_survivors(wiring.neighbours, node, worth, support.load, alive[cascade], out, scratch)
        _of_revivable(wiring.neighbours, worth, support, out, scratch)
    return result


@compiled
def _find_support(wiring: Wiring, worth: Ints, attacked: Mask, alive: Mask, support: _Support) -> None:
    eligible, stranded, load = support
    eligible[:] = alive
    for index in range(len(wiring.edges)):
        one, other = wiring.edges[index, 0], wiring.edges[index, 1]
        eligible[one] |= alive[other] & ~attacked[one]
        eligible[other] |= alive[one] & ~attacked[other]
    start, supporters = wiring.supporters
    for node in range(len(worth)):
        load[node] = worth[node]
    for node in range(len(worth)):
        count, last = np.int64(wiring.autonomous[node]), node
        for index in range(start[node], start[node + 1]):
            count += eligible[supporters[index]]
            last = supporters[index] if eligible[supporters[index]] else last
        stranded[node] = count > 0 and not eligible[node] and not attacked[node]
        if alive[node] and count == 1 and last != node:
            load[last] += worth[node]
        elif eligible[node] and not count:  # Any of its supporters would bring it back.
            for index in range(start[node], start[node + 1]):
                load[supporters[index]] += worth[node]


@compiled
def _of_survivors(
    neighbours: Rows, root: int, worth: Ints, load: Ints, alive: Mask, out: Ints, scratch: Ints
) -> None:
    """Find what each node of a component holds together, by Hopcroft and Tarjan's search for cut nodes."""
    start, items = neighbours
    found, low = (
        scratch[0],
        scratch[1],
    )  # When a node was reached, from 1; the earliest that it leads back to.
    cursor, order, parents = scratch[2], scratch[3], scratch[4]
    # The load of a node's descendants; of the subtrees that hang on it alone; and of the largest of those.
    below, cut, heaviest = scratch[5], scratch[6], scratch[7]
    node, count = root, 1
    order[0], found[root], low[root], cursor[root], parents[root] = root, 1, 1, start[root], -1
    below[root] = cut[root] = heaviest[root] = 0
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
                below[other] = cut[other] = heaviest[other] = 0
                node = other
            continue
        parent, subtree = parents[node], load[node] + below[node]
        if parent >= 0:
            low[parent] = min(low[parent], low[node])
            below[parent] += subtree
            if low[node] >= found[parent]:
                cut[parent] += subtree
                heaviest[parent] = max(heaviest[parent], subtree)
        node = parent
    for node in order[:count]:
        others = load[root] + below[root] - load[node]
        out[node] = min(worth[node] + others - max(heaviest[node], others - cut[node]), _MOST)


@compiled
def _of_revivable(neighbours: Rows, worth: Ints, support: _Support, out: Ints, scratch: Ints) -> None:
    """Give each eligible node that has no stake yet its worth and that of the stranded pockets beside it."""
    start, items = neighbours
    pockets, pocket_loads, counted_for, queue = scratch[0], scratch[1], scratch[2], scratch[3]
    pockets[:] = -1  # A pocket is known by the node at which it was entered.
    for node in range(len(worth)):
        if out[node] or not support.eligible[node]:
            continue
        stake = worth[node]
        for index in range(start[node], start[node + 1]):
            other = items[index]
            if not support.stranded[other]:
                continue
            if pockets[other] < 0:
                pocket_loads[other], counted_for[other] = (
                    _flood(neighbours, other, support, pockets, queue),
                    -1,
                )
            if counted_for[pockets[other]] != node:
                counted_for[pockets[other]] = node
                stake += pocket_loads[pockets[other]]
        out[node] = min(stake, _MOST)


@compiled
def _flood(neighbours: Rows, entry: int, support: _Support, pockets: Ints, queue: Ints) -> int:
    """Mark the stranded nodes that `entry` reaches as its pocket, and add up their load."""
    start, items = neighbours
    pockets[entry] = queue[0] = entry
    head, tail, load = 0, 1, 0
    while head < tail:
        load += support.load[queue[head]]
        for index in range(start[queue[head]], start[queue[head] + 1]):
            if support.stranded[items[index]] and pockets[items[index]] < 0:
                pockets[items[index]], queue[tail] = entry, items[index]
                tail += 1
        head += 1
    return load
