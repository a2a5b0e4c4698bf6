"""The dispatch before any failure: the units must meet the load, within the ratings of the branches."""

from collections.abc import Iterator

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.power.islands import BALANCE_TOLERANCE, islands_of
from designer.power.redispatch import ControlActions, solve_redispatch
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask, Network

OVERLOAD_TOLERANCE = 1e-4  # The MW by which a flow may exceed its rating, and not count as an overload.
TARGET_LOADING = 0.8  # The share of its rating to which the base redispatch brings a branch.

_OVERLOAD_PENALTY = 1e4  # For each MW. It is high, so removing overloads comes before a small redispatch.
_UNLIMITED = 20  # An infinite unit limit becomes this many times all power, so one ramp covers any change.


class Dispatch:
    """The dispatch of a power case, in MW. `balance_islands` and `redispatch` correct it in place."""

    def __init__(self, network: Network, solver: Solver, ends: Ints, shift: Floats) -> None:
        self._network, self._solver, self._ends, self._shift = network, solver, ends, shift
        self._closed = np.ones(len(ends), dtype=bool)
        self._islands = islands_of(len(network), ends, self._closed)
        case = network.quantities
        self.demand = case.load + case.shunt
        self.unit_buses = case.units["node"].astype(np.uint32)
        self.output, p_min, p_max = (case.units[name].copy() for name in ("output", "least", "most"))
        unlimited = _UNLIMITED * (np.abs(self.demand).sum() + np.abs(self.output).sum())
        self.p_max = np.where(np.isinf(p_max), np.maximum(unlimited, p_min), p_max)
        self.p_min = np.minimum(np.maximum(p_min, -unlimited), self.p_max)
        self.is_live: Mask = np.ones(len(network), dtype=bool)

    def flows(self) -> Floats:
        """Return the DC flow on each branch under the present dispatch, in MW."""
        injection = np.bincount(self.unit_buses, self.output, len(self.demand)) - self.demand
        closed = self._closed & self.is_live[self._ends[:, 0]]
        return self._solver.flows(closed, injection * self.is_live, self._shift)

    def balance_islands(self) -> Iterator[str]:
        """Match each island's output to its load, or switch the island off. Yield notes on the changes."""
        network, size = self._network, len(self._network)
        unit_islands = self._islands[self.unit_buses]
        load = np.bincount(self._islands, self.demand, size)  # By island, as are the next two arrays.
        generation = np.bincount(unit_islands, self.output, size)
        is_dead = (np.bincount(unit_islands, minlength=size) == 0) | (load <= 0)
        self.is_live = ~is_dead[self._islands]
        for megawatts in (self.output, self.p_min, self.p_max):
            megawatts[is_dead[unit_islands]] = 0
        if not self.is_live.any():
            name = quoted(network.name)
            raise InputError(f"no island of network {name} has both a unit and a positive load.")
        if len(dark := np.flatnonzero(~self.is_live)):
            buses, names = counted(len(dark), "bus", "buses"), listed(network.ids_at(dark))
            yield f"Islands with no unit or no positive load leave {buses} dark: {names}."
        self.demand = self.demand * self.is_live
        unbalanced = np.flatnonzero(~is_dead & (np.abs(load - generation) > BALANCE_TOLERANCE))
        for island in unbalanced:
            units = unit_islands == island
            p_min, p_max = self.p_min[units], self.p_max[units]
            if not p_min.sum() - BALANCE_TOLERANCE <= load[island] <= p_max.sum() + BALANCE_TOLERANCE:
                raise InputError(
                    f"network {quoted(network.name)} has no feasible dispatch: the island of bus "
                    f"{quoted(network.ids[island])} draws {load[island]:,.6g} MW, but its units give from "
                    f"{p_min.sum():,.6g} to {p_max.sum():,.6g} MW. Change their limits or the load."
                )
            self.output[units] = _scaled(self.output[units], p_min, p_max, load[island])
        before, after = generation[unbalanced], load[unbalanced]
        if np.abs(after - before).sum() > 0.05:
            yield f"Scaled the units from {before.sum():,.1f} MW to the load of {after.sum():,.1f} MW."

    def redispatch(self, limits: Floats) -> float:
        """Bring the flows within `limits`, as far as possible, by the least change. Return the MW moved."""
        count = len(self.unit_buses)  # Each unit has one action that raises it, and one that lowers it.
        reserves = np.maximum(np.concatenate([self.p_max - self.output, self.output - self.p_min]), 0)
        signs = np.repeat([1.0, -1.0], count)
        actions = ControlActions(np.tile(self.unit_buses, 2), signs, reserves, costs=np.ones(2 * count))
        amounts = solve_redispatch(
            self._solver, self._closed, self._islands, self.flows(), limits, actions, _OVERLOAD_PENALTY
        )
        self.output += amounts[:count] - amounts[count:]
        return float(amounts[:count].sum())


def _scaled(output: Floats, p_min: Floats, p_max: Floats, load: float) -> Floats:
    """Return the outputs, with the positive ones scaled by one factor to meet `load` within their limits.

    If no factor meets the load, the units share the rest in proportion to their reserves.

    >>> _scaled(np.array([10.0, 30, 0]), np.zeros(3), np.array([50.0, 40, 50]), 60).round(9).tolist()
    [20.0, 40.0, 0.0]
    >>> _scaled(np.zeros(2), np.zeros(2), np.array([100.0, 300]), 200).tolist()
    [50.0, 150.0]
    """

    def output_at(factor: float) -> Floats:
        return np.clip(np.where(output > 0, factor * output, output), p_min, p_max)

    low, high = 0.0, 2.0**40
    for _ in range(100):  # Bisection.
        middle = (low + high) / 2
        low, high = (middle, high) if output_at(middle).sum() < load else (low, middle)
    deficit = load - output_at(low).sum()
    reserves = (p_max if deficit > 0 else p_min) - output_at(low)
    return np.asarray(output_at(low) + reserves * (deficit / reserves.sum() if reserves.any() else 0))
