"""One step of the local search: propose random moves of links, and judge them by the marginal losses.

A row of `moves` is a link, its two new ends and its new direction. A row of `changes` is a node, the
supporter that it loses, the supporter that it gains, and the further ports that it uses.
"""

import numpy as np
from numpy.typing import NDArray

from designer.optimizer.candidates import DATA_LINK, FEEDER, TWO_WAY
from designer.optimizer.loss_table import LossTable
from designer.optimizer.search_state import LinkLimits, SearchState, StepLimits
from designer.optimizer.security import Penalties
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
_LINK, _ENDS, _WAY = 0, 1, 3  # The columns of `moves`. The cyber end is at `_ENDS`, then the physical end.
_NODE, _LOST, _GAINED, _PORTS = range(4)  # The columns of `changes`.


@compiled
def move_links(
    arrays: PlanArrays,
    limits: LinkLimits,
    state: SearchState,
    step: StepLimits,
    penalties: Penalties,
    random: np.random.Generator,
) -> float:
    """Apply to `state` each proposed move that gains more than it costs. Return the final shadow price.

    The shadow price rises as the budget runs out, so links are shortened in one place to pay for another.
    The marginal losses describe the plan at the start of the step, so only some of the links may move.
    No move raises the number of nodes that no link supports.
    """
    links, table, slack = state.links, state.table, step.slack
    size, cascades = len(state.used_ports), table.losses.shape[1]
    linked = set(limits.kept_codes) | set((links[:, 0] * size + links[:, 1]) * 4 + links[:, 2])
    moved = set(np.empty(0, dtype=np.int64))
    move_rows, change_rows = np.empty((2, 4), dtype=np.int64), np.empty((4, 4), dtype=np.int64)
    shifts = np.empty(len(penalties.excess), dtype=np.float32)
    for _ in range(step.proposals):
        moves = move_rows[: _propose(arrays, limits, state, step.is_open, move_rows, random)]
        extra_price = 0.0 if len(moves) else np.inf
        for move in moves:
            new, old = move[_ENDS:], links[move[_LINK]]
            move[_WAY] = _direction(limits, new[0], new[1], random)
            is_repeat = new[0] != _NONE and _overlaps(linked, _code(new, size), _code(old, size))
            extra_price += np.inf if is_repeat else _price(limits, new)
            extra_price -= _price(limits, old)
        if not extra_price < np.inf or extra_price > slack:
            continue
        changes = change_rows[: _list_changes(links, moves, change_rows)]
        if not _is_feasible(limits, state, changes):
            continue
        cost = extra_price * step.loss_per_price * _shadow_price(step, slack - extra_price / 2)
        penalty = max(cascades, 1) * _extra_penalty(penalties, changes, shifts)
        if step.only_secures and penalty >= 0 and (extra_price >= 0 or slack > step.reserve):
            continue
        cost += penalty
        if _SCREENING * _gain(table, changes, cascades // _SCREENING) < min(cost, cost / 2):
            continue
        gain = _gain(table, changes, cascades) - cost
        if gain <= 0:
            continue
        if step.min_z_score and gain <= step.min_z_score * _standard_error(table, changes):
            continue
        _update_support(table, changes)
        _update_support(penalties.table, changes)
        for index in range(len(shifts)):
            penalties.excess[index] += shifts[index]
        slack -= extra_price
        _update_counts(state, changes)
        for link, cyber, physical, direction in moves:
            linked.discard(_code(links[link], size))
            links[link, 0], links[link, 1], links[link, 2] = cyber, physical, direction
            linked.add(_code(links[link], size))
            moved.add(link)
        if len(moved) >= step.max_moved:
            break
    return _shadow_price(step, slack)


@helper
def _shadow_price(step: StepLimits, slack: float) -> float:
    return max(step.rate * 2 * step.reserve / (slack + step.reserve), step.min_rate)


@helper
def _code(link: Ints, size: int) -> int:
    return int((link[0] * size + link[1]) * 4 + link[2])


@helper
def _overlaps(linked: set[int], code: int, replaced: int) -> bool:
    """Return whether a link is the `replaced` one, or gives some of the same support as another one."""
    for direction in (DATA_LINK, FEEDER, TWO_WAY):
        other = code // 4 * 4 + direction
        if code & direction and other != replaced and other in linked:
            return True
    return code == replaced


@helper
def _direction(limits: LinkLimits, cyber: int, physical: int, random: np.random.Generator) -> int:
    """Return the direction of a new link. Of several that are listed for the pair, draw one."""
    if limits.has_list and cyber != _NONE:
        code = (cyber * len(limits.spare_ports) + physical) * 4
        first, stop = (
            np.searchsorted(limits.listed_codes, code),
            np.searchsorted(limits.listed_codes, code + 4),
        )
        if first < stop:
            drawn = int(random.random() * (stop - first)) if stop - first > 1 else 0
            return int(limits.listed_codes[first + drawn] % 4)
    return limits.direction


@helper
def _price(limits: LinkLimits, link: Ints) -> float:
    """Return the price of a link: its listed price or its km, 0 for no link, or infinity if not allowed."""
    cyber, physical = link[0], link[1]
    if cyber == _NONE:
        return 0.0
    if limits.has_list:
        code = _code(link, len(limits.spare_ports))
        index = min(int(np.searchsorted(limits.listed_codes, code)), len(limits.listed_codes) - 1)
        return float(limits.listed_prices[index]) if limits.listed_codes[index] == code else np.inf
    chord_squared = 0.0
    for axis in range(3):
        chord_squared += (limits.points[cyber, axis] - limits.points[physical, axis]) ** 2
    km = 2 * EARTH_RADIUS_KM * np.arcsin(min(np.sqrt(chord_squared) / 2, 1))
    return float(km) if km <= limits.max_km else np.inf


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
    link = int(random.random() * len(state.links))
    side = int(random.random() * 2)  # The layer of `node`, which changes from the `old` to a `new` partner.
    node, old = state.links[link, side], state.links[link, 1 - side]
    if is_open and node != _NONE and random.random() < _REMOVE:
        moves[0, _LINK], moves[0, _ENDS], moves[0, _ENDS + 1] = link, _NONE, _NONE
        return 1
    if node == _NONE or random.random() < _BOTH_ENDS:
        node = int(random.random() * len(state.used_ports))
        side, old = int(node >= arrays.node_bounds[1]), _NONE
    if random.random() < _FROM_NEIGHBOUR:
        partners = arrays.supporters if side else arrays.dependants
        new = _pick(partners, _pick(arrays.neighbours, node, random.random()), random.random())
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
    has_free_port = state.used_ports[new] < limits.spare_ports[new]
    old_keeps_support = state.supporting_links[old] + limits.is_supported[old] > 1
    if has_free_port and old_keeps_support and random.random() > _SWAP_ANYWAY:
        return 1
    second = _pick(state.links_at, new, random.random())  # This link gives up `new`, and takes `old`.
    if (
        second == _NONE
        or state.links[second, 1 - side] != new
        or state.links[second, side] == node
        or old == new
    ):
        return 1
    moves[1, _LINK], moves[1, own_end], moves[1, partner_end] = second, state.links[second, side], old
    return 2


@helper
def _pick(rows: Csr, node: int, share: float) -> int:
    """Return the item at `share`, from 0 to 1, of the way along a node's row; `_NONE` if the row is empty."""
    if node == _NONE or rows.start[node] == rows.start[node + 1]:
        return _NONE
    length = rows.start[node + 1] - rows.start[node]
    return np.int64(rows.items[np.int64(rows.start[node]) + int(share * length)])  # type: ignore[return-value]


@helper
def _list_changes(links: Ints, moves: Ints, changes: Ints) -> int:
    """Write into `changes` one row for each node that the `moves` touch. Return the rows written."""
    count = 0
    for move in range(len(moves)):
        for column in (_LOST, _GAINED):
            ends = links[moves[move, _LINK]] if column == _LOST else moves[move, _ENDS:]
            for side in range(0 if ends[0] == _NONE else 2):
                row = 0
                while row < count and changes[row, _NODE] != ends[side]:
                    row += 1
                if row == count:
                    changes[row] = _NONE
                    changes[row, _NODE], changes[row, _PORTS] = ends[side], 0
                    count += 1
                if ends[2] & (DATA_LINK if side else FEEDER):
                    changes[row, column] = ends[1 - side]
                if ends[2] != FEEDER:
                    changes[row, _PORTS] += 1 if column == _GAINED else -1
    return count


@helper
def _is_feasible(limits: LinkLimits, state: SearchState, changes: Ints) -> bool:
    """Return whether the `changes` keep to the ports, and do not raise the number of unsupported nodes."""
    more_unsupported = 0
    for node, lost, gained, ports in changes:
        if state.used_ports[node] + ports > limits.spare_ports[node]:
            return False
        if not limits.is_supported[node]:
            count = state.supporting_links[node]
            more_unsupported += int(count + (gained != _NONE) - (lost != _NONE) == 0) - int(count == 0)
    return more_unsupported <= 0


@helper
def _gain(table: LossTable, changes: Ints, cascades: int) -> int:
    """Return the losses that the `changes` prevent minus those they cause, over the first `cascades`."""
    total = 0
    for node, lost, gained, _ in changes:
        of_node, counts = table.losses[node], table.support_counts[node]
        of_lost, of_gained = table.can_support[lost], table.can_support[gained]
        for cascade in range(cascades):
            had = np.uint16(min(of_lost[cascade], counts[cascade]) > 0)  # Whether the lost supporter counted.
            at_risk = np.int32(of_node[cascade]) if counts[cascade] == had else np.int32(0)
            total += at_risk * (np.int32(of_gained[cascade] > 0) - np.int32(had))  # type: ignore[assignment]
    return total


@helper
def _extra_penalty(penalties: Penalties, changes: Ints, shifts: NDArray[np.float32]) -> float:
    """Return the rise in the penalty with the `changes`. Write the rise in each loss into `shifts`."""
    table, excess, weights = penalties
    shifts[:] = 0
    for node, lost, gained, _ in changes:
        of_node, counts = table.losses[node], table.support_counts[node]
        of_lost, of_gained = table.can_support[lost], table.can_support[gained]
        for index in range(len(shifts)):
            had = np.uint16(min(of_lost[index], counts[index]) > 0)
            at_risk = np.int32(of_node[index]) if counts[index] == had else np.int32(0)
            shifts[index] += np.float32(at_risk * (np.int32(had) - np.int32(of_gained[index] > 0)))
    total = 0.0
    for index in range(len(shifts)):
        if shifts[index]:
            total += weights[index] * (max(excess[index] + shifts[index], 0) - max(excess[index], 0))
    return total


@helper
def _standard_error(table: LossTable, changes: Ints) -> float:
    """Return an estimate of the standard error of `_gain` over all cascades."""
    variance = 0.0
    for node, lost, gained, _ in changes:
        for cascade in range(table.losses.shape[1]):
            had, has = table.can_support[lost, cascade] > 0, table.can_support[gained, cascade] > 0
            is_affected = (table.support_counts[node, cascade] == had) & (had != has)
            variance += float(table.losses[node, cascade]) ** 2 * is_affected
    return float(np.sqrt(variance))


@helper
def _update_counts(state: SearchState, changes: Ints) -> None:
    for node, lost, gained, ports in changes:
        state.used_ports[node] += ports
        state.supporting_links[node] += int(gained != _NONE) - int(lost != _NONE)


@helper
def _update_support(table: LossTable, changes: Ints) -> None:
    for node, lost, gained, _ in changes:
        for cascade in range(table.losses.shape[1]):
            had = min(table.can_support[lost, cascade], table.support_counts[node, cascade]) > 0
            table.support_counts[node, cascade] += int(table.can_support[gained, cascade] > 0) - int(had)
