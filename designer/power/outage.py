"""One cascading outage: islands balance, the operator redispatches where it can, and relays trip."""

from collections.abc import Iterator

import numpy as np

from designer.power.controllability import Controllability
from designer.power.dispatch import OVERLOAD_TOLERANCE
from designer.power.grid import Grid
from designer.power.islands import balance, islands_of
from designer.power.redispatch import ControlActions, solve_redispatch
from designer.runtime.compiled import compiled
from designer.topology import Floats, Ints, Mask
from designer.topology.parts import Parts

CONTROLS = ("plan", "none", "ideal")

_HORIZON = 1_800.0  # The seconds after which the simulation stops.
_OVERLOAD_PENALTY = 100.0  # One MW of overload costs as much as shedding this many MW of load.
_TRIP_TIME = 7.5  # The seconds after which a branch trips at twice its rating.
_SIMULTANEOUS = 1e-9  # Branches that are due within this many seconds trip together.


class Outage:
    """The state of a grid and its communication after the parts with the numbers `failed` are lost."""

    seconds: float  # The time since the failure.
    closed: Mask  # The branches in service.
    tripped: Ints  # The branches that the relays opened in the last step.
    flows: Floats  # The MW on each branch.
    output: Floats  # The MW of each unit.
    dc_mw: Floats  # What each DC line gives to each of its buses, shape (lines, 2).
    kept: Floats  # The share of its demand that each bus still draws.
    islands: Ints  # The island of each bus.
    energised: Mask  # The buses whose island has generation.
    controlled: Mask  # The buses at which the operator can act, under `control`, which is one of `CONTROLS`.
    shed: float  # The MW of load that the operator has shed so far.

    def __init__(self, grid: Grid, parts: Parts, centres: Ints, failed: Ints, control: str) -> None:
        intact = np.ones(parts.width(int(failed.max(initial=0)) + 1), dtype=bool)
        intact[failed] = False
        self.grid, self.control = grid, control
        self.controllability = Controllability(parts, centres, intact)
        intact_buses = intact[parts.plan.span("physical")]
        self.closed = intact_buses[grid.ends[:, 0]] & intact_buses[grid.ends[:, 1]]
        is_carrying = intact_buses[grid.dc_ends[:, 0]] & intact_buses[grid.dc_ends[:, 1]]
        if len(intact) > parts.plan.size:  # Edges and links are numbered after the nodes.
            self.closed &= intact[parts.span("physical-edges")][grid.edges]
            is_carrying &= intact[parts.span("physical-edges")][grid.dc_edges]
        self.dc_mw = grid.dc_mw * is_carrying[:, None]
        self.kept = (intact_buses & grid.is_live).astype(np.float64)
        self._running = intact_buses[grid.unit_buses]
        self.output = grid.output * self._running
        self._heat = np.zeros(len(grid.ends))  # The overload that each relay has summed, in MW seconds.
        self.seconds = self.shed = 0.0
        self.tripped, self.energised = failed[:0], intact_buses[:0]  # Both are empty before the first step.

    def steps(self) -> Iterator["Outage"]:
        """Run the cascade. Yield this object after the failure and after each trip, with its flows solved."""
        while True:
            self._balance_islands()
            self._solve_flows()
            if self.control != "none" and self._remove_overloads():
                self._solve_flows()
            yield self
            time_left = _HORIZON - self.seconds
            delay, self.tripped = _next_trip(self.flows, self.grid.rating, self._heat, self.closed, time_left)
            self.seconds += delay
            if not len(self.tripped):
                return

    def run_to_end(self) -> "Outage":
        """Run the cascade to its end, and return this object."""
        for _ in self.steps():
            pass
        return self

    @property
    def served(self) -> float:
        """The MW of load still served. It never exceeds the base load, even if negative load is lost."""
        return float(np.clip((self.grid.load * self.kept).sum(), 0, self.grid.load.sum()))

    @property
    def overloaded(self) -> Mask:
        """The branches above their ratings."""
        return np.abs(self.flows) > self.grid.rating + OVERLOAD_TOLERANCE

    def control_actions(self, at_buses: Mask) -> ControlActions:
        """Return the actions possible `at_buses`: shed load at a cost of 1 per MW, or lower output at 0."""
        generation = np.bincount(self.grid.unit_buses, np.maximum(self.output, 0), len(at_buses))
        max_mw = np.array([self.grid.demand * self.kept, generation]) * at_buses
        is_generation, buses = np.nonzero(max_mw > 0)
        signs, costs = np.where(is_generation, -1.0, 1.0), np.where(is_generation, 0.0, 1.0)
        return ControlActions(buses, signs, max_mw[is_generation, buses], costs)

    def redispatch(self, actions: ControlActions, monitored: Mask) -> Floats:
        """Return the MW of each action that best removes overloads on `monitored` branches. Apply nothing."""
        limits = np.where(monitored, self.grid.rating, np.inf)
        return solve_redispatch(
            self.grid.solver, self.closed, self.islands, self.flows, limits, actions, _OVERLOAD_PENALTY
        )

    def _balance_islands(self) -> None:
        grid, energised_before = self.grid, self.energised
        self.islands = islands_of(len(self.kept), grid.ends, self.closed)
        units = grid.unit_buses, grid.unit_limits, self.output, self._running
        while True:  # A DC line stops when one end goes dark, and then the other end must balance again.
            self.energised = balance(self.islands, grid.demand, self.kept, *units, grid.dc_ends, self.dc_mw)
            if (
                not len(self.dc_mw)
                or not self.dc_mw[stopped := ~self.energised[grid.dc_ends].all(axis=1)].any()
            ):
                break
            self.dc_mw[stopped] = 0
        if self.energised.tobytes() != energised_before.tobytes():  # Most trips black out no bus.
            self.controllability.update(self.energised)
            self._shift = grid.shift * self.energised[grid.ends[:, 0]]
            by_control = {"plan": self.controllability.controlled, "ideal": self.energised}
            self.controlled = by_control.get(self.control, np.zeros_like(self.energised))

    def _solve_flows(self) -> None:
        grid = self.grid
        injection = _injection(grid.demand, self.kept, grid.unit_buses, self.output, grid.dc_ends, self.dc_mw)
        self.flows = grid.solver.flows(self.closed, injection, self._shift)

    def _remove_overloads(self) -> bool:
        """Redispatch each island in which the operator sees an overload. Return whether there was one."""
        grid = self.grid
        monitored = self.controlled[grid.ends[:, 0]] | self.controlled[grid.ends[:, 1]]
        has_overload = np.zeros_like(self.controlled)  # By island.
        has_overload[self.islands[grid.ends[monitored & self.overloaded, 0]]] = True
        if not has_overload.any():
            return False
        actions = self.control_actions(self.controlled & has_overload[self.islands])
        amounts = self.redispatch(actions, monitored & has_overload[self.islands[grid.ends[:, 0]]])
        served_before = self.served
        factors = np.ones((2, len(self.kept)))
        factors[(actions.signs < 0).astype(np.intp), actions.buses] = 1 - amounts / actions.max_mw
        load_factors, output_factors = factors
        self.kept *= load_factors
        self.output *= np.where(self.output > 0, output_factors[grid.unit_buses], 1)
        self.shed += served_before - self.served
        return True


@compiled
def _injection(
    demand: Floats, kept: Floats, unit_buses: Ints, output: Floats, dc_ends: Ints, dc_mw: Floats
) -> Floats:
    """Return what the units and the DC lines give to each bus, less its demand, in MW."""
    injection = np.empty(len(demand))
    for bus in range(len(demand)):
        injection[bus] = -demand[bus] * kept[bus]
    for unit in range(len(unit_buses)):
        injection[unit_buses[unit]] += output[unit]
    for end in np.ndindex(dc_ends.shape):
        injection[dc_ends[end]] += dc_mw[end]
    return injection


@compiled
def _next_trip(flows: Floats, rating: Floats, heat: Floats, closed: Mask, limit: float) -> tuple[float, Ints]:
    """Return the seconds to the next trip and its branches, or 0 and none if that is over `limit` seconds.

    A branch gains heat at the rate |flow| - rating. This updates `heat` and `closed` in place.
    """
    over = [at for at in range(len(flows)) if abs(flows[at]) > rating[at] + OVERLOAD_TOLERANCE]
    delays = [max((_TRIP_TIME * rating[at] - heat[at]) / (abs(flows[at]) - rating[at]), 0) for at in over]
    delay = min(delays) if len(delays) else np.inf
    if delay > limit:
        return 0.0, np.empty(0, dtype=np.int64)
    for branch in range(len(flows)):
        if rating[branch] < np.inf:
            heat[branch] = max(heat[branch] + delay * (abs(flows[branch]) - rating[branch]), 0)
    tripped = [over[index] for index in range(len(over)) if delays[index] <= delay + _SIMULTANEOUS]
    for branch in tripped:
        closed[branch] = False
    return delay, np.array(tripped)
