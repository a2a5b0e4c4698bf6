"""Small contingencies. The time for each grows with its damage, not with the plan's size.

The failure is followed outwards within the core (see `core.py`). A node fails when it loses its last
supporter, or its last path to a source; in a layer without sources, to the root of its tree. This gives the
outcome of the full cascade, as long as each layer without sources keeps enough nodes to be the largest
component. docs/performance.md gives the proof.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from numba.extending import register_jitable

from designer.cascade.core import Core
from designer.runtime.compiled import compiled
from designer.topology import Floats, Ints, Mask
from designer.topology.plan_arrays import PlanArrays

_FAILED, _ORPHANS, _WEAKENED = range(3)  # The indices of `_Damage.counts`.
_LOAD, _COARSE, _FINE = range(3)  # The columns of `Core.node_mw`.
_IN_QUEUE = -1  # In `_Damage.visited`: the node belongs to the search that is running.
_VISITS_PER_SET, _SUPPORTS_PER_VISIT = 8, 8  # Work is counted in visits to nodes; a cascade visits each once.
_SERVED = 2  # The column of an outcome that holds the MW served, after the survivors of the two layers.
_Function = TypeVar("_Function")
# These helpers make no arrays, so they can skip counting references, which would take half of the time.
helper: Callable[[_Function], _Function] = register_jitable(no_cfunc_wrapper=True, _nrt=False)


class _Damage(NamedTuple):
    """What one contingency has changed. Three lists record the changes, so that undoing them is cheap."""

    alive: Mask
    supporter_counts: Ints
    is_cut: Mask  # By the part number of an edge or a link.
    is_detached: Mask  # By a node's index in preorder: whether its path up the tree is broken.
    failed: Ints  # List of the nodes that have failed.
    orphans: Ints  # List of the nodes just below each break in a tree.
    weakened: Ints  # List that has a node once for each supporter that it has lost.
    counts: Ints  # The lengths of the three lists.
    visited: Ints  # The last round in which a search visited each node.
    queue: Ints  # Starts with the nodes of the islands that have split off with a source of their own.
    island_mw: Floats


@compiled
def local_outcomes(arrays: PlanArrays, core: Core, sets: Ints, limit: float) -> tuple[Floats, float]:
    """Return what `Model.contingencies_and_work` does, with three columns: survivors by layer, and MW served.

    A row starts with -1 if so few nodes are left that it needs a full cascade. A set may repeat a part.
    """
    size = len(core.alive)
    damage = _Damage(
        alive=core.alive.copy(),
        supporter_counts=core.supporter_counts.copy(),
        is_cut=np.zeros(size + len(core.ends), dtype=np.bool_),
        is_detached=np.zeros(size, dtype=np.bool_),
        failed=np.empty(size, dtype=np.int64),
        orphans=np.empty(size + sets.shape[1], dtype=np.int64),
        weakened=np.empty(len(arrays.dependants.items), dtype=np.int64),
        counts=np.zeros(3, dtype=np.int64),
        visited=np.zeros(size, dtype=np.int64),
        queue=np.empty(size, dtype=np.int64),
        island_mw=core.island_mw.copy(),
    )
    outcomes = np.empty((len(sets), 3))
    round_number = visits = 0
    for row in range(len(sets)):
        _fail_parts(arrays, core, damage, sets[row])
        outcomes[row, 0], outcomes[row, 1] = core.outcome[0], core.outcome[1]
        done = 0
        while True:
            _withdraw_support(arrays, core, damage, done)
            for index in range(done, damage.counts[_FAILED]):
                outcomes[row, int(damage.failed[index] >= arrays.node_bounds[1])] -= 1
            if outcomes[row, 0] < core.min_sizes[0] or outcomes[row, 1] < core.min_sizes[1]:
                outcomes[row, 0], visits = -1, visits + size
                break
            done = damage.counts[_FAILED]
            round_number += 1
            split_nodes, split_mw, visited = _fail_disconnected(arrays, core, damage, round_number)
            visits += visited
            if done == damage.counts[_FAILED]:
                if core.outcome[_SERVED]:
                    split_mw += _served_at_roots(core, damage, split_nodes)
                outcomes[row, _SERVED] = split_mw
                break
        visits += _VISITS_PER_SET + damage.counts[_FAILED] + damage.counts[_WEAKENED] // _SUPPORTS_PER_VISIT
        _undo(core, damage, sets[row])
        if visits > limit * size:
            return outcomes[: row + 1], visits / size
    return outcomes, visits / size


@helper
def _fail_parts(arrays: PlanArrays, core: Core, damage: _Damage, parts: Ints) -> None:
    """Fail the attacked nodes, and cut the attacked edges and links."""
    size, counts = len(core.alive), damage.counts
    for part in parts:
        if part < size:
            _fail_node(damage.alive, damage.failed, counts, part)
        elif not damage.is_cut[part]:
            damage.is_cut[part] = True
            for side in range(2):
                node, other = core.ends[part - size, side], core.ends[part - size, 1 - side]
                if core.parents[node] == other:
                    _append(damage.orphans, counts, _ORPHANS, node)
                if part >= size + len(arrays.edges) and core.alive[node] and _supports(arrays, node, other):
                    _append(damage.weakened, counts, _WEAKENED, other)
                    damage.supporter_counts[other] -= 1
                    if not damage.supporter_counts[other]:
                        _fail_node(damage.alive, damage.failed, counts, other)


@helper
def _supports(arrays: PlanArrays, node: int, other: int) -> bool:
    """Return whether `node` supports `other`. A router may have many buses, so read the shorter list."""
    (start, dependants), (other_start, supporters) = arrays.dependants, arrays.supporters
    if start[node + 1] - start[node] < other_start[other + 1] - other_start[other]:
        return other in dependants[start[node] : start[node + 1]]
    return node in supporters[other_start[other] : other_start[other + 1]]


@helper
def _withdraw_support(arrays: PlanArrays, core: Core, damage: _Damage, done: int) -> None:
    """Take away the support of the nodes in `damage.failed[done:]`, and list their children as orphans."""
    (neighbour_start, neighbours), (start, dependants) = arrays.neighbours, arrays.dependants
    alive, supporter_counts, is_cut = damage.alive, damage.supporter_counts, damage.is_cut
    failed, orphans, weakened, counts = damage.failed, damage.orphans, damage.weakened, damage.counts
    links, parents = arrays.dependant_links, core.parents
    while done < counts[_FAILED]:
        node, done = failed[done], done + 1
        for index in range(start[node], start[node + 1]):
            if not (len(links) and is_cut[links[index]]):
                _append(weakened, counts, _WEAKENED, dependants[index])
                supporter_counts[dependants[index]] -= 1
                if not supporter_counts[dependants[index]]:
                    _fail_node(alive, failed, counts, dependants[index])
        for index in range(neighbour_start[node], neighbour_start[node + 1]):
            if parents[neighbours[index]] == node and alive[neighbours[index]]:
                _append(orphans, counts, _ORPHANS, neighbours[index])


@helper
def _fail_disconnected(
    arrays: PlanArrays, core: Core, damage: _Damage, round_number: int
) -> tuple[int, float, int]:
    """Search from each orphan for a node that reaches the root. With none, and no source, fail all visited.

    Return the number of nodes in the islands that have split off, their MW served, and the nodes visited.
    """
    (start, neighbours), edges, preorder = arrays.neighbours, arrays.neighbour_edges, core.preorder
    alive, is_cut, is_detached = damage.alive, damage.is_cut, damage.is_detached
    failed, counts, visited, queue = damage.failed, damage.counts, damage.visited, damage.queue
    orphans = damage.orphans[: counts[_ORPHANS]]
    _mark_subtrees(is_detached, core, orphans, True)
    first, served, visits = 0, 0.0, 0
    for orphan in orphans:
        if not alive[orphan] or visited[orphan] == round_number:
            continue
        visited[orphan], queue[first] = _IN_QUEUE, orphan
        head, tail, reaches_root = first, first + 1, False
        while head < tail and not reaches_root:
            for index in range(start[queue[head]], start[queue[head] + 1]):
                other = neighbours[index]
                if alive[other] and visited[other] != _IN_QUEUE and not (len(edges) and is_cut[edges[index]]):
                    reaches_root = visited[other] == round_number or not is_detached[preorder[other]]
                    if reaches_root:
                        break
                    visited[other], queue[tail] = _IN_QUEUE, other
                    tail += 1
            head += 1
        visits += tail - first
        for index in range(first, tail):
            visited[queue[index]] = round_number
        if reaches_root:
            continue
        load = generation = 0.0
        for index in range(first, tail):
            load += core.node_mw[queue[index], _LOAD]
            generation += core.node_mw[queue[index], _COARSE] + core.node_mw[queue[index], _FINE]
        if generation:
            first, served = tail, served + min(load, generation)
        else:
            for index in range(first, tail):
                _fail_node(alive, failed, counts, queue[index])
    return first, served, visits


@helper
def _served_at_roots(core: Core, damage: _Damage, split_nodes: int) -> float:
    """Return the MW served in the core's islands, without the nodes that have failed or split off."""
    mw, islands, node_mw, served = damage.island_mw, core.islands, core.node_mw, core.outcome[_SERVED]
    gone = damage.failed[: damage.counts[_FAILED]], damage.queue[:split_nodes]
    for nodes in gone:
        for node in nodes:
            island = islands[node]
            served -= min(mw[island, _LOAD], mw[island, _COARSE] + mw[island, _FINE])
            for column in range(3):
                mw[island, column] -= node_mw[node, column]
            served += min(mw[island, _LOAD], mw[island, _COARSE] + mw[island, _FINE])
    for nodes in gone:
        for node in nodes:
            for column in range(3):
                mw[islands[node], column] += node_mw[node, column]
    return float(served)


@helper
def _undo(core: Core, damage: _Damage, parts: Ints) -> None:
    for index in range(damage.counts[_FAILED]):
        damage.alive[damage.failed[index]] = True
    for index in range(damage.counts[_WEAKENED]):
        damage.supporter_counts[damage.weakened[index]] += 1
    for part in parts:
        damage.is_cut[part] = False
    _mark_subtrees(damage.is_detached, core, damage.orphans[: damage.counts[_ORPHANS]], False)
    damage.counts[:] = 0


@helper
def _mark_subtrees(is_detached: Mask, core: Core, orphans: Ints, value: bool) -> None:
    for orphan in orphans:
        if is_detached[core.preorder[orphan]] != value:
            is_detached[core.preorder[orphan] : core.subtree_stop[orphan]] = value


@helper
def _fail_node(alive: Mask, failed: Ints, counts: Ints, node: int) -> None:
    if alive[node]:
        alive[node] = False
        _append(failed, counts, _FAILED, node)


@helper
def _append(nodes: Ints, counts: Ints, which: int, node: int) -> None:
    nodes[counts[which]] = node
    counts[which] += 1
