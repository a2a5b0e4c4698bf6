"""Moving links to where they secure more, as judged by the stakes of many cascades."""

import numpy as np

from designer.optimizer.search_state import LinkLimits, SearchState, StepLimits
from designer.runtime.compiled import compiled, helper
from designer.topology import Ints
from designer.topology.geography import EARTH_RADIUS_KM
from designer.topology.plan_arrays import Csr, PlanArrays

_FROM_NEIGHBOUR = 0.5  # The share of proposals in which a node takes on a neighbour's partner.
_BOTH_ENDS = 0.25  # The share in which a link is put somewhere else altogether.
_FREE_SWAP = 0.2  # How often two links exchange ends although a port is free.
_ONE_SIDED = 0.3  # If the number of links is open, how often a link is only added, or only removed.
_GLANCE = 8  # A proposal is first judged on one cascade in this many.
_NONE = -1  # No node or no link. As a node it indexes the last row of the stakes, which is empty.


@compiled
def move_links(
    arrays: PlanArrays, room: LinkLimits, state: SearchState, terms: StepLimits, random: np.random.Generator
) -> float:
    """Make those proposed moves that secure more than they cost, and give the rate that held at the end.

    The rate rises as the slack is used up, so that links are shortened in one place to pay for another. The
    stakes are those of the plan as it was, and hold less the more it changes. No move adds to the number of
    nodes that are left with no link.
    """
    pairs, stakes, size, slack = state.pairs, state.stakes, len(state.counts), terms.slack
    backers = _count_backers(arrays, stakes)
    taken = set(room.kept_codes) | set(pairs[:, 0] * size + pairs[:, 1])
    moves = np.empty((2, 3), dtype=np.int64)  # Each row is a link and its new ends.
    changes = np.empty((4, 3), dtype=np.int64)  # Each is a node, a partner it loses and one it gains.
    moved = set(np.empty(0, dtype=np.int64))
    for _ in range(terms.tries):
        links = moves[: _propose(arrays, room, state, terms.is_open, moves, random)]
        outlay = 0.0 if len(links) else np.inf
        for link, one, other in links:
            outlay += np.inf if one != _NONE and one * size + other in taken else _price(room, one, other)
            outlay -= _price(room, pairs[link, 0], pairs[link, 1])
        if not outlay < np.inf or outlay > slack:
            continue
        nodes, charge = (
            changes[: _list_changes(pairs, links, changes)],
            outlay * terms.scale * _rate(terms, slack - outlay / 2),
        )
        if not _fits(room, state.counts, nodes):
            continue
        if _GLANCE * _gain(stakes, backers, nodes, stakes.shape[1] // _GLANCE) < min(charge, charge / 2):
            continue
        gain = _gain(stakes, backers, nodes, stakes.shape[1]) - charge
        if gain <= 0 or (terms.doubt and gain <= terms.doubt * _spread(stakes, backers, nodes)):
            continue
        _apply(state, backers, nodes)
        slack -= outlay
        for link, one, other in links:
            taken.discard(pairs[link, 0] * size + pairs[link, 1])
            taken.add(one * size + other)
            pairs[link, 0], pairs[link, 1] = one, other
            moved.add(link)
        if len(moved) >= terms.most:
            break
    return _rate(terms, slack)


@helper
def _rate(terms: StepLimits, slack: float) -> float:
    return max(terms.rate * 2 * terms.cushion / (slack + terms.cushion), terms.least_rate)


@helper
def _price(room: LinkLimits, one: int, other: int) -> float:
    """Give a pair's price, which is infinite if it is not allowed."""
    if one == _NONE:
        return 0.0
    if room.is_listed:
        code = one * len(room.spare_ports) + other
        at = min(int(np.searchsorted(room.listed, code)), len(room.listed) - 1)
        return float(room.prices[at]) if room.listed[at] == code else np.inf
    square = 0.0
    for axis in range(3):
        square += (room.points[one, axis] - room.points[other, axis]) ** 2
    length = 2 * EARTH_RADIUS_KM * np.arcsin(min(np.sqrt(square) / 2, 1))
    return float(length) if length <= room.max_km else np.inf


@helper
def _count_backers(arrays: PlanArrays, stakes: Ints) -> Ints:
    """Count each node's eligible supporters in each cascade. An autonomous node backs itself."""
    start, supporters = arrays.supporters
    backers = np.zeros(stakes.shape, dtype=np.uint16)
    for node in range(len(arrays.autonomous)):
        backers[node] = arrays.autonomous[node]
        for supporter in supporters[start[node] : start[node + 1]]:
            for cascade in range(stakes.shape[1]):
                backers[node, cascade] += stakes[supporter, cascade] > 0
    return backers


@helper
def _propose(
    arrays: PlanArrays,
    room: LinkLimits,
    state: SearchState,
    is_open: bool,
    moves: Ints,
    random: np.random.Generator,
) -> int:
    """Write into `moves` new ends for one link, or for two that exchange an end. Return how many."""
    link, side = int(random.random() * len(state.pairs)), int(random.random() * 2)
    node, old = state.pairs[link, side], state.pairs[link, 1 - side]
    if is_open and node != _NONE and random.random() < _ONE_SIDED:
        moves[0, 0], moves[0, 1], moves[0, 2] = link, _NONE, _NONE
        return 1
    if node == _NONE or random.random() < _BOTH_ENDS:
        node = int(random.random() * len(state.counts))
        side, old = int(node >= arrays.node_bounds[1]), _NONE
    if random.random() < _FROM_NEIGHBOUR:
        new = _pick(arrays.supporters, _pick(arrays.neighbours, node, random.random()), random.random())
    elif random.random() < room.far:
        new = _any_of_layer(arrays, 1 - side, random)
    else:
        new = _pick(room.nearby, node, random.random() ** 2)
    if new == _NONE:
        return 0
    moves[0, 0], moves[0, 1 + side], moves[0, 2 - side] = link, node, new
    if old == _NONE:
        return 1
    can_move = state.counts[new] < room.spare_ports[new] and state.counts[old] + room.is_served[old] > 1
    if can_move and random.random() > _FREE_SWAP:
        return 1
    rival = _pick(state.links_at, new, random.random())
    if rival == _NONE or state.pairs[rival, 1 - side] != new:
        return 1
    moves[1, 0], moves[1, 1 + side], moves[1, 2 - side] = rival, state.pairs[rival, side], old
    return 2


@helper
def _pick(rows: Csr, node: int, share: float) -> int:
    """Give the item that stands at a share of the way along a node's row."""
    if node == _NONE or rows.start[node] == rows.start[node + 1]:
        return _NONE
    length = rows.start[node + 1] - rows.start[node]
    return np.int64(rows.items[np.int64(rows.start[node]) + int(share * length)])  # type: ignore[return-value]


@helper
def _any_of_layer(arrays: PlanArrays, layer: int, random: np.random.Generator) -> int:
    first, stop = arrays.node_bounds[layer], arrays.node_bounds[layer + 1]
    return int(first + random.random() * (stop - first))


@helper
def _list_changes(pairs: Ints, moves: Ints, changes: Ints) -> int:
    """Write into `changes` what the `moves` mean for each node that they touch. Return how many there are."""
    count = 0
    for move in range(len(moves)):
        for column in (1, 2):  # A partner lost, then a partner gained.
            ends = pairs[moves[move, 0]] if column == 1 else moves[move, 1:]
            for side in range(0 if ends[0] == _NONE else 2):
                row = 0
                while row < count and changes[row, 0] != ends[side]:
                    row += 1
                if row == count:
                    changes[row, 0], changes[row, 1], changes[row, 2] = ends[side], _NONE, _NONE
                    count += 1
                changes[row, column] = ends[1 - side]
    return count


@helper
def _fits(room: LinkLimits, counts: Ints, changes: Ints) -> bool:
    stranded = 0
    for node, lost, gained in changes:
        after = counts[node] + (gained != _NONE) - (lost != _NONE)
        if after > room.spare_ports[node]:
            return False
        if not room.is_served[node]:
            stranded += int(after == 0) - int(counts[node] == 0)
    return stranded <= 0


@helper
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


@helper
def _spread(stakes: Ints, backers: Ints, changes: Ints) -> float:
    """Give about the standard error of `_gain` over all cascades."""
    total = 0.0
    for node, lost, gained in changes:
        for cascade in range(stakes.shape[1]):
            had, has = stakes[lost, cascade] > 0, stakes[gained, cascade] > 0
            total += float(stakes[node, cascade]) ** 2 * ((backers[node, cascade] == had) & (had != has))
    return float(np.sqrt(total))


@helper
def _apply(state: SearchState, backers: Ints, changes: Ints) -> None:
    for node, lost, gained in changes:
        state.counts[node] += int(gained != _NONE) - int(lost != _NONE)
        for cascade in range(backers.shape[1]):
            backers[node, cascade] += int(state.stakes[gained, cascade] > 0) - int(
                state.stakes[lost, cascade] > 0
            )
