"""The marginal loss of each node: how much value depends on its support, at the end of a cascade.

A node is *eligible* if it would function with support: it was not attacked, and it lies in or beside its
layer's surviving component. Its *marginal loss* is the value that functions with it and not without it: its
own, that of the nodes which reach the component only through it, and that of nodes which only they support.
It is at least 1 for an eligible node, and 0 for any other. A link between two eligible nodes protects both.
If the plan has one-way links, only a node that functions counts as a supporter.

In a layer with sources, a source is eligible wherever it lies, and an island's value is the lesser of its
load and its capacity. Routers have no load, so they count the marginal losses of buses that depend on them.
"""

from typing import NamedTuple

import numpy as np

from designer.cascade import Model
from designer.runtime.compiled import compiled, helper
from designer.topology import Ints, Mask
from designer.topology.plan_arrays import Csr, PlanArrays

_MAX_LOSS = 65_535  # Losses are 16-bit numbers, so that one instruction adds many of them.
_BASE_VALUE = 4  # The value of a node in the larger layer. More would round better, but overflow sooner.
_CYBER, _PHYSICAL = 0, 1


class NodeValues(NamedTuple):
    """The value and the generating capacity of each node, scaled to whole numbers."""

    own: Ints  # What each node adds to the score.
    capacity: Ints
    has_sources: Mask  # By layer.

    @classmethod
    def of(cls, model: Model) -> "NodeValues":
        """Return values by load if the model counts load, or else with equal weight for both layers."""
        if (feed := model.feed) is None:
            sizes = np.array([len(model.plan.cyber), len(model.plan.physical)])
            own = np.round(_BASE_VALUE * (sizes.max() / sizes.repeat(sizes))).astype(np.int64)
            return cls(own, np.zeros_like(own), np.zeros(2, dtype=bool))
        total = max(_MAX_LOSS // 2, _BASE_VALUE * _BASE_VALUE * len(model.plan.physical))
        shares = np.minimum([feed.load, feed.generation], feed.load.sum()) / feed.load.sum()
        own, capacity = np.ceil(total * shares).astype(np.int64)
        capacity[model.plan.span("cyber")] *= len(own)  # The capacity of a control centre never binds.
        return cls(own, capacity, feed.has_sources)


class _NodeStates(NamedTuple):
    """The state of each node at the end of one cascade."""

    eligible: Mask
    cut_off: Mask  # Not attacked and still supported, but with no path to the surviving component.
    value: Ints  # What the node itself counts for.
    capacity: Ints
    load: Ints  # Its value, plus that of the nodes which depend on it alone for support.


class _SearchTree(NamedTuple):
    """Work arrays of the depth-first search, by node. Removing a node disconnects its *cut* subtrees."""

    visit: Ints  # The node's number in the order of visits, from 1; or 0 if it is not yet visited.
    low: Ints  # The lowest such number that the node's subtree has an edge to.
    cursor: Ints  # The position of its next neighbour to try.
    parents: Ints
    order: Ints  # The nodes in the order of visits.
    load_below: Ints  # Of all its descendants.
    capacity_below: Ints
    cut_load: Ints  # Of all its cut subtrees.
    cut_capacity: Ints
    cut_served: Ints  # The load that its cut subtrees could serve as islands.
    largest_cut: Ints  # The load of its largest cut subtree.


class _Islands(NamedTuple):
    """Work arrays for the islands beside failed nodes. An island's label is the first node found in it."""

    labels: Ints  # By node; -1 if it is not yet found.
    load: Ints  # By label.
    capacity: Ints
    counted_for: Ints  # The last failed node that has counted the island.
    queue: Ints


def has_one_way_links(arrays: PlanArrays) -> bool:
    """Tell whether some node's supporters differ from the nodes that it supports."""
    return arrays.supporters is not arrays.dependants


def marginal_losses(arrays: PlanArrays, values: NodeValues, attacked: Mask, alive: Mask) -> Ints:
    """Return the marginal losses, shape (cascades, nodes) like `alive`, in linear time.

    `attacked` has a column for each node, or for each part if edges fail too.
    """
    size = len(values.own)
    eligible, cut_off = np.empty((2, size), dtype=bool)
    states = _NodeStates(eligible, cut_off, values.own.copy(), values.capacity, np.empty(size, np.int64))
    tree = _SearchTree(*np.empty((len(_SearchTree._fields), size), dtype=np.int64))
    islands = _Islands(*np.empty((len(_Islands._fields), size), dtype=np.int64))
    return _losses(arrays, values, attacked, alive, has_one_way_links(arrays), states, tree, islands)


@compiled
def _losses(
    arrays: PlanArrays,
    values: NodeValues,
    attacked: Mask,
    alive: Mask,
    is_one_way: bool,
    states: _NodeStates,
    tree: _SearchTree,
    islands: _Islands,
) -> Ints:
    neighbours, bounds = arrays.neighbours, arrays.node_bounds
    counts_load = values.has_sources[_PHYSICAL]
    result = np.zeros(alive.shape, dtype=np.uint16)
    for cascade in range(len(alive)):
        losses, works = result[cascade], alive[cascade]
        for layer in (_PHYSICAL, _CYBER):
            nodes, has_sources = range(bounds[layer], bounds[layer + 1]), values.has_sources[layer]
            if counts_load:
                for bus in range(bounds[_PHYSICAL], len(losses)):
                    states.value[bus] = values.own[bus] if layer == _PHYSICAL else losses[bus]
            if layer == _PHYSICAL or counts_load:
                _find_states(
                    arrays, attacked[cascade], works, works if is_one_way else states.eligible, states
                )
            tree.visit[:] = 0
            for node in nodes:
                if works[node] and not losses[node]:
                    _component_losses(neighbours, node, has_sources, states, works, losses, tree)
            islands.labels[:] = -1
            for node in nodes:
                if states.eligible[node] and not losses[node]:
                    gain = _restored_load(neighbours, node, has_sources, states, works, islands)
                    losses[node] = min(max(gain + states.value[node] - states.load[node], 1), _MAX_LOSS)
        if is_one_way:
            _credit_feeders(arrays, states, works, losses)
    return result


@helper
def _credit_feeders(arrays: PlanArrays, states: _NodeStates, alive: Mask, losses: Ints) -> None:
    """Add the loss that a router causes in other nodes to each bus on which its power depends."""
    start, supporters = arrays.supporters
    for router in range(arrays.node_bounds[_PHYSICAL]):
        buses = supporters[start[router] : start[router + 1]]
        if losses[router] and not arrays.autonomous[router] and alive[buses].sum() == alive[router]:
            for bus in buses:
                if losses[bus] and alive[bus] == alive[router]:
                    losses[bus] = min(losses[bus] + max(losses[router] - states.value[router], 0), _MAX_LOSS)


@helper
def _find_states(
    arrays: PlanArrays, attacked: Mask, alive: Mask, can_support: Mask, states: _NodeStates
) -> None:
    """Fill in `eligible`, `cut_off` and `load` of `states` for one cascade."""
    eligible, cut_off, value, capacity, load = states
    for node in range(len(value)):
        eligible[node] = alive[node] | ((capacity[node] > 0) & ~attacked[node])
    for index in range(len(arrays.edges)):
        if len(attacked) > len(alive) and attacked[len(alive) + index]:
            continue
        one, other = np.uint32(arrays.edges[index]), np.uint32(arrays.edges[index] >> np.uint64(32))
        eligible[one] |= alive[other] & ~attacked[one]
        eligible[other] |= alive[one] & ~attacked[other]
    start, supporters = arrays.supporters
    for node in range(len(value)):
        load[node] = value[node]
    for node in range(len(value)):
        count, last = np.int64(arrays.autonomous[node]), node  # Of those that can support the node.
        for index in range(start[node], start[node + 1]):
            count += can_support[supporters[index]]
            last = supporters[index] if can_support[supporters[index]] else last
        cut_off[node] = count > 0 and not eligible[node] and not attacked[node]
        if alive[node] and count == 1 and last != node:
            load[last] += value[node]
        elif eligible[node] and not count:  # Any one of its supporters would restore it.
            for index in range(start[node], start[node + 1]):
                load[supporters[index]] += value[node]


@helper
def _component_losses(
    graph: Csr, root: int, has_sources: bool, states: _NodeStates, alive: Mask, out: Ints, tree: _SearchTree
) -> None:
    """Write the losses of `root`'s component into `out`, by Hopcroft and Tarjan's search for cut nodes."""
    start, items = graph
    load, capacity = states.load, states.capacity
    visit, low, cursor = tree.visit, tree.low, tree.cursor
    node, count = root, 1
    _visit(tree, root, -1, count, start[root])
    while node >= 0:
        if cursor[node] < start[node + 1]:
            other = int(items[cursor[node]])
            cursor[node] += 1
            if visit[other]:
                low[node] = min(low[node], visit[other])
            elif alive[other]:
                count += 1
                _visit(tree, other, node, count, start[other])
                node = other
            continue
        parent = tree.parents[node]
        demand, supply = load[node] + tree.load_below[node], capacity[node] + tree.capacity_below[node]
        if parent >= 0:
            low[parent] = min(low[parent], low[node])
            tree.load_below[parent] += demand
            tree.capacity_below[parent] += supply
            if low[node] >= visit[parent]:
                tree.cut_load[parent] += demand
                tree.cut_capacity[parent] += supply
                tree.cut_served[parent] += min(demand, supply)
                tree.largest_cut[parent] = max(tree.largest_cut[parent], demand)
        node = parent
    demand, supply = load[root] + tree.load_below[root], capacity[root] + tree.capacity_below[root]
    for node in tree.order[:count]:
        rest_load = demand - load[node] - tree.cut_load[node]  # Outside the node and its cut subtrees.
        if has_sources:
            rest_capacity = supply - capacity[node] - tree.cut_capacity[node]
            loss = min(demand, supply) - tree.cut_served[node] - min(rest_load, rest_capacity)
        else:
            loss = demand - max(tree.largest_cut[node], rest_load)
        out[node] = min(max(loss + states.value[node] - load[node], 1), _MAX_LOSS)


@helper
def _visit(tree: _SearchTree, node: int, parent: int, number: int, cursor: int) -> None:
    tree.order[number - 1], tree.parents[node], tree.cursor[node] = node, parent, cursor
    tree.visit[node] = tree.low[node] = number
    tree.load_below[node] = tree.capacity_below[node] = tree.largest_cut[node] = 0
    tree.cut_load[node] = tree.cut_capacity[node] = tree.cut_served[node] = 0


@helper
def _restored_load(
    neighbours: Csr, node: int, has_sources: bool, states: _NodeStates, alive: Mask, islands: _Islands
) -> int:
    """Return the load that a failed but eligible `node` would restore, by joining the islands beside it."""
    start, items = neighbours
    demand, supply, served = states.load[node], states.capacity[node], 0
    for other in items[start[node] : start[node + 1]]:
        if not (states.cut_off[other] or (has_sources and alive[other])):
            continue
        if islands.labels[other] < 0:
            islands.load[other] = islands.capacity[other] = 0
            islands.counted_for[other] = -1
            among = alive if alive[other] else states.cut_off
            for member in _label_island(neighbours, other, among, islands.labels, islands.queue):
                islands.load[other] += states.load[member]
                islands.capacity[other] += states.capacity[member]
        island = islands.labels[other]
        if islands.counted_for[island] != node:
            islands.counted_for[island] = node
            demand += islands.load[island]
            supply += islands.capacity[island]
            served += min(islands.load[island], islands.capacity[island])
    return int(min(demand, supply) - served if has_sources else demand)


@helper
def _label_island(neighbours: Csr, first: int, among: Mask, labels: Ints, queue: Ints) -> Ints:
    """Return the nodes that `first` reaches through the nodes `among`, and label them with `first`."""
    start, items = neighbours
    labels[first] = queue[0] = first
    head, tail = 0, 1
    while head < tail:
        for index in range(start[queue[head]], start[queue[head] + 1]):
            if among[items[index]] and labels[items[index]] < 0:
                labels[items[index]], queue[tail] = first, items[index]
                tail += 1
        head += 1
    return queue[:tail]
