"""The cascades of all values of p at once, exactly. docs/performance.md gives the argument in full.

Each value of p is a *lane*, in rising order. As long as every lane's functioning set lies inside the next
one's, one number a node describes them all: its *level*, the first lane in which it functions. A stage is
then one pass for support, and one union-find pass that adds edges by level and so meets every lane's
largest component in turn. A lane whose largest component is no part of the last lane's breaks that
nesting. It is taken out and followed alone, at a cost that depends only on what is left of it.

Where sources keep a layer's components working, the same pass finds the lane in which a node meets one.
That never breaks the nesting, and the pass also adds up what each island serves.

Where edges and links are attacked, they have levels too, which follow those of the nodes and never change.
"""

from typing import NamedTuple

import numpy as np

from designer.cascade.scoring import Feed
from designer.runtime.compiled import compiled, helper, prefetch
from designer.topology import Floats, Ints, Mask
from designer.topology.plan_arrays import Csr, PlanArrays

# A component's *rank* is one number that orders by size, then by earliest node: size * _UNIT + _LAST - node.
_UNIT = 1 << 32
_LAST = _UNIT - 1
_BLOCK = 64  # How many edges have their ends fetched from memory together.
_ONE, _HALF = np.uint64(1), np.uint64(32)  # An unsigned index spares a check on every access.


class _Scratch(NamedTuple):
    """Memory that every trial of a batch uses again."""

    nodes: Ints  # For each layer, from its bound on, the nodes that still function in some open lane.
    edges: Ints  # Likewise the edges, each as one number with an end in either half.
    edge_levels: Ints  # And theirs.
    by_level: Ints
    parents: Ints  # The union-find forest, in which a root is its own parent.
    ranks: Ints  # Of roots. Any other node has the lane in which it went under its parent.
    joins: Ints  # Those nodes, in order.
    marks: Ints  # For lanes followed alone: the stamp of the last set that each node was put in.
    candidates: Ints
    queue: Ints
    stamp: Ints  # One number: the highest stamp so far.
    pools: Floats  # The load and the generation under each root.


@compiled
def sweep(arrays: PlanArrays, feed: Feed | None, levels: Ints, lanes: int) -> Floats:
    """Give, over trials and lanes, each layer's number of survivors and, with a `feed`, the load served.

    `levels` is as for `Model.sweep`. If it covers edges and links, the wiring must be cuttable. With no feed,
    the code for sources is not even compiled.
    """
    assert levels.shape[1] == arrays.width  # No access below checks its bounds.
    size, edge_count = len(arrays.autonomous), len(arrays.edges)
    scratch = _Scratch(
        np.empty(size, dtype=np.uint32),
        np.empty(edge_count, dtype=np.uint64),
        np.empty(edge_count, dtype=np.uint16),
        np.empty(edge_count, dtype=np.uint64),
        np.empty(size, dtype=np.uint32),
        np.empty(size, dtype=np.int64),
        np.empty(size, dtype=np.uint32),
        np.zeros(size, dtype=np.int64),
        np.empty(size, dtype=np.uint32),
        np.empty(size, dtype=np.uint32),
        np.zeros(1, dtype=np.int64),
        np.empty((0 if feed is None else size, 2)),
    )
    sizes = np.zeros((len(levels), lanes + 1, 2 if feed is None else 3))
    for trial in range(len(levels)):
        _run_trial(arrays, feed, levels[trial], sizes[trial], scratch)
    return sizes[:, :lanes]


@helper
def _run_trial(arrays: PlanArrays, feed: Feed | None, level: Ints, sizes: Floats, scratch: _Scratch) -> None:
    lanes = len(sizes) - 1
    differs = _count_spared(arrays.node_bounds, level, sizes)
    is_open = differs.copy()
    node_counts, edge_counts = _gaps(arrays.node_bounds), _gaps(arrays.edge_bounds)
    size = len(scratch.nodes)
    for node in range(size):
        scratch.nodes[node] = node
    for edge in range(len(arrays.edges)):
        scratch.edge_levels[edge] = level[size + edge] if len(level) > size else 0
    stage = 0
    while is_open.any():
        stage += 1
        layer = (stage - 1) % 2
        nodes = scratch.nodes[arrays.node_bounds[layer] :][: node_counts[layer]]
        edges = scratch.edges[arrays.edge_bounds[layer] :]
        edge_levels = scratch.edge_levels[arrays.edge_bounds[layer] :]
        source = (arrays.edges[arrays.edge_bounds[layer] :] if stage <= 2 else edges)[: edge_counts[layer]]

        node_counts[layer], singles, entering = _withdraw_support(arrays, nodes, level, is_open, scratch)
        top = _close_unharmed(is_open, entering, sizes, stage)
        if top < 0:
            break
        # An edge of a lane above the top could put the trunk under another root.
        edge_counts[layer], ends = _sort_edges(source, edges, edge_levels, level, top + 1, scratch.by_level)
        nodes = nodes[: node_counts[layer]]
        if feed is not None and feed.has_sources[layer]:
            leader_sizes, served, joins = _grow_islands(feed, nodes, level, ends, scratch)
            leaders: Ints = np.full(len(ends), -1, dtype=np.int64)
            for lane in range(len(ends) if layer else 0):
                sizes[lane, 2] = served[lane] if is_open[lane] else sizes[lane, 2]
        else:
            leaders, leader_sizes, joins = _grow_components(ends, singles, scratch)

        trunk = leaders[top]
        for lane in range(lanes):
            if not is_open[lane]:
                continue
            settled = stage >= 2 and leader_sizes[lane] == sizes[lane, layer]
            sizes[lane, layer] = leader_sizes[lane]
            is_open[lane] = not settled and leaders[lane] == trunk
            if not settled and leaders[lane] != trunk:
                _follow_alone(arrays, feed, level, lane, layer, leaders[lane], sizes[lane], scratch)
        _keep_trunk(feed, nodes, level, trunk, lanes, joins, scratch)
    for lane in range(1, lanes):
        for column in range(0 if differs[lane] else sizes.shape[1]):
            sizes[lane, column] = sizes[lane - 1, column]


@helper
def _gaps(bounds: Ints) -> Ints:
    return np.array([bounds[1] - bounds[0], bounds[2] - bounds[1]])  # `np.diff` is slow to compile.


@helper
def _count_spared(bounds: Ints, level: Ints, sizes: Floats) -> Mask:
    """Fill in the sizes after the attack, and mark the lanes whose attack differs from the lane before."""
    for layer in range(2):
        for node in range(bounds[layer], bounds[layer + 1]):
            sizes[level[node], layer] += 1
    differs = np.ones(len(sizes) - 1, dtype=np.bool_)
    for lane in range(1, len(differs)):
        differs[lane] = sizes[lane, 0] + sizes[lane, 1] > 0
        sizes[lane, 0] += sizes[lane - 1, 0]
        sizes[lane, 1] += sizes[lane - 1, 1]
    for lane in level[bounds[-1] :]:
        if lane < len(differs):
            differs[lane] = True
    return differs


@helper
def _withdraw_support(
    arrays: PlanArrays, nodes: Ints, level: Ints, is_open: Mask, scratch: _Scratch
) -> tuple[np.int64, Ints, Ints]:
    """Raise each node to the level of its best supporter, and make it a tree of its own.

    Nodes that function in no open lane leave `nodes`. Return how many stay, and for each level its best
    rank and its number of nodes.
    """
    lanes = len(is_open)
    next_open = np.full(lanes + 1, lanes, dtype=np.uint16)
    for lane in range(lanes - 1, -1, -1):
        next_open[lane] = lane if is_open[lane] else next_open[lane + 1]
    singles, entering = np.zeros(lanes + 1, dtype=np.int64), np.zeros(lanes + 1, dtype=np.int64)
    parents, ranks = scratch.parents, scratch.ranks
    (start, supporters), autonomous = arrays.supporters, arrays.autonomous
    links = arrays.to_supporters
    for node in nodes:
        best, index, stop = (
            np.uint16(0 if autonomous[node] else lanes),
            np.uint64(start[node]),
            start[node + _ONE],
        )
        while index < stop:  # As a `for`, this would be vectorised, which is slower over so few.
            giver = level[supporters[index]]
            best = min(best, max(giver, level[links[index]]) if len(links) else giver)
            index += _ONE
        level[node] = next_open[max(level[node], best)]
    kept = np.uint64(0)
    for node in nodes:
        own = level[node]
        parents[node], ranks[node] = node, _UNIT + _LAST - node
        if not entering[own]:
            singles[own] = _UNIT + _LAST - node
        entering[own] += 1
        nodes[kept] = node
        kept += np.uint64(own < lanes)
    return np.int64(kept), singles, entering


@helper
def _close_unharmed(is_open: Mask, entering: Ints, sizes: Floats, stage: int) -> int:
    """End each lane in which a settled layer has kept all its support. Give the top one left, or -1."""
    supported, top = 0, -1
    for lane in range(len(is_open)):
        supported += entering[lane]
        is_open[lane] &= stage <= 2 or supported < sizes[lane, (stage - 1) % 2]
        top = lane if is_open[lane] else top
    return top


@helper
def _sort_edges(
    source: Ints, edges: Ints, edge_levels: Ints, level: Ints, lanes: int, by_level: Ints
) -> tuple[np.int64, Ints]:
    """Copy the edges that function in some lane to `edges`, and in order of level to `by_level`.

    Return their number, and where each level's run ends.
    """
    kept, free = np.uint64(0), np.zeros(lanes + 1, dtype=np.uint32)
    for index in range(len(source)):
        edge = source[index]
        own = max(level[np.uint32(edge)], level[edge >> _HALF], edge_levels[index])
        edges[kept], edge_levels[kept] = edge, own
        kept += np.uint64(own < lanes)
    for index in range(kept):
        free[edge_levels[index] + _ONE] += 1
    for lane in range(lanes):
        free[lane + 1] += free[lane]
    for index in range(kept):
        own = edge_levels[index]
        slot = free[own]
        by_level[slot], free[own] = edges[index], slot + 1
    return np.int64(kept), free[:lanes]


@helper
def _grow_components(ends: Ints, singles: Ints, scratch: _Scratch) -> tuple[Ints, Ints, Ints]:
    """Join components lane by lane, the lower rank under the higher.

    Return the root and the size of each lane's largest, which are -1 and 0 for none, and the joins made.
    """
    by_level, parents, ranks, joins = scratch.by_level, scratch.parents, scratch.ranks, scratch.joins
    leaders, sizes = np.full(len(ends), -1, dtype=np.int64), np.zeros(len(ends), dtype=np.int64)
    best, done, count = 0, 0, np.uint64(0)
    for lane in range(len(ends)):
        best = max(best, singles[lane])
        for first in range(done, ends[lane], _BLOCK):
            start, stop = np.uint64(first), np.uint64(min(first + _BLOCK, ends[lane]))
            for index in range(start, stop):  # Move the ends up their trees. No load here waits for a branch.
                one = parents[parents[parents[np.uint32(by_level[index])]]]
                other = parents[parents[parents[by_level[index] >> _HALF]]]
                prefetch(ranks, one)
                prefetch(ranks, other)
                by_level[start] = np.uint64(one) << _HALF | other
                start += np.uint64(one != other)
            for index in range(np.uint64(first), start):
                one, other = (
                    _find(parents, np.uint32(by_level[index])),
                    _find(parents, np.uint32(by_level[index] >> _HALF)),
                )
                if one == other:
                    continue
                high, low = max(ranks[one], ranks[other]), min(ranks[one], ranks[other])
                root = one if ranks[one] == high else other
                child = np.uint32(one ^ other ^ root)
                parents[child], ranks[child], joins[count] = root, lane, child
                ranks[root] = joint = high + low - min(high & _LAST, low & _LAST)
                best = max(best, joint)
                count += _ONE
        done = ends[lane]
        if best:
            leaders[lane], sizes[lane] = _find(parents, np.uint32(_LAST - (best & _LAST))), best // _UNIT
    return leaders, sizes, joins[:count]


@helper
def _grow_islands(
    feed: Feed, nodes: Ints, level: Ints, ends: Ints, scratch: _Scratch
) -> tuple[Ints, Floats, Ints]:
    """Join components lane by lane, so that one with a source has a source as its root.

    Return, for each lane, how many nodes reach a source and what is served; and the joins of the sourceless.
    """
    by_level, parents, sizes, joins, pools = (
        scratch.by_level,
        scratch.parents,
        scratch.ranks,
        scratch.joins,
        scratch.pools,
    )
    fed, served = np.zeros(len(ends), dtype=np.int64), np.zeros(len(ends))
    for node in nodes:
        sizes[node], pools[node, 0], pools[node, 1] = 1, feed.load[node], feed.generation[node]
        if level[node] < len(ends):
            fed[level[node]] += pools[node, 1] > 0
            served[level[node]] += min(pools[node, 0], pools[node, 1])
    done = count = 0
    for lane in range(len(ends)):
        for index in range(done, ends[lane]):
            one, other = (
                _find(parents, np.uint32(by_level[index])),
                _find(parents, np.uint32(by_level[index] >> _HALF)),
            )
            if one == other:
                continue
            lead = sizes[one] - sizes[other] + _UNIT * (int(pools[one, 1] > 0) - int(pools[other, 1] > 0))
            root = one if lead >= 0 else other
            child = np.uint32(one ^ other ^ root)
            before = min(pools[one, 0], pools[one, 1]) + min(pools[other, 0], pools[other, 1])
            parents[child], sizes[root] = root, sizes[one] + sizes[other]
            pools[root, 0], pools[root, 1] = pools[one, 0] + pools[other, 0], pools[one, 1] + pools[other, 1]
            served[lane] += min(pools[root, 0], pools[root, 1]) - before
            fed[lane] += sizes[child] * ((pools[child, 1] == 0) & (pools[root, 1] > 0))
            joins[count], sizes[child] = child, lane
            count += pools[child, 1] == 0
        done = ends[lane]
    return fed.cumsum(), served.cumsum(), joins[:count]


@helper
def _find(parents: Ints, node: np.uint32) -> np.uint32:
    """Find a node's root. The first step is taken untested, since a mispredicted branch costs more."""
    root: np.uint32 = parents[node]
    while parents[root] != root:
        root = parents[root]
    return root


@helper
def _keep_trunk(
    feed: Feed | None, nodes: Ints, level: Ints, trunk: int, lanes: int, joins: Ints, scratch: _Scratch
) -> None:
    """Raise each node to the lane in which it joined the root `trunk` or a source, or else to `lanes`."""
    for node in nodes:
        is_root = node == trunk
        if feed is not None:
            is_root |= feed.generation[node] > 0
        level[node] = level[node] if is_root else lanes
    parents, joined = scratch.parents, scratch.ranks
    for node in joins[::-1]:  # Backwards, so that a root is done before its children.
        level[node] = max(level[parents[node]], joined[node])


@helper
def _follow_alone(
    arrays: PlanArrays,
    feed: Feed | None,
    level: Ints,
    lane: int,
    layer: int,
    root: int,
    sizes: Floats,
    scratch: _Scratch,
) -> None:
    """Finish one lane, in which `layer` has just shrunk to the component of `root`, and set its `sizes`.

    Nothing is ever unmarked: each set of nodes gets a stamp higher than all before it.
    """
    marks, queue, candidates = scratch.marks, scratch.queue, scratch.candidates
    (start, dependants), links = arrays.dependants, arrays.to_dependants
    ways = arrays.neighbours, arrays.to_neighbours
    stamp = scratch.stamp[0] + 1
    first = stop = 0  # The survivors of the layer that was updated last are queue[first:stop].
    if root >= 0:
        stop = _flood(ways, root, level, lane, 0, stamp - 1, stamp, marks, queue, 0)
    kept, kept_before = stamp, -1  # The stamps of those survivors and of the other layer's; -1: it has none.
    while True:
        layer = 1 - layer
        stamp += 1
        supported, count = stamp, 0
        low, high = (0, stamp - 1) if kept_before < 0 else (kept_before, kept_before)
        for giver in queue[first:stop]:
            for index in range(start[giver], start[giver + 1]):
                node = dependants[index]
                own = max(level[node], level[links[index]] if len(links) else 0)
                if own <= lane and low <= marks[node] <= high:
                    marks[node], candidates[count] = supported, node
                    count += 1
        for node in arrays.autonomous_nodes:
            in_layer = arrays.node_bounds[layer] <= node < arrays.node_bounds[layer + 1]
            if in_layer and level[node] <= lane and low <= marks[node] <= high:
                marks[node], candidates[count] = supported, node
                count += 1
        kept_before = kept
        if feed is not None and feed.has_sources[layer]:
            stop, sizes[2] = _islands(ways, feed, candidates[:count], level, lane, stamp, scratch)
            first, kept, stamp = 0, stamp + 1, stamp + 1
        else:
            first, stop, kept, stamp = _largest(ways, candidates[:count], level, lane, stamp, scratch)
        if stop - first == sizes[layer]:
            break
        sizes[layer] = stop - first
    scratch.stamp[0] = stamp


@helper
def _largest(
    ways: tuple[Csr, Ints], candidates: Ints, level: Ints, lane: int, stamp: int, scratch: _Scratch
) -> tuple[int, int, int, int]:
    """Split the `candidates`, which bear `stamp`, into components.

    Return where the largest starts and stops in the queue, its stamp, and the highest stamp used.
    """
    marks, queue, unseen = scratch.marks, scratch.queue, stamp
    best_first = best_stop = stop = 0
    best_stamp, best_earliest = stamp, _LAST
    for seed in candidates:
        if marks[seed] != unseen:
            continue
        stamp += 1
        first, stop = stop, _flood(ways, seed, level, lane, unseen, unseen, stamp, marks, queue, stop)
        lead = (stop - first) - (best_stop - best_first)
        if lead >= 0:
            earliest = queue[first:stop].min()
            if lead > 0 or earliest < best_earliest:
                best_first, best_stop, best_stamp, best_earliest = first, stop, stamp, earliest
    return best_first, best_stop, best_stamp, stamp


@helper
def _islands(
    ways: tuple[Csr, Ints],
    feed: Feed,
    candidates: Ints,
    level: Ints,
    lane: int,
    stamp: int,
    scratch: _Scratch,
) -> tuple[int, float]:
    """Queue the `candidates` that reach a source, under the next stamp. Give their number and the MW."""
    marks, queue, stop, served = scratch.marks, scratch.queue, 0, 0.0
    for seed in candidates:
        if marks[seed] == stamp and feed.generation[seed] > 0:
            first, stop = stop, _flood(ways, seed, level, lane, stamp, stamp, stamp + 1, marks, queue, stop)
            load = generation = 0.0
            for node in queue[first:stop]:
                load, generation = load + feed.load[node], generation + feed.generation[node]
            served += min(load, generation)
    return stop, served


@helper
def _flood(
    ways: tuple[Csr, Ints],
    seed: int,
    level: Ints,
    lane: int,
    low: int,
    high: int,
    stamp: int,
    marks: Ints,
    queue: Ints,
    head: int,
) -> int:
    """Stamp what `seed` reaches through this lane's nodes with marks from `low` to `high`.

    The nodes go into `queue` from `head` on. Return where they stop.
    """
    (start, items), edges = ways
    marks[seed], queue[head] = stamp, seed
    tail = head + 1
    while head < tail:
        for index in range(start[queue[head]], start[queue[head] + 1]):
            other = items[index]
            if (
                max(level[other], level[edges[index]] if len(edges) else 0) <= lane
                and low <= marks[other] <= high
            ):
                marks[other], queue[tail] = stamp, other
                tail += 1
        head += 1
    return tail
