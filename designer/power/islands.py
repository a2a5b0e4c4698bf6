"""Finding the islands of a grid, and balancing each by ramping units, tripping units and shedding load."""

from typing import NamedTuple

import numpy as np

from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

BALANCE_TOLERANCE = 1e-6  # The MW by which generation and load may differ in a balanced island.

_ROUNDING = 1e-9  # MW. Outputs that are closer than this, to each other or to 0, count as equal.


class State(NamedTuple):
    """A grid during an outage. The fields up to `dc_ends` are those of its `Grid`, and never change."""

    ends: Ints
    rating: Floats
    base_shift: Floats
    demand: Floats
    unit_buses: Ints
    unit_limits: Floats
    dc_ends: Ints
    seconds: Floats  # The time since the failure, as an array with no axes.
    closed: Mask  # The branches in service.
    shift: Floats  # The phase shift of each branch, in radians. It is 0 in a dark island.
    flows: Floats  # The MW on each branch.
    heat: Floats  # The overload that each branch's relay has summed, in MW seconds.
    running: Mask  # The units that have not tripped.
    output: Floats  # The MW of each unit.
    dc_mw: Floats  # What each DC line gives to each of its buses, shape (lines, 2).
    kept: Floats  # The share of its demand that each bus still draws.
    islands: Ints  # The island of each bus.
    energised: Mask  # The buses whose island has generation.
    controlled: Mask  # The buses at which the operator can act.


@compiled
def islands_of(size: int, ends: Ints, closed: Mask) -> Ints:
    """Return each node's island, as the lowest node in it, by union-find. `ends` has shape (edges, 2)."""
    labels = np.arange(size).astype(np.uint32)
    for edge in range(len(ends)):
        if closed[edge]:
            one, other = labels[ends[edge, 0]], labels[ends[edge, 1]]
            while one != other:  # Climb from the higher node, and point each node passed to the lower.
                one, other = max(one, other), min(one, other)
                labels[one], one = min(labels[one], other), labels[one] if labels[one] != one else other
    for node in range(size):
        labels[node] = labels[labels[node]]
    return labels


@helper
def balance_islands(now: State) -> int:
    """Find the islands of `now`, balance each, and mark the energised buses. Return the number of islands."""
    count, must_balance = 0, True
    for bus, island in enumerate(islands_of(len(now.islands), now.ends, now.closed)):
        now.islands[bus], count = island, count + (island == bus)
    while must_balance:  # A DC line stops when one end goes dark, and then the other end must balance again.
        balance(now)
        must_balance = False
        for line in range(len(now.dc_ends)):
            if not (now.energised[now.dc_ends[line, 0]] and now.energised[now.dc_ends[line, 1]]):
                must_balance |= now.dc_mw[line, 0] != 0 or now.dc_mw[line, 1] != 0
                now.dc_mw[line, 0] = now.dc_mw[line, 1] = 0
    return count


@helper
def balance(now: State) -> None:
    """Balance every island with the DC lines as they are. Set `kept`, `output`, `running` and `energised`."""
    islands, buses, output, running = now.islands, now.unit_buses, now.output, now.running
    load, supply, imports = np.zeros(len(islands)), np.zeros(len(islands)), np.zeros(len(islands))
    has_infeed, has_output = np.zeros(len(islands), dtype=np.bool_), np.zeros(len(islands), dtype=np.bool_)
    for bus in range(len(islands)):
        load[islands[bus]] += now.demand[bus] * now.kept[bus]
    for unit in range(len(buses)):
        supply[islands[buses[unit]]] += output[unit]
        has_output[islands[buses[unit]]] |= abs(output[unit]) > BALANCE_TOLERANCE
    for end in np.ndindex(now.dc_ends.shape):
        imports[islands[now.dc_ends[end]]] += now.dc_mw[end]
        has_infeed[islands[now.dc_ends[end]]] |= now.dc_mw[end] > BALANCE_TOLERANCE
    load_factors = np.ones(len(islands))
    units = np.empty(len(buses), dtype=np.uint32)  # Starts with the running units of one island.
    for island in range(len(islands)):
        need = load[island] - imports[island]
        if abs(supply[island] - need) > BALANCE_TOLERANCE:
            count = 0
            for unit in range(len(buses)):
                units[count] = unit
                count += running[unit] and islands[buses[unit]] == island
            given, is_wanted = 0.0, max(load[island], need) > 0  # Power is wanted for load, or for export.
            if is_wanted:
                given = _match_load(need, supply[island], units[:count], now.unit_limits, output, running)
            has_output[island], available = given > BALANCE_TOLERANCE, given + imports[island]
            is_fed = is_wanted and (has_output[island] or has_infeed[island])
            cannot_export = available < min(load[island], 0) - BALANCE_TOLERANCE
            if not is_fed or cannot_export or given > need + BALANCE_TOLERANCE:
                for unit in units[:count]:
                    output[unit], running[unit] = 0, False
                load_factors[island], has_output[island], has_infeed[island] = 0, False, False
            elif given < need - BALANCE_TOLERANCE:
                load_factors[island] = max(available, 0) / load[island]
    for bus in range(len(islands)):
        now.kept[bus] *= load_factors[islands[bus]]
        now.energised[bus] = has_output[islands[bus]] or has_infeed[islands[bus]]


@helper
def _match_load(load: float, mw: float, units: Ints, limits: Floats, output: Floats, running: Mask) -> float:
    """Ramp and trip an island's `units`, which give `mw`, to match its `load`. Return their new total MW."""
    p_min, p_max, ramps = limits[0], limits[1], limits[2]
    lower, upper = np.empty(len(units)), np.empty(len(units))
    for index, unit in enumerate(units):
        lower[index] = max(p_min[unit], output[unit] - ramps[unit])
        upper[index] = min(p_max[unit], output[unit] + ramps[unit])
    mw -= _ramp(-1.0, mw - load, units, lower, ramps, output)
    while mw > load + BALANCE_TOLERANCE:  # Trip the unit with the smallest positive output.
        smallest, smallest_mw = 0, np.inf
        for index, unit in enumerate(units):
            if _ROUNDING < output[unit] < smallest_mw - _ROUNDING:  # In a tie, the first unit trips.
                smallest, smallest_mw = index, output[unit]
        if smallest_mw == np.inf:
            break
        mw -= smallest_mw
        output[units[smallest]], running[units[smallest]], upper[smallest] = 0, False, 0
    return mw + _ramp(1.0, load - mw, units, upper, ramps, output)


@helper
def _ramp(sign: float, wanted: float, units: Ints, bounds: Floats, ramps: Floats, output: Floats) -> float:
    """Move `units` towards `bounds` in proportion to `ramps`, by up to `wanted` MW. Return the MW moved."""
    moved, hit_a_bound = 0.0, True
    while hit_a_bound and wanted > moved:
        total_ramp, remaining, hit_a_bound = 0.0, wanted - moved, False
        for index, unit in enumerate(units):
            if sign * (bounds[index] - output[unit]) > 0:
                total_ramp += ramps[unit]
        for index, unit in enumerate(units):
            reserve = sign * (bounds[index] - output[unit])
            if reserve > 0:
                share = remaining * ramps[unit] / total_ramp
                output[unit] = bounds[index] if reserve <= share else output[unit] + sign * share
                moved += min(reserve, share)
                hit_a_bound |= reserve < share
    return moved
