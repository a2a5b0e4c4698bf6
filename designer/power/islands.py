"""Finding the islands of a grid, and balancing each by ramping units, tripping units and shedding load."""

import numpy as np

from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

BALANCE_TOLERANCE = 1e-6  # The MW by which generation and load may differ in a balanced island.

_ROUNDING = 1e-9  # MW. Outputs that are closer than this, to each other or to 0, count as equal.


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


@compiled
def balance(
    islands: Ints,
    demand: Floats,
    kept: Floats,
    buses: Ints,
    limits: Floats,
    output: Floats,
    running: Mask,
    dc_ends: Ints,
    dc_mw: Floats,
) -> Mask:
    """Balance every island, by changing `kept`, `output` and `running`. Return a mask of energised buses.

    Args:
        islands: The island of each bus.
        demand: The MW that each bus draws in the base state.
        kept: The share of its demand that each bus still draws.
        buses: The bus of each unit.
        limits: The minimum output, maximum output and ramp limit of each unit in MW, shape (3, units).
        output: The MW of each unit.
        running: The units that have not tripped.
        dc_ends: The buses of each DC line, shape (lines, 2).
        dc_mw: What each DC line gives to each of its buses, shape (lines, 2).
    """
    load, supply, imports = (
        np.zeros(len(islands)),
        np.zeros(len(islands)),
        np.zeros(len(islands)),
    )  # By island.
    has_infeed, has_output = np.zeros(len(islands), dtype=np.bool_), np.zeros(len(islands), dtype=np.bool_)
    for bus in range(len(islands)):
        load[islands[bus]] += demand[bus] * kept[bus]
    for unit in range(len(buses)):
        supply[islands[buses[unit]]] += output[unit]
        has_output[islands[buses[unit]]] |= abs(output[unit]) > BALANCE_TOLERANCE
    for end in np.ndindex(dc_ends.shape):
        imports[islands[dc_ends[end]]] += dc_mw[end]
        has_infeed[islands[dc_ends[end]]] |= dc_mw[end] > BALANCE_TOLERANCE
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
                given = _match_load(need, supply[island], units[:count], limits, output, running)
            has_output[island], available = given > BALANCE_TOLERANCE, given + imports[island]
            is_fed = is_wanted and (has_output[island] or has_infeed[island])
            cannot_export = available < min(load[island], 0) - BALANCE_TOLERANCE
            if not is_fed or cannot_export or given > need + BALANCE_TOLERANCE:
                for unit in units[:count]:
                    output[unit], running[unit] = 0, False
                load_factors[island], has_output[island], has_infeed[island] = 0, False, False
            elif given < need - BALANCE_TOLERANCE:
                load_factors[island] = max(available, 0) / load[island]
    energised = np.empty(len(islands), dtype=np.bool_)
    for bus in range(len(islands)):
        kept[bus] *= load_factors[islands[bus]]
        energised[bus] = has_output[islands[bus]] or has_infeed[islands[bus]]
    return energised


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
