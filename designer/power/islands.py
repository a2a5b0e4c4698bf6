"""A grid's islands, and how each finds its balance with no help from the operator."""

import numpy as np

from designer.runtime.compiled import compiled, helper
from designer.topology import Floats, Ints, Mask

BALANCED = 1e-6  # MW

_ROUNDING = 1e-9  # Outputs that are closer than this, to each other or to 0, count as equal.


@compiled
def islands_of(size: int, ends: Ints, closed: Mask) -> Ints:
    """Label each node with the earliest one to which `closed` pairs join it."""
    labels = np.arange(size).astype(np.uint32)
    for pair in range(len(ends)):
        if closed[pair]:
            one, other = labels[ends[pair, 0]], labels[ends[pair, 1]]
            while one != other:  # Climb from the later of the two, and hang what is passed on the earlier.
                one, other = max(one, other), min(one, other)
                labels[one], one = min(labels[one], other), labels[one] if labels[one] != one else other
    for node in range(size):
        labels[node] = labels[labels[node]]
    return labels


@compiled
def balance(
    islands: Ints, demand: Floats, kept: Floats, buses: Ints, limits: Floats, output: Floats, running: Mask
) -> Mask:
    """Change `kept`, `output` and `running` until every island balances. Mark the buses that have power.

    Args:
        islands: Each bus's label.
        demand: What each bus draws in the base state.
        kept: The share of that which it still draws.
        buses: Where each unit is.
        limits: Three rows: each unit's least, its most and its step.
        output: What each unit gives.
        running: The units that have not tripped.
    """
    drawn, given = np.zeros(len(islands)), np.zeros(len(islands))
    for bus in range(len(islands)):
        drawn[islands[bus]] += demand[bus] * kept[bus]
    for unit in range(len(buses)):
        given[islands[buses[unit]]] += output[unit]
    factors, found = np.ones(len(islands)), np.empty(len(buses), dtype=np.uint32)
    for island in range(len(islands)):
        if abs(given[island] - drawn[island]) > BALANCED:
            count = 0
            for unit in range(len(buses)):
                found[count] = unit
                count += running[unit] and islands[buses[unit]] == island
            given[island] = _follow(drawn[island], given[island], found[:count], limits, output, running)
            is_short = given[island] < drawn[island] - BALANCED
            factors[island] = 0 if not given[island] else given[island] / drawn[island] if is_short else 1
    energised = np.empty(len(islands), dtype=np.bool_)
    for bus in range(len(islands)):
        kept[bus] *= factors[islands[bus]]
        energised[bus] = given[islands[bus]] > BALANCED
    return energised


@helper
def _follow(load: float, given: float, units: Ints, limits: Floats, output: Floats, running: Mask) -> float:
    """Bring one island's units as near to its load as they can come, and give their output then."""
    if load > 0:
        floors, tops, steps = np.empty(len(units)), np.empty(len(units)), limits[2]
        for at, unit in enumerate(units):
            floors[at] = max(limits[0, unit], output[unit] - steps[unit])
            tops[at] = min(limits[1, unit], output[unit] + steps[unit])
        given -= _ramp(-1.0, given - load, units, floors, steps, output)
        while given > load + BALANCED:
            smallest, least = 0, np.inf
            for at, unit in enumerate(units):
                if _ROUNDING < output[unit] < least - _ROUNDING:  # Of equals, the earliest.
                    smallest, least = at, output[unit]
            if least == np.inf:
                break
            given -= least
            output[units[smallest]], running[units[smallest]], tops[smallest] = 0, False, 0
        given += _ramp(1.0, load - given, units, tops, steps, output)
        if given > BALANCED:
            return given
    for unit in units:
        output[unit], running[unit] = 0, False
    return 0.0


@helper
def _ramp(sign: float, wanted: float, units: Ints, bounds: Floats, steps: Floats, output: Floats) -> float:
    """Move units towards their bounds in proportion to their steps, by `wanted` MW at most. Give the sum."""
    moved, has_rest = 0.0, True
    while has_rest and wanted > moved:
        pace, left, has_rest = 0.0, wanted - moved, False
        for at, unit in enumerate(units):
            pace += steps[unit] * (sign * (bounds[at] - output[unit]) > 0)
        for at, unit in enumerate(units):
            room = sign * (bounds[at] - output[unit])
            if room > 0:
                part = left * steps[unit] / pace
                output[unit] = bounds[at] if room <= part else output[unit] + sign * part
                moved += min(room, part)
                has_rest |= room < part
    return moved
