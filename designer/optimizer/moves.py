"""Moving links to where they secure more, as judged by the stakes of many cascades."""

from typing import NamedTuple

import numpy as np

from designer.model import Floats, Ints, Mask
from designer.model.wiring import Rows, Wiring
from designer.runtime.compiled import compiled

_FROM_NEIGHBOUR = 0.55  # The share of proposals in which a node takes on a neighbour's partner.
_BOTH_ENDS = 0.1  # The share in which a link is put somewhere else altogether.
_FREE_SWAP = 0.2  # How often two links exchange ends although a port is free.
_GLANCE = 8  # A proposal is first judged on one cascade in this many.
_NONE = -1  # No node or no link. As a node it indexes the last row of the stakes, which is empty.


class Room(NamedTuple):
    """The constraints, as arrays."""

    spare_ports: Ints
    is_served: Mask  # Autonomous, or with a kept link.
    kept_codes: Ints
    points: Floats  # On the unit sphere.
    longest_chord: float  # Infinite if there is no limit; `points` and `nearby` then say nothing.
    nearby: Rows  # Some partners in reach of each node.


class Board(NamedTuple):
    """The new links, which are changed in place, and what is known of them."""

    pairs: Ints
    links_at: Rows  # Where each node's links were in `pairs` at first.
    counts: Ints  # How many each node has now.
    stakes: Ints  # Over nodes and cascades.


@compiled
def move_links(
    wiring: Wiring, room: Room, board: Board, tries: int, most: int, random: np.random.Generator
) -> None:
    """Make those of `tries` proposed moves that gain, but stop once `most` links have moved.

    The stakes are those of the plan as it was, and hold less the more it changes. No move adds to the
    number of nodes that are left with no link.
    """
    pairs, stakes, size = board.pairs, board.stakes, len(board.counts)
    backers = _count_backers(wiring, stakes)
    taken = set(room.kept_codes) | set(pairs[:, 0] * size + pairs[:, 1])
    moves = np.empty((2, 3), dtype=np.int64)  # Each row is a link and its new ends.
    changes = np.empty(
        (4, 3), dtype=np.int64
    )  # Each is a node, a partner that it loses and one that it gains.
    moved = set(np.empty(0, dtype=np.int64))
    for _ in range(tries):
        links = moves[: _propose(wiring, room, board, moves, random)]
        blocked = not len(links)
        for _, one, other in links:
            blocked |= one * size + other in taken or not _in_reach(room, one, other)
        if blocked:
            continue
        nodes = changes[: _list_changes(pairs, links, changes)]
        glance = max(stakes.shape[1] // _GLANCE, 1)
        if not _fits(room, board.counts, nodes) or _gain(stakes, backers, nodes, glance) < 0:
            continue
        if _gain(stakes, backers, nodes, stakes.shape[1]) <= 0:
            continue
        _apply(board, backers, nodes)
        for link, one, other in links:
            taken.remove(pairs[link, 0] * size + pairs[link, 1])
            taken.add(one * size + other)
            pairs[link, 0], pairs[link, 1] = one, other
            moved.add(link)
        if len(moved) >= most:
            return


@compiled
def _count_backers(wiring: Wiring, stakes: Ints) -> Ints:
    """Count each node's eligible supporters in each cascade. An autonomous node backs itself."""
    start, supporters = wiring.supporters
    backers = np.zeros(stakes.shape, dtype=np.uint16)
    for node in range(len(wiring.autonomous)):
        backers[node] = wiring.autonomous[node]
        for supporter in supporters[start[node] : start[node + 1]]:
            for cascade in range(stakes.shape[1]):
                backers[node, cascade] += stakes[supporter, cascade] > 0
    return backers


@compiled
def _propose(wiring: Wiring, room: Room, board: Board, moves: Ints, random: np.random.Generator) -> int:
    """Write into `moves` new ends for one link, or for two that exchange an end. Return how many."""
    link, side, chance = int(random.random() * len(board.pairs)), int(random.random() * 2), random.random()
    node, old = board.pairs[link, side], board.pairs[link, 1 - side]
    if chance < _FROM_NEIGHBOUR:
        new = _pick(wiring.supporters, _pick(wiring.neighbours, node, random), random)
    else:
        if chance > 1 - _BOTH_ENDS:
            node = _any_of_layer(wiring, side, random)
        is_limited = room.longest_chord < np.inf
        new = _pick(room.nearby, node, random) if is_limited else _any_of_layer(wiring, 1 - side, random)
    if new == _NONE:
        return 0
    moves[0, 0], moves[0, 1 + side], moves[0, 2 - side] = link, node, new
    can_move = board.counts[new] < room.spare_ports[new] and board.counts[old] + room.is_served[old] > 1
    if node != board.pairs[link, side] or (can_move and random.random() > _FREE_SWAP):
        return 1
    rival = _pick(board.links_at, new, random)
    if rival == _NONE or board.pairs[rival, 1 - side] != new:
        return 1
    moves[1, 0], moves[1, 1 + side], moves[1, 2 - side] = rival, board.pairs[rival, side], old
    return 2


@compiled
def _pick(rows: Rows, node: int, random: np.random.Generator) -> int:
    if node == _NONE or rows.start[node] == rows.start[node + 1]:
        return _NONE
    length = rows.start[node + 1] - rows.start[node]
    return np.int64(rows.items[np.int64(rows.start[node]) + int(random.random() * length)])  # type: ignore[return-value]


@compiled
def _any_of_layer(wiring: Wiring, layer: int, random: np.random.Generator) -> int:
    first, stop = wiring.node_bounds[layer], wiring.node_bounds[layer + 1]
    return int(first + random.random() * (stop - first))


@compiled
def _in_reach(room: Room, one: int, other: int) -> bool:
    square = 0.0
    for axis in range(3):
        square += (room.points[one, axis] - room.points[other, axis]) ** 2
    return square <= room.longest_chord**2


@compiled
def _list_changes(pairs: Ints, moves: Ints, changes: Ints) -> int:
    """Write into `changes` what the `moves` mean for each node that they touch. Return how many there are."""
    count = 0
    for move in range(len(moves)):
        for column in (1, 2):  # A partner lost, then a partner gained.
            ends = pairs[moves[move, 0]] if column == 1 else moves[move, 1:]
            for side in range(2):
                row = 0
                while row < count and changes[row, 0] != ends[side]:
                    row += 1
                if row == count:
                    changes[row, 0], changes[row, 1], changes[row, 2] = ends[side], _NONE, _NONE
                    count += 1
                changes[row, column] = ends[1 - side]
    return count


@compiled
def _fits(room: Room, counts: Ints, changes: Ints) -> bool:
    stranded = 0
    for node, lost, gained in changes:
        after = counts[node] + (gained != _NONE) - (lost != _NONE)
        if after > room.spare_ports[node]:
            return False
        if not room.is_served[node]:
            stranded += int(after == 0) - int(counts[node] == 0)
    return stranded <= 0


@compiled
def _gain(stakes: Ints, backers: Ints, changes: Ints, cascades: int) -> int:
    """Add up, over the first `cascades`, the stakes that the changes secure less those that they expose."""
    total = 0
    for node, lost, gained in changes:
        own, others, before, after = stakes[node], backers[node], stakes[lost], stakes[gained]
        for cascade in range(cascades):
            had = np.uint16(before[cascade] > 0)
            at_risk = np.int32(own[cascade]) if others[cascade] == had else np.int32(0)
            total += at_risk * (np.int32(after[cascade] > 0) - np.int32(had))  # type: ignore[assignment]
    return total


@compiled
def _apply(board: Board, backers: Ints, changes: Ints) -> None:
    for node, lost, gained in changes:
        board.counts[node] += int(gained != _NONE) - int(lost != _NONE)
        for cascade in range(backers.shape[1]):
            backers[node, cascade] += int(board.stakes[gained, cascade] > 0) - int(
                board.stakes[lost, cascade] > 0
            )
