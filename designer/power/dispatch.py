"""The dispatch before any failure: the units must meet the load, within the ratings of the branches."""

from collections.abc import Iterator

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.power.islands import BALANCE_TOLERANCE, islands_of
from designer.power.redispatch import ControlActions, solve_redispatch
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask, Network
from designer.topology.arrays import summed

OVERLOAD_TOLERANCE = 1e-4  # The MW by which a flow may exceed its rating, and not count as an overload.
TARGET_LOADING = 0.8  # The share of its rating to which the base redispatch brings a branch.

_MAX_LOSSES = 0.1  # An island counts as solved if its output is off by less than this share of its load.
_PENALTY = 1e4  # For each MW of overload. It is high, so removing overloads comes before a small redispatch.
_UNLIMITED = 20  # An infinite unit limit becomes this many times all power, so one ramp covers any change.


class Dispatch:
    """The dispatch of a power case in MW, with every island balanced. `redispatch` changes it in place.

    Attributes:
        ends: The from bus and the to bus of each branch, shape (branches, 2). `dc_ends` has the DC lines.
        dc_mw: What each DC line gives to the bus at each end, shape (lines, 2); negative if it takes.
        is_live: The buses that have power.
        changes: A sentence for each way in which the balancing changed the case.
    """

    def __init__(self, network: Network) -> None:
        case, self._network = network.quantities, network
        self.ends, self.dc_ends = (
            np.column_stack([lines["from"], lines["to"]]).astype(np.uint32)
            for lines in (case.branches, case.dc_lines)
        )
        self.dc_mw = np.column_stack([-case.dc_lines["sent"], case.dc_lines["received"]])
        self.shift = np.radians(case.branches["shift"])
        self.solver = Solver.of(len(network), self.ends, case.branches["susceptance"])
        self._closed = np.ones(len(self.ends), dtype=bool)
        self._islands = islands_of(len(network), self.ends, self._closed)
        self.demand = case.load + case.shunt
        self.unit_buses = case.units["node"].astype(np.uint32)
        self.output, p_min, p_max = (case.units[name].copy() for name in ("output", "least", "most"))
        unlimited = _UNLIMITED * (np.abs(self.demand).sum() + np.abs(self.output).sum())
        self.p_max = np.where(np.isinf(p_max), np.maximum(unlimited, p_min), p_max)
        self.p_min = np.minimum(np.maximum(p_min, -unlimited), self.p_max)
        self.is_live: Mask = np.ones(len(network), dtype=bool)
        steps = self._match_dc_lines, self._switch_off_islands, self._dispatch_slacks, self._scale_units
        self.changes = [change for step in steps for change in step()]

    def flows(self) -> Floats:
        """Return the DC flow on each branch under the present dispatch, in MW."""
        _, flows = self.solver.solve(self.is_live[self.ends[:, 0]], self._injection(), self.shift)
        return flows

    def redispatch(self, limits: Floats) -> float:
        """Bring the flows within `limits`, as far as possible, by the least change. Return the MW moved."""
        count = len(self.unit_buses)  # Each unit has one action that raises it, and one that lowers it.
        reserves = np.maximum(np.concatenate([self.p_max - self.output, self.output - self.p_min]), 0)
        signs = np.repeat([1.0, -1.0], count)
        actions = ControlActions(np.tile(self.unit_buses, 2), signs, reserves, costs=np.ones(2 * count))
        amounts = solve_redispatch(self.solver, self._islands, self.flows(), limits, actions, _PENALTY)
        self.output += amounts[:count] - amounts[count:]
        return float(amounts[:count].sum())

    def _injection(self) -> Floats:
        """Return what the units and the DC lines give to each bus, less its demand."""
        size = len(self.demand)
        imports = summed(self.dc_ends.ravel(), self.dc_mw.ravel(), size)
        return summed(self.unit_buses, self.output, size) + imports - self.demand

    def _by_island(self, buses: Ints, amounts: Floats | float = 1.0) -> Floats:
        """Return the sum of the `amounts` at `buses` for each island, at the position of its lowest bus."""
        each = np.broadcast_to(amounts, buses.shape).ravel()
        return summed(self._islands[buses.ravel()], each, len(self.demand))

    def _need_and_surplus(self) -> tuple[Floats, Floats]:
        """Return what each island needs from its units, and how much more they give."""
        need = summed(self._islands, self.demand, len(self.demand))
        need -= self._by_island(self.dc_ends, self.dc_mw)
        return need, self._by_island(self.unit_buses, self.output) - need

    def _is_solved(self) -> Mask:
        """Return a mask of the islands whose output differs from their need by no more than losses could."""
        need, surplus = self._need_and_surplus()
        load = np.maximum(summed(self._islands, self.demand, len(need)), need)
        return np.abs(surplus) <= np.maximum(_MAX_LOSSES * load, BALANCE_TOLERANCE)

    def _cannot_balance(self) -> Mask:
        """Return a mask of the islands that have no slack, and also no capacity or no need of any output.

        If other islands have slacks, one with no feasible dispatch counts too: the tools that work with
        slacks leave it unsupplied.
        """
        (need, _), slacks = self._need_and_surplus(), self._network.quantities.slacks["node"]
        cannot = (self._by_island(self.unit_buses, np.maximum(self.p_max, self.output)) <= 0) | (need <= 0)
        if len(slacks):
            least, most = (self._by_island(self.unit_buses, each) for each in (self.p_min, self.p_max))
            cannot |= ~self._is_solved() & ((need < least) | (need > most))
        return np.asarray(cannot & (self._by_island(slacks) == 0))

    def _match_dc_lines(self) -> Iterator[str]:
        """Scale the DC lines that alone feed an island to its load, which in a DC flow has no losses."""
        set_points = self.dc_mw.copy()
        for _ in set_points:  # A change passes back along a chain of lines, by one line a round.
            infeed, (_, surplus) = self._by_island(self.dc_ends, self.dc_mw.clip(0)), self._need_and_surplus()
            is_scaled = self._cannot_balance() & (np.abs(surplus) < _MAX_LOSSES * infeed)
            shares = np.divide(surplus, infeed, out=np.zeros_like(infeed), where=is_scaled)
            self.dc_mw *= 1 - (shares[self._islands[self.dc_ends]] * (self.dc_mw > 0)).sum(1, keepdims=True)
        if (moved := np.abs(self.dc_mw - set_points)[:, 0].sum()) > 0.05:
            yield f"Changed DC lines by {moved:,.1f} MW, to match the islands that only they feed."

    def _switch_off_islands(self) -> Iterator[str]:
        """Make the islands dark that cannot balance or have nothing to do, and stop their DC lines."""
        while True:
            need, surplus = self._need_and_surplus()
            moved = self._by_island(self.unit_buses, np.abs(self.output))
            moved += self._by_island(self.dc_ends, self.dc_mw.clip(0))
            is_running = (moved > BALANCE_TOLERANCE) & (np.abs(surplus) <= BALANCE_TOLERANCE)
            is_dark = (self._cannot_balance() & ~is_running) | (moved + np.abs(need) == 0)
            self.is_live = ~is_dark[self._islands]
            if not self.dc_mw[stopped := ~self.is_live[self.dc_ends].all(axis=1)].any():
                break
            self.dc_mw[stopped] = 0
        if not self.is_live.any():
            name = quoted(self._network.name)
            raise InputError(f"no island of network {name} has both a unit and a positive load.")
        self.demand = self.demand * self.is_live
        for megawatts in (self.output, self.p_min, self.p_max):
            megawatts[~self.is_live[self.unit_buses]] = 0
        if len(dark := np.flatnonzero(~self.is_live)):
            buses, names = counted(len(dark), "bus", "buses"), listed(self._network.ids_at(dark))
            yield f"Islands with no supply or no positive load leave {buses} dark: {names}."

    def _dispatch_slacks(self) -> Iterator[str]:
        """Let the slacks give what is missing. Several in one island each keep their own angle."""
        slacks = self._network.quantities.slacks
        if not len(slacks := slacks[self.is_live[slacks["node"]]]):
            return
        buses, (with_units, first_units) = slacks["node"], np.unique(self.unit_buses, return_index=True)
        units = first_units[np.searchsorted(with_units, buses)]
        islands, first, of_slack = np.unique(self._islands[buses], return_index=True, return_inverse=True)
        _, surplus = self._need_and_surplus()
        self.output[units[first]] -= surplus[islands]
        # Slacks that closed switches join are at one angle. One stands for all, and they share equally.
        is_switch = np.isinf(self._network.quantities.branches["susceptance"])
        busbars = islands_of(len(self.demand), self.ends, is_switch)[buses]
        _, distinct, of_busbar = np.unique(busbars, return_index=True, return_inverse=True)
        if len(others := np.setdiff1d(distinct, first)):
            leaders, rows = first[of_slack[others]], np.arange(len(others))
            transfers = np.zeros((len(others), len(self.demand)))  # Of 1 MW, to the island's first slack.
            transfers[rows, buses[others]], transfers[rows, buses[leaders]] = 1, -1
            _, surplus = self._need_and_surplus()  # Islands without a slack are not balanced yet.
            angles, _ = self.solver.solve(self._closed, self._injection() - surplus, self.shift)
            effects = [self.solver.solve(self._closed, each, 0 * self.shift)[0] for each in transfers]
            wanted = np.radians(slacks["angle"][others] - slacks["angle"][leaders])
            amounts, *_ = np.linalg.lstsq(np.inner(transfers, effects), wanted - transfers @ angles)
            self.output[units] += amounts @ transfers[:, buses]
        self.output[units] = (np.bincount(of_busbar, self.output[units]) / np.bincount(of_busbar))[of_busbar]
        names, total = listed(self._network.ids_at(buses)), self.output[units].sum()
        yield f"The slack at {names} balances the load with {total:,.6g} MW."

    def _scale_units(self) -> Iterator[str]:
        """Scale each island's units to its need. The limits of a solved island widen as far as they must."""
        need, surplus = self._need_and_surplus()
        unit_islands, limits = self._islands[self.unit_buses], np.array([self.p_min, self.p_max])
        is_unbalanced, is_solved = np.abs(surplus) > BALANCE_TOLERANCE, self._is_solved()
        self._widen_limits(is_solved[unit_islands])
        for island in np.flatnonzero(is_unbalanced):
            units = unit_islands == island
            p_min, p_max = self.p_min[units], self.p_max[units]
            if p_min.sum() - BALANCE_TOLERANCE <= need[island] <= p_max.sum() + BALANCE_TOLERANCE:
                self.output[units] = _scaled(self.output[units], p_min, p_max, need[island])
            elif is_solved[island] and self.output[units].sum() > 0:
                self.output[units] *= need[island] / self.output[units].sum()
                self._widen_limits(units)
            else:
                raise InputError(
                    f"network {quoted(self._network.name)} has no feasible dispatch: the island of bus "
                    f"{quoted(self._network.ids[island])} draws {need[island]:,.6g} MW, but its units give "
                    f"from {p_min.sum():,.6g} to {p_max.sum():,.6g} MW. Change their limits or the load."
                )
        if np.abs(surplus).sum() > 0.05:
            before, after = (need + surplus)[is_unbalanced].sum(), need[is_unbalanced].sum()
            yield f"Scaled the units from {before:,.1f} MW to the load of {after:,.1f} MW."
        widening = np.abs([self.p_min, self.p_max] - limits).sum(axis=0)
        if len(buses := self.unit_buses[widening > OVERLOAD_TOLERANCE]):
            yield (
                f"Widened the limits of {counted(len(buses), 'unit')} by {widening.sum():,.6g} MW in all, to "
                f"hold the output: at {listed(self._network.ids_at(np.unique(buses)))}."
            )

    def _widen_limits(self, units: Mask) -> None:
        np.minimum(self.p_min, self.output, out=self.p_min, where=units)
        np.maximum(self.p_max, self.output, out=self.p_max, where=units)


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
