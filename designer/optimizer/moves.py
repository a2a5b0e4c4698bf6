"""One step of the local search: propose random moves of links, and judge them by the marginal losses.

A row of `moves` is a link and its two new ends. A row of `changes` is a node, the partner that it loses, and
the partner that it gains. `support_counts` holds each node's eligible supporters in each cascade.
"""

import numpy as np

from designer.optimizer.search_state import LinkLimits, SearchState, StepLimits
from designer.runtime.compiled import compiled, helper
from designer.topology import Ints
from designer.topology.geography import EARTH_RADIUS_KM
from designer.topology.plan_arrays import Csr, PlanArrays

_FROM_NEIGHBOUR = 0.5  # The chance that a node's new partner is a partner of one of its neighbours.
_BOTH_ENDS = 0.25  # The chance that both ends of a link move.
_SWAP_ANYWAY = 0.2  # The chance that two links exchange ends although a port is free.
_REMOVE = 0.3  # The chance that a link is removed, if the number of links may change.
_SCREENING = 8  # A proposal is first screened on one cascade in this many.
_NONE = -1  # No node or no link. As a node it indexes the last row of the marginal losses, which is zero.
_LINK, _ENDS = 0, 1  # The columns of `moves`. The cyber end is at `_ENDS`, and the physical end follows.
_NODE, _LOST, _GAINED = 0, 1, 2  # The columns of `changes`.


@compiled
def move_links(
    arrays: PlanArrays, limits: LinkLimits, state: SearchState, step: StepLimits, random: np.random.Generator
) -> float:
    """Apply to `state` each proposed move that gains more than it costs. Return the final shadow price.

    The shadow price rises as the budget runs out, so links are shortened in one place to pay for another.
    The marginal losses describe the plan at the start of the step, so only some of the links may move.
    No move raises the number of nodes that have no link.
    """
    pairs, losses, slack = state.pairs, state.losses, step.slack
    size, cascades = len(state.link_counts), losses.shape[1]
    support_counts = _count_supporters(arrays, losses)
    linked = set(limits.kept_codes) | set(pairs[:, 0] * size + pairs[:, 1])
    moved = set(np.empty(0, dtype=np.int64))
    move_rows, change_rows = np.empty((2, 3), dtype=np.int64), np.empty((4, 3), dtype=np.int64)
    for _ in range(step.proposals):
        moves = move_rows[: _propose(arrays, limits, state, step.is_open, move_rows, random)]
        extra_price = 0.0 if len(moves) else np.inf
        for link, cyber, physical in moves:
            is_duplicate = cyber != _NONE and cyber * size + physical in linked
            extra_price += np.inf if is_duplicate else _price(limits, cyber, physical)
            extra_price -= _price(limits, pairs[link, 0], pairs[link, 1])
        if not extra_price < np.inf or extra_price > slack:
            continue
        changes = change_rows[: _list_changes(pairs, moves, change_rows)]
        if not _is_feasible(limits, state.link_counts, changes):
            continue
        cost = extra_price * step.loss_per_price * _shadow_price(step, slack - extra_price / 2)
        if _SCREENING * _gain(losses, support_counts, changes, cascades // _SCREENING) < min(cost, cost / 2):
            continue
        gain = _gain(losses, support_counts, changes, cascades) - cost
        if gain <= 0:
            continue
        if step.min_z_score and gain <= step.min_z_score * _standard_error(losses, support_counts, changes):
            continue
        _update_counts(state, support_counts, changes)
        slack -= extra_price
        for link, cyber, physical in moves:
            linked.discard(pairs[link, 0] * size + pairs[link, 1])
            linked.add(cyber * size + physical)
            pairs[link, 0], pairs[link, 1] = cyber, physical
            moved.add(link)
        if len(moved) >= step.max_moved:
            break
    return _shadow_price(step, slack)


@helper
def _shadow_price(step: StepLimits, slack: float) -> float:
    return max(step.rate * 2 * step.reserve / (slack + step.reserve), step.min_rate)


@helper
def _price(limits: LinkLimits, cyber: int, physical: int) -> float:
    """Return the price of a link: its listed price or its km, 0 for no link, or infinity if not allowed."""
    if cyber == _NONE:
        return 0.0
    if limits.has_list:
        code = cyber * len(limits.spare_ports) + physical
        index = min(int(np.searchsorted(limits.listed_codes, code)), len(limits.listed_codes) - 1)
        return float(limits.listed_prices[index]) if limits.listed_codes[index] == code else np.inf
    chord_squared = 0.0
    for axis in range(3):
        chord_squared += (limits.points[cyber, axis] - limits.points[physical, axis]) ** 2
    km = 2 * EARTH_RADIUS_KM * np.arcsin(min(np.sqrt(chord_squared) / 2, 1))
    return float(km) if km <= limits.max_km else np.inf


@helper
def _count_supporters(arrays: PlanArrays, losses: Ints) -> Ints:
    """Return each node's number of eligible supporters, shaped like `losses`. Autonomy counts as one."""
    start, supporters = arrays.supporters
    support_counts = np.zeros(losses.shape, dtype=np.uint16)
    for node in range(len(arrays.autonomous)):
        support_counts[node] = arrays.autonomous[node]
        for supporter in supporters[start[node] : start[node + 1]]:
            for cascade in range(losses.shape[1]):
                support_counts[node, cascade] += losses[supporter, cascade] > 0
    return support_counts


@helper
def _propose(
    arrays: PlanArrays,
    limits: LinkLimits,
    state: SearchState,
    is_open: bool,
    moves: Ints,
    random: np.random.Generator,
) -> int:
    """Write into `moves` new ends for one link, or for two that exchange an end. Return the rows written."""
    link = int(random.random() * len(state.pairs))
    side = int(random.random() * 2)  # The layer of `node`, which changes from the `old` to a `new` partner.
    node, old = state.pairs[link, side], state.pairs[link, 1 - side]
    if is_open and node != _NONE and random.random() < _REMOVE:
        moves[0, _LINK], moves[0, _ENDS], moves[0, _ENDS + 1] = link, _NONE, _NONE
        return 1
    if node == _NONE or random.random() < _BOTH_ENDS:
        node = int(random.random() * len(state.link_counts))
        side, old = int(node >= arrays.node_bounds[1]), _NONE
    if random.random() < _FROM_NEIGHBOUR:
        new = _pick(arrays.supporters, _pick(arrays.neighbours, node, random.random()), random.random())
    elif random.random() < limits.far_share:
        first, stop = arrays.node_bounds[1 - side], arrays.node_bounds[2 - side]  # The other layer.
        new = int(first + random.random() * (stop - first))
    else:
        new = _pick(limits.nearby, node, random.random() ** 2)
    if new == _NONE:
        return 0
    own_end, partner_end = _ENDS + side, _ENDS + 1 - side
    moves[0, _LINK], moves[0, own_end], moves[0, partner_end] = link, node, new
    if old == _NONE:
        return 1
    has_free_port = state.link_counts[new] < limits.spare_ports[new]
    old_keeps_support = state.link_counts[old] + limits.is_supported[old] > 1
    if has_free_port and old_keeps_support and random.random() > _SWAP_ANYWAY:
        return 1
    second = _pick(state.links_at, new, random.random())  # This link gives up `new`, and takes `old`.
    if second == _NONE or state.pairs[second, 1 - side] != new:
        return 1
    moves[1, _LINK], moves[1, own_end], moves[1, partner_end] = second, state.pairs[second, side], old
    return 2


@helper
def _pick(rows: Csr, node: int, share: float) -> int:
    """Return the item at `share`, from 0 to 1, of the way along a node's row; `_NONE` if the row is empty."""
    if node == _NONE or rows.start[node] == rows.start[node + 1]:
        return _NONE
    length = rows.start[node + 1] - rows.start[node]
    return np.int64(rows.items[np.int64(rows.start[node]) + int(share * length)])  # type: ignore[return-value]


@helper
def _list_changes(pairs: Ints, moves: Ints, changes: Ints) -> int:
    """Write into `changes` one row for each node that the `moves` touch. Return the rows written."""
    count = 0
    for move in range(len(moves)):
        for column in (_LOST, _GAINED):
            ends = pairs[moves[move, _LINK]] if column == _LOST else moves[move, _ENDS:]
            for side in range(0 if ends[0] == _NONE else 2):
                row = 0
                while row < count and changes[row, _NODE] != ends[side]:
                    row += 1
                if row == count:
                    changes[row, _NODE], changes[row, _LOST], changes[row, _GAINED] = ends[side], _NONE, _NONE
                    count += 1
                changes[row, column] = ends[1 - side]
    return count


@helper
def _is_feasible(limits: LinkLimits, link_counts: Ints, changes: Ints) -> bool:
    """Return whether the `changes` keep to the ports, and do not raise the number of unsupported nodes."""
    more_unsupported = 0
    for node, lost, gained in changes:
        new_count = link_counts[node] + (gained != _NONE) - (lost != _NONE)
        if new_count > limits.spare_ports[node]:
            return False
        if not limits.is_supported[node]:
            more_unsupported += int(new_count == 0) - int(link_counts[node] == 0)
    return more_unsupported <= 0


@helper
def _gain(losses: Ints, support_counts: Ints, changes: Ints, cascades: int) -> int:
    """Return the losses that the `changes` prevent minus those they cause, over the first `cascades`."""
    total = 0
    for node, lost, gained in changes:
        of_node, of_lost, of_gained, counts = losses[node], losses[lost], losses[gained], support_counts[node]
        for cascade in range(cascades):
            had = np.uint16(of_lost[cascade] > 0)  # Whether the lost partner was an eligible supporter.
            at_risk = np.int32(of_node[cascade]) if counts[cascade] == had else np.int32(0)
            total += at_risk * (np.int32(of_gained[cascade] > 0) - np.int32(had))  # type: ignore[assignment]
    return total


@helper
def _standard_error(losses: Ints, support_counts: Ints, changes: Ints) -> float:
    """Return an estimate of the standard error of `_gain` over all cascades."""
    variance = 0.0
    for node, lost, gained in changes:
        for cascade in range(losses.shape[1]):
            had, has = losses[lost, cascade] > 0, losses[gained, cascade] > 0
            is_affected = (support_counts[node, cascade] == had) & (had != has)
            variance += float(losses[node, cascade]) ** 2 * is_affected
    return float(np.sqrt(variance))


@helper
def _update_counts(state: SearchState, support_counts: Ints, changes: Ints) -> None:
    for node, lost, gained in changes:
        state.link_counts[node] += int(gained != _NONE) - int(lost != _NONE)
        for cascade in range(support_counts.shape[1]):
            had, has = state.losses[lost, cascade] > 0, state.losses[gained, cascade] > 0
            support_counts[node, cascade] += int(has) - int(had)
