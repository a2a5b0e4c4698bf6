"""Small failures under `giant`, each at a cost that grows with its harm and not with the plan's size.

A failure is followed outwards within the core: nodes lose their last supporter, or their last way to the root
of their layer's tree. That gives the cascade's own survivors as long as each layer keeps so many that they
are the largest component in every stage. docs/performance.md gives the argument.
"""

from typing import NamedTuple

import numpy as np

from designer.cascade.core import Core
from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask
from designer.topology.plan_arrays import PlanArrays

_LOST, _ORPHANS, _WEAKENED = range(3)


class _Damage(NamedTuple):
    """What one failure has changed. Its three lists let it be undone at a cost no greater than its own."""

    alive: Mask
    supporters: Ints
    is_cut: Mask  # By the number of an edge or a link.
    shadow: Mask  # By place in preorder: whether the way up the tree is broken.
    lost: Ints
    orphans: Ints  # The nodes just below each break in a tree.
    weakened: Ints  # A node, for each supporter that it has lost.
    counts: Ints  # The lengths of those three lists.
    marks: Ints  # The last round in which a search met each node.
    queue: Ints


@compiled
def follow(arrays: PlanArrays, core: Core, sets: Ints) -> Floats:
    """Count each layer's survivors after each row of `sets` fails; -1 where too few are left to tell."""
    size = len(core.alive)
    damage = _Damage(
        core.alive.copy(),
        core.supporters.copy(),
        np.zeros(size + len(core.ends), dtype=np.bool_),
        np.zeros(size, dtype=np.bool_),
        np.empty(size, dtype=np.int64),
        np.empty(size + sets.shape[1], dtype=np.int64),
        np.empty(len(arrays.dependants.items), dtype=np.int64),
        np.zeros(3, dtype=np.int64),
        np.zeros(size, dtype=np.int64),
        np.empty(size, dtype=np.int64),
    )
    left, rounds = np.empty((len(sets), 2)), 0
    for row in range(len(sets)):
        _strike(arrays, core, damage, sets[row])
        left[row, 0], left[row, 1], done = core.sizes[0], core.sizes[1], 0
        while True:
            _spread(arrays, core, damage, done)
            for index in range(done, damage.counts[_LOST]):
                left[row, int(damage.lost[index] >= arrays.node_bounds[1])] -= 1
            if left[row, 0] < core.least[0] or left[row, 1] < core.least[1]:
                left[row] = -1
                break
            done, rounds = damage.counts[_LOST], rounds + 1
            _disconnect(arrays, core, damage, rounds)
            if done == damage.counts[_LOST]:
                break
        _undo(core, damage, sets[row])
    return left


@helper
def _strike(arrays: PlanArrays, core: Core, damage: _Damage, parts: Ints) -> None:
    size, (start, dependants), counts = len(core.alive), arrays.dependants, damage.counts
    for part in parts:
        if part < size:
            _lose(damage.alive, damage.lost, counts, part)
            continue
        damage.is_cut[part] = True
        for side in range(2):
            node, other = core.ends[part - size, side], core.ends[part - size, 1 - side]
            if core.parents[node] == other:
                _add(damage.orphans, counts, _ORPHANS, node)
            if part < size + len(arrays.edges) or not core.alive[node]:
                continue
            for index in range(start[node], start[node + 1]):
                if arrays.to_dependants[index] == part:
                    _add(damage.weakened, counts, _WEAKENED, dependants[index])
                    damage.supporters[other] -= 1
                    if not damage.supporters[other]:
                        _lose(damage.alive, damage.lost, counts, other)


@helper
def _spread(arrays: PlanArrays, core: Core, damage: _Damage, done: int) -> None:
    """Withdraw the support of the nodes that were lost from `done` on, and orphan their children."""
    (near, neighbours), (start, dependants) = arrays.neighbours, arrays.dependants
    alive, supporters, is_cut, _, lost, orphans, weakened, counts, _, _ = damage
    links, parents = arrays.to_dependants, core.parents
    while done < counts[_LOST]:
        node, done = lost[done], done + 1
        for index in range(start[node], start[node + 1]):
            if not (len(links) and is_cut[links[index]]):
                _add(weakened, counts, _WEAKENED, dependants[index])
                supporters[dependants[index]] -= 1
                if not supporters[dependants[index]]:
                    _lose(alive, lost, counts, dependants[index])
        for index in range(near[node], near[node + 1]):
            if parents[neighbours[index]] == node and alive[neighbours[index]]:
                _add(orphans, counts, _ORPHANS, neighbours[index])


@helper
def _disconnect(arrays: PlanArrays, core: Core, damage: _Damage, now: int) -> None:
    """Search from each orphan for a node that is known to reach the root. With none, all it met is lost."""
    (start, neighbours), edges, first = arrays.neighbours, arrays.to_neighbours, core.first
    alive, _, is_cut, shadow, lost, orphans, _, counts, marks, queue = damage
    orphans = orphans[: counts[_ORPHANS]]
    _shade(shadow, core, orphans, True)
    for orphan in orphans:
        if not alive[orphan] or marks[orphan] == now:
            continue
        marks[orphan], queue[0], head, tail, is_held = -1, orphan, 0, 1, False
        while head < tail and not is_held:
            for index in range(start[queue[head]], start[queue[head] + 1]):
                other = neighbours[index]
                if alive[other] and marks[other] >= 0 and not (len(edges) and is_cut[edges[index]]):
                    is_held = marks[other] == now or not shadow[first[other]]
                    if is_held:
                        break
                    marks[other], queue[tail] = -1, other
                    tail += 1
            head += 1
        for index in range(tail):
            marks[queue[index]] = now
            if not is_held:
                _lose(alive, lost, counts, queue[index])


@helper
def _undo(core: Core, damage: _Damage, parts: Ints) -> None:
    alive, supporters, is_cut, shadow, lost, orphans, weakened, counts, _, _ = damage
    for index in range(counts[_LOST]):
        alive[lost[index]] = True
    for index in range(counts[_WEAKENED]):
        supporters[weakened[index]] += 1
    for part in parts:
        is_cut[part] = False
    _shade(shadow, core, orphans[: counts[_ORPHANS]], False)
    counts[:] = 0


@helper
def _shade(shadow: Mask, core: Core, orphans: Ints, dark: bool) -> None:
    for orphan in orphans:
        if shadow[core.first[orphan]] != dark:
            shadow[core.first[orphan] : core.stop[orphan]] = dark


@helper
def _lose(alive: Mask, lost: Ints, counts: Ints, node: int) -> None:
    if alive[node]:
        alive[node] = False
        _add(lost, counts, _LOST, node)


@helper
def _add(nodes: Ints, counts: Ints, which: int, node: int) -> None:
    nodes[counts[which]] = node
    counts[which] += 1
