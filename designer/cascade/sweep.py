"""The cascades for all values of p in one exact pass. docs/performance.md gives the proof.

A *lane* is the cascade at one value of p. Lanes are numbered by rising p, so lane 0 has the largest attack.
A node's *level* is the first lane in which it functions, or the number of lanes if there is none. For
example, with p = 0, 0.5 and 1, a node of level 1 fails at p = 0 and functions at the other two values.

Levels describe all lanes at once, as long as a node that functions in one lane also does in the next. Each
stage then takes one pass for support, and one union-find pass that adds the edges in order of level and so
finds the largest component of each lane. A lane whose largest component is not part of that of the last lane
breaks this nesting, and is finished separately by breadth-first search.

In a layer with sources, the union-find pass finds the lane in which each node reaches a source, and the MW
served. That never breaks the nesting. Attacked edges and links have levels too, which never change.
"""

from typing import NamedTuple

import numpy as np

from designer.cascade.scoring import Feed
from designer.runtime.compiled import compiled, helper, prefetch
from designer.topology import Floats, Ints, Mask
from designer.topology.plan_arrays import Csr, PlanArrays

# A component's *rank* orders by size, and then by earliest node: size * _SIZE_UNIT + _MAX_NODE - node.
_SIZE_UNIT = 1 << 32
_MAX_NODE = _SIZE_UNIT - 1
_PREFETCH_EDGES = 64  # How many edges have their ends fetched from memory together.
_ONE, _HIGH_HALF = np.uint64(1), np.uint64(32)  # With an unsigned index, Numba needs no test for a sign.
_SERVED = 2  # The column of an outcome that holds the MW served, after the survivors of the two layers.
_LOAD, _GENERATION = range(2)  # The columns of `_WorkArrays.island_mw`.


class _WorkArrays(NamedTuple):
    """Memory that all trials of a batch reuse."""

    nodes: Ints  # For each layer, from its bound on: the nodes that still function in an unfinished lane.
    edges: Ints  # The edges that still function, laid out and packed as in `PlanArrays.edges`.
    edge_levels: Ints  # For each of `edges`, the first lane in which it functions.
    sorted_edges: Ints  # The edges of one layer, in order of level.
    parents: Ints  # The union-find forest, in which a root is its own parent.
    ranks: Ints  # For a root, its rank. For any other node, the lane in which it was joined to its parent.
    joined: Ints  # The nodes that were joined to a parent, in that order.
    stamps: Ints  # For breadth-first search: the number of the last set that each node was put in.
    candidates: Ints  # For breadth-first search: the nodes that have support in this stage.
    queue: Ints
    last_stamp: Ints  # Shape (1,): the highest stamp so far.
    island_mw: Floats  # Shape (nodes, 2): the load and the generation of each root's component.


class _LaneSearch(NamedTuple):
    """The data for breadth-first search in one cascade. It uses the parts whose `level` is at most `lane`."""

    neighbours: Csr
    neighbour_edges: Ints
    level: Ints
    lane: int
    stamps: Ints
    queue: Ints


@compiled
def sweep(arrays: PlanArrays, feed: Feed | None, levels: Ints, lanes: int) -> Floats:
    """Return each layer's survivors and, with a `feed`, the MW served: shape (trials, lanes, 2 or 3).

    `lanes` is the number of values of p. `levels`, shape (trials, parts), holds the first of them at which
    the attack spares each part, and is overwritten. To attack edges or links, `arrays` must be cuttable.
    """
    assert levels.shape[1] == arrays.part_count  # No access below checks its bounds.
    size, edge_count = len(arrays.autonomous), len(arrays.edges)
    work = _WorkArrays(
        nodes=np.empty(size, dtype=np.uint32),
        edges=np.empty(edge_count, dtype=np.uint64),
        edge_levels=np.empty(edge_count, dtype=np.uint16),
        sorted_edges=np.empty(edge_count, dtype=np.uint64),
        parents=np.empty(size, dtype=np.uint32),
        ranks=np.empty(size, dtype=np.int64),
        joined=np.empty(size, dtype=np.uint32),
        stamps=np.zeros(size, dtype=np.int64),
        candidates=np.empty(size, dtype=np.uint32),
        queue=np.empty(size, dtype=np.uint32),
        last_stamp=np.zeros(1, dtype=np.int64),
        island_mw=np.empty((0 if feed is None else size, 2)),
    )
    outcomes = np.zeros((len(levels), lanes + 1, 2 if feed is None else 3))
    for trial in range(len(levels)):
        _run_trial(arrays, feed, levels[trial], outcomes[trial], work)
    return outcomes[:, :lanes]


@helper
def _run_trial(
    arrays: PlanArrays, feed: Feed | None, level: Ints, outcomes: Floats, work: _WorkArrays
) -> None:
    """Run the stages of one trial for all p. Fill `outcomes`, which has a row for each p and a spare row."""
    lanes, size = len(outcomes) - 1, len(work.nodes)
    is_distinct = _count_spared(arrays.node_bounds, level, outcomes)
    is_running = is_distinct.copy()
    node_counts, edge_counts = _layer_sizes(arrays.node_bounds), _layer_sizes(arrays.edge_bounds)
    for node in range(size):
        work.nodes[node] = node
    for edge in range(len(arrays.edges)):
        work.edge_levels[edge] = level[size + edge] if len(level) > size else 0
    stage = 0
    while is_running.any():
        stage += 1
        layer = (stage - 1) % 2
        nodes = work.nodes[arrays.node_bounds[layer] :][: node_counts[layer]]
        edges = work.edges[arrays.edge_bounds[layer] :]
        edge_levels = work.edge_levels[arrays.edge_bounds[layer] :]
        before = (arrays.edges[arrays.edge_bounds[layer] :] if stage <= 2 else edges)[: edge_counts[layer]]

        node_counts[layer], node_ranks, per_level = _withdraw_support(arrays, nodes, level, is_running, work)
        top = _finish_stable_lanes(is_running, per_level, outcomes, stage)
        if top < 0:
            break
        # An edge of a lane above `top` could put the largest component of `top` under another root.
        edge_counts[layer], stops = _sort_edges(before, edges, edge_levels, level, top + 1, work.sorted_edges)
        nodes = nodes[: node_counts[layer]]
        if feed is not None and feed.has_sources[layer]:
            survivors, served, joined = _join_islands(feed, nodes, level, stops, work)
            roots: Ints = np.full(len(stops), -1, dtype=np.int64)
            for lane in range(len(stops)):
                if layer == 1 and is_running[lane]:
                    outcomes[lane, _SERVED] = served[lane]
        else:
            roots, survivors, joined = _join_components(stops, node_ranks, work)

        for lane in range(lanes):
            if not is_running[lane]:
                continue
            is_stable = stage >= 2 and survivors[lane] == outcomes[lane, layer]
            outcomes[lane, layer] = survivors[lane]
            is_running[lane] = not is_stable and roots[lane] == roots[top]
            if not is_stable and roots[lane] != roots[top]:
                _finish_separately(arrays, feed, level, lane, layer, roots[lane], outcomes[lane], work)
        _keep_connected(feed, nodes, level, roots[top], lanes, joined, work)
    _copy_repeated_lanes(outcomes, is_distinct)


@helper
def _layer_sizes(bounds: Ints) -> Ints:
    return np.array([bounds[1] - bounds[0], bounds[2] - bounds[1]])  # `np.diff` is slow to compile.


@helper
def _copy_repeated_lanes(outcomes: Floats, is_distinct: Mask) -> None:
    for lane in range(1, len(is_distinct)):
        if not is_distinct[lane]:
            for column in range(outcomes.shape[1]):
                outcomes[lane, column] = outcomes[lane - 1, column]


@helper
def _count_spared(bounds: Ints, level: Ints, outcomes: Floats) -> Mask:
    """Count in `outcomes` the nodes spared at each p. Return at which p the attack differs from before."""
    for layer in range(2):
        for node in range(bounds[layer], bounds[layer + 1]):
            outcomes[level[node], layer] += 1
    is_distinct = np.ones(len(outcomes) - 1, dtype=np.bool_)
    for lane in range(1, len(is_distinct)):
        is_distinct[lane] = outcomes[lane, 0] + outcomes[lane, 1] > 0
        outcomes[lane, 0] += outcomes[lane - 1, 0]
        outcomes[lane, 1] += outcomes[lane - 1, 1]
    for lane in level[bounds[-1] :]:
        if lane < len(is_distinct):
            is_distinct[lane] = True
    return is_distinct


@helper
def _withdraw_support(
    arrays: PlanArrays, nodes: Ints, level: Ints, is_running: Mask, work: _WorkArrays
) -> tuple[np.int64, Ints, Ints]:
    """Raise each node's `level` to the first p at which it has a supporter, and make it a union-find root.

    Nodes that function in no running cascade are dropped from `nodes`. Return how many stay and, for each
    level, the best rank of a single node and the number of nodes.
    """
    lanes = len(is_running)
    next_running = np.full(lanes + 1, lanes, dtype=np.uint16)
    for lane in range(lanes - 1, -1, -1):
        next_running[lane] = lane if is_running[lane] else next_running[lane + 1]
    node_ranks, per_level = np.zeros(lanes + 1, dtype=np.int64), np.zeros(lanes + 1, dtype=np.int64)
    parents, ranks = work.parents, work.ranks
    start, supporters = arrays.supporters
    autonomous, links = arrays.autonomous, arrays.supporter_links
    for node in nodes:
        supported_from = np.uint16(0 if autonomous[node] else lanes)
        index, stop = np.uint64(start[node]), start[node + _ONE]
        while index < stop:  # A `for` loop would be vectorised, which is slower for so few supporters.
            offered = level[supporters[index]]
            supported_from = min(supported_from, max(offered, level[links[index]]) if len(links) else offered)
            index += _ONE
        level[node] = next_running[max(level[node], supported_from)]
    kept = np.uint64(0)
    for node in nodes:
        node_level = level[node]
        parents[node], ranks[node] = node, _SIZE_UNIT + _MAX_NODE - node
        if not per_level[node_level]:
            node_ranks[node_level] = _SIZE_UNIT + _MAX_NODE - node
        per_level[node_level] += 1
        nodes[kept] = node
        kept += np.uint64(node_level < lanes)
    return np.int64(kept), node_ranks, per_level


@helper
def _finish_stable_lanes(is_running: Mask, per_level: Ints, outcomes: Floats, stage: int) -> int:
    """End each cascade that loses no support after stage 2. Return the last that still runs, or -1."""
    supported, top = 0, -1
    for lane in range(len(is_running)):
        supported += per_level[lane]
        is_running[lane] &= stage <= 2 or supported < outcomes[lane, (stage - 1) % 2]
        top = lane if is_running[lane] else top
    return top


@helper
def _sort_edges(
    before: Ints, edges: Ints, edge_levels: Ints, level: Ints, lanes: int, sorted_edges: Ints
) -> tuple[np.int64, Ints]:
    """Copy the edges of `before` that function at some p to `edges`, and by first such p to `sorted_edges`.

    Return their number, and where the edges of each p stop in `sorted_edges`, shape (lanes,).
    """
    kept = np.uint64(0)
    next_slot = np.zeros(lanes + 1, dtype=np.uint32)
    for index in range(len(before)):
        edge = before[index]
        edge_level = max(level[np.uint32(edge)], level[edge >> _HIGH_HALF], edge_levels[index])
        edges[kept], edge_levels[kept] = edge, edge_level
        kept += np.uint64(edge_level < lanes)
    for index in range(kept):
        next_slot[edge_levels[index] + _ONE] += 1
    for lane in range(lanes):
        next_slot[lane + 1] += next_slot[lane]
    for index in range(kept):
        edge_level = edge_levels[index]
        slot = next_slot[edge_level]
        sorted_edges[slot], next_slot[edge_level] = edges[index], slot + 1
    return np.int64(kept), next_slot[:lanes]


@helper
def _join_components(stops: Ints, node_ranks: Ints, work: _WorkArrays) -> tuple[Ints, Ints, Ints]:
    """Add the sorted edges to the union-find forest, p by p. The root of higher rank stays a root.

    Return the root and the size of the largest component at each p (-1 and 0 for none), and the joined nodes.
    """
    edges, parents, ranks, joined = work.sorted_edges, work.parents, work.ranks, work.joined
    roots, sizes = np.full(len(stops), -1, dtype=np.int64), np.zeros(len(stops), dtype=np.int64)
    best_rank = done = 0
    count = np.uint64(0)
    for lane in range(len(stops)):
        best_rank = max(best_rank, node_ranks[lane])
        for first in range(done, stops[lane], _PREFETCH_EDGES):
            kept, stop = np.uint64(first), np.uint64(min(first + _PREFETCH_EDGES, stops[lane]))
            for index in range(kept, stop):  # Move the ends up their trees. No branch delays these loads.
                one = parents[parents[parents[np.uint32(edges[index])]]]
                other = parents[parents[parents[edges[index] >> _HIGH_HALF]]]
                prefetch(ranks, one)
                prefetch(ranks, other)
                edges[kept] = np.uint64(one) << _HIGH_HALF | other
                kept += np.uint64(one != other)
            for index in range(np.uint64(first), kept):
                one = _find_root(parents, np.uint32(edges[index]))
                other = _find_root(parents, np.uint32(edges[index] >> _HIGH_HALF))
                if one == other:
                    continue
                high, low = max(ranks[one], ranks[other]), min(ranks[one], ranks[other])
                root = one if ranks[one] == high else other
                child = np.uint32(one ^ other ^ root)  # The one of the two that is not the root.
                parents[child], ranks[child], joined[count] = root, lane, child
                ranks[root] = new_rank = high + low - min(high & _MAX_NODE, low & _MAX_NODE)
                best_rank = max(best_rank, new_rank)
                count += _ONE
        done = stops[lane]
        if best_rank:
            roots[lane] = _find_root(parents, np.uint32(_MAX_NODE - (best_rank & _MAX_NODE)))
            sizes[lane] = best_rank // _SIZE_UNIT
    return roots, sizes, joined[:count]


@helper
def _join_islands(
    feed: Feed, nodes: Ints, level: Ints, stops: Ints, work: _WorkArrays
) -> tuple[Ints, Floats, Ints]:
    """Add the sorted edges to the union-find forest, p by p. An island with a source has one as its root.

    Return how many nodes reach a source and the MW served, at each p; and the joined roots without a source.
    """
    edges, parents, joined, mw = work.sorted_edges, work.parents, work.joined, work.island_mw
    sizes = work.ranks  # Here a root's rank is only its size.
    supplied, served = np.zeros(len(stops), dtype=np.int64), np.zeros(len(stops))
    for node in nodes:
        sizes[node], mw[node, _LOAD], mw[node, _GENERATION] = 1, feed.load[node], feed.generation[node]
        if level[node] < len(stops):
            supplied[level[node]] += mw[node, _GENERATION] > 0
            served[level[node]] += min(mw[node, _LOAD], mw[node, _GENERATION])
    done = count = 0
    for lane in range(len(stops)):
        for index in range(done, stops[lane]):
            one = _find_root(parents, np.uint32(edges[index]))
            other = _find_root(parents, np.uint32(edges[index] >> _HIGH_HALF))
            if one == other:
                continue
            # This loop uses arithmetic in place of `if`, because these branches cannot be predicted.
            source_lead = int(mw[one, _GENERATION] > 0) - int(mw[other, _GENERATION] > 0)
            root = one if sizes[one] - sizes[other] + _SIZE_UNIT * source_lead >= 0 else other
            child = np.uint32(one ^ other ^ root)  # The one of the two that is not the root.
            before = min(mw[one, _LOAD], mw[one, _GENERATION]) + min(mw[other, _LOAD], mw[other, _GENERATION])
            parents[child], sizes[root] = root, sizes[one] + sizes[other]
            mw[root, _LOAD] = mw[one, _LOAD] + mw[other, _LOAD]
            mw[root, _GENERATION] = mw[one, _GENERATION] + mw[other, _GENERATION]
            served[lane] += min(mw[root, _LOAD], mw[root, _GENERATION]) - before
            supplied[lane] += sizes[child] * ((mw[child, _GENERATION] == 0) & (mw[root, _GENERATION] > 0))
            joined[count], sizes[child] = child, lane
            count += mw[child, _GENERATION] == 0
        done = stops[lane]
    return supplied.cumsum(), served.cumsum(), joined[:count]


@helper
def _find_root(parents: Ints, node: np.uint32) -> np.uint32:
    """Return a node's root. The first step is taken without a test, as a mispredicted branch costs more."""
    root: np.uint32 = parents[node]
    while parents[root] != root:
        root = parents[root]
    return root


@helper
def _keep_connected(
    feed: Feed | None, nodes: Ints, level: Ints, root: int, lanes: int, joined: Ints, work: _WorkArrays
) -> None:
    """Raise each node's `level` to the first p at which it reaches `root` or a source; `lanes` if never."""
    for node in nodes:
        is_root = node == root
        if feed is not None:
            is_root |= feed.generation[node] > 0
        level[node] = level[node] if is_root else lanes
    parents, join_lanes = work.parents, work.ranks
    for node in joined[::-1]:  # Backwards, so that a parent is done before its children.
        level[node] = max(level[parents[node]], join_lanes[node])


@helper
def _finish_separately(
    arrays: PlanArrays,
    feed: Feed | None,
    level: Ints,
    lane: int,
    layer: int,
    root: int,
    outcome: Floats,
    work: _WorkArrays,
) -> None:
    """Finish the cascade at one p, where `layer` has just shrunk to the component of `root`. Set `outcome`.

    `stamps` is never cleared: each new set of nodes gets a stamp that is higher than all before it.
    """
    stamps, queue, candidates = work.stamps, work.queue, work.candidates
    (start, dependants), links = arrays.dependants, arrays.dependant_links
    search = _LaneSearch(arrays.neighbours, arrays.neighbour_edges, level, lane, stamps, queue)
    stamp = work.last_stamp[0] + 1
    first = stop = 0  # The survivors of the layer that was updated last are queue[first:stop].
    if root >= 0:
        stop = _flood_fill(search, root, 0, stamp - 1, stamp, 0)
    latest, previous = stamp, -1  # The stamps of those survivors, and of the other layer's (-1: none yet).
    while True:
        layer = 1 - layer
        stamp += 1
        count = 0
        low, high = (0, stamp - 1) if previous < 0 else (previous, previous)
        for supporter in queue[first:stop]:
            for index in range(start[supporter], start[supporter + 1]):
                node = dependants[index]
                supported_from = max(level[node], level[links[index]] if len(links) else 0)
                if supported_from <= lane and low <= stamps[node] <= high:
                    stamps[node], candidates[count] = stamp, node
                    count += 1
        for node in arrays.autonomous_nodes:
            in_layer = arrays.node_bounds[layer] <= node < arrays.node_bounds[layer + 1]
            if in_layer and level[node] <= lane and low <= stamps[node] <= high:
                stamps[node], candidates[count] = stamp, node
                count += 1
        previous = latest
        if feed is not None and feed.has_sources[layer]:
            stop, outcome[_SERVED] = _supplied_islands(search, feed, candidates[:count], stamp)
            first = 0
            latest = stamp = stamp + 1
        else:
            first, stop, latest, stamp = _largest_component(search, candidates[:count], stamp)
        if stop - first == outcome[layer]:
            break
        outcome[layer] = stop - first
    work.last_stamp[0] = stamp


@helper
def _largest_component(search: _LaneSearch, candidates: Ints, stamp: int) -> tuple[int, int, int, int]:
    """Split the `candidates`, which all have `stamp`, into components.

    Return where the largest starts and stops in the queue, its stamp, and the highest stamp used.
    """
    stamps, queue, unseen = search.stamps, search.queue, stamp
    best_first = best_stop = stop = 0
    best_stamp, best_earliest = stamp, _MAX_NODE
    for seed in candidates:
        if stamps[seed] != unseen:
            continue
        stamp += 1
        first, stop = stop, _flood_fill(search, seed, unseen, unseen, stamp, stop)
        lead = (stop - first) - (best_stop - best_first)
        if lead >= 0:
            earliest = queue[first:stop].min()
            if lead > 0 or earliest < best_earliest:
                best_first, best_stop, best_stamp, best_earliest = first, stop, stamp, earliest
    return best_first, best_stop, best_stamp, stamp


@helper
def _supplied_islands(search: _LaneSearch, feed: Feed, candidates: Ints, stamp: int) -> tuple[int, float]:
    """Queue the `candidates` that reach a source, with `stamp + 1`. Return their number and the MW served."""
    stamps, queue = search.stamps, search.queue
    stop, served = 0, 0.0
    for seed in candidates:
        if stamps[seed] == stamp and feed.generation[seed] > 0:
            first, stop = stop, _flood_fill(search, seed, stamp, stamp, stamp + 1, stop)
            load = generation = 0.0
            for node in queue[first:stop]:
                load, generation = load + feed.load[node], generation + feed.generation[node]
            served += min(load, generation)
    return stop, served


@helper
def _flood_fill(search: _LaneSearch, seed: int, low: int, high: int, stamp: int, head: int) -> int:
    """Put `stamp` on all that `seed` reaches through functioning nodes with stamps from `low` to `high`.

    The nodes go into the queue from index `head` on. Return the index at which they stop.
    """
    (start, neighbours), edges, level, lane, stamps, queue = search
    stamps[seed], queue[head] = stamp, seed
    tail = head + 1
    while head < tail:
        for index in range(start[queue[head]], start[queue[head] + 1]):
            other = neighbours[index]
            reached_from = max(level[other], level[edges[index]] if len(edges) else 0)
            if reached_from <= lane and low <= stamps[other] <= high:
                stamps[other], queue[tail] = stamp, other
                tail += 1
        head += 1
    return tail
