"""What the units give before any failure: enough for the load, and within the branches' ratings."""

from collections.abc import Iterator

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.power.islands import BALANCED, islands_of
from designer.power.redispatch import ControlActions, solve_redispatch
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask, Network

OVERLOADED = 1e-4  # MW above a rating.
MARGIN = 0.8  # The share of its rating to which a redispatch brings a branch.

_PENALTY = 1e4  # So that the branches come first, and the least change second.
_ENDLESS = 20  # No limit stands as this many times all power, so that one step covers any change.


class Dispatch:
    """A case's own dispatch, to be mended step by step."""

    def __init__(self, network: Network, solver: Solver, ends: Ints, shift: Floats) -> None:
        given, self._closed = network.quantities, np.ones(len(ends), dtype=bool)
        self._network, self._solver, self._ends, self._shift = network, solver, ends, shift
        self._islands = islands_of(len(network), ends, self._closed)
        self.demand, self.buses = given.load + given.shunt, given.units["node"].astype(np.uint32)
        self.output, least, most = (given.units[name].copy() for name in ("output", "least", "most"))
        endless = _ENDLESS * (np.abs(self.demand).sum() + np.abs(self.output).sum())
        self.most = np.where(np.isinf(most), np.maximum(endless, least), most)
        self.least = np.minimum(np.maximum(least, -endless), self.most)
        self.is_live: Mask = np.ones(len(network), dtype=bool)

    def flows(self) -> Floats:
        """Solve the DC flow."""
        injection = np.bincount(self.buses, self.output, len(self.demand)) - self.demand
        return self._solver.flows(
            self._closed & self.is_live[self._ends[:, 0]], injection * self.is_live, self._shift
        )

    def meet_the_load(self) -> Iterator[str]:
        """Balance every island, and say what that took. One with no unit or no load is dark."""
        network, size, homes = self._network, len(self.demand), self._islands[self.buses]
        drawn, given = np.bincount(self._islands, self.demand, size), np.bincount(homes, self.output, size)
        is_dead = (np.bincount(homes, minlength=size) == 0) | (drawn <= 0)
        self.is_live = ~is_dead[self._islands]
        for each in (self.output, self.least, self.most):
            each[is_dead[homes]] = 0
        if not self.is_live.any():
            raise InputError(
                f"no island of network {quoted(network.name)} has both a unit and a positive load."
            )
        if len(dark := np.flatnonzero(~self.is_live)):
            buses, named = counted(len(dark), "bus", "buses"), listed(network.ids_at(dark))
            yield f"Islands with no unit or no positive load leave {buses} dark: {named}."
        self.demand = self.demand * self.is_live
        uneven = np.flatnonzero(~is_dead & (np.abs(drawn - given) > BALANCED))
        for island in uneven:
            units = homes == island
            least, most = self.least[units], self.most[units]
            if not least.sum() - BALANCED <= drawn[island] <= most.sum() + BALANCED:
                raise InputError(
                    f"network {quoted(network.name)} has no feasible dispatch: the island of bus "
                    f"{quoted(network.ids[island])} draws {drawn[island]:,.6g} MW, but its units give from "
                    f"{least.sum():,.6g} to {most.sum():,.6g} MW. Change their limits or the load."
                )
            self.output[units] = _scaled(self.output[units], least, most, drawn[island])
        before, after = given[uneven], drawn[uneven]
        if np.abs(after - before).sum() > 0.05:
            yield f"Scaled the units from {before.sum():,.1f} MW to the load of {after.sum():,.1f} MW."

    def solve_redispatch(self, limits: Floats) -> float:
        """Bring the flows within limits, as far as can be, by the least change. Give the MW that moved."""
        count = len(self.buses)
        room = np.maximum(np.concatenate([self.most - self.output, self.output - self.least]), 0)
        actions = ControlActions(
            np.tile(self.buses, 2), np.repeat([1.0, -1.0], count), room, np.ones(2 * count)
        )
        amounts = solve_redispatch(
            self._solver, self._closed, self._islands, self.flows(), limits, actions, _PENALTY
        )
        self.output += amounts[:count] - amounts[count:]
        return float(amounts[:count].sum())


def _scaled(output: Floats, least: Floats, most: Floats, load: float) -> Floats:
    """Scale positive outputs by one factor, each within its limits. What no factor reaches goes by room.

    >>> _scaled(np.array([10.0, 30, 0]), np.zeros(3), np.array([50.0, 40, 50]), 60).round(9).tolist()
    [20.0, 40.0, 0.0]
    >>> _scaled(np.zeros(2), np.zeros(2), np.array([100.0, 300]), 200).tolist()
    [50.0, 150.0]
    """

    def at(factor: float) -> Floats:
        return np.clip(np.where(output > 0, factor * output, output), least, most)

    low, high = 0.0, 2.0**40
    for _ in range(100):
        low, high = ((low + high) / 2, high) if at((low + high) / 2).sum() < load else (low, (low + high) / 2)
    lack = load - at(low).sum()
    room = (most if lack > 0 else least) - at(low)
    return np.asarray(at(low) + room * (lack / room.sum() if room.any() else 0))
