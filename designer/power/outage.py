"""One cascading outage: islands balance, the operator redispatches where it can, and relays trip."""

from collections.abc import Iterator

import numpy as np

from designer.power.controllability import Controllability, update
from designer.power.dispatch import OVERLOAD_TOLERANCE
from designer.power.grid import Grid
from designer.power.islands import State, balance_islands
from designer.power.redispatch import ControlActions, solve_redispatch
from designer.power.solver import Solver, angles_and_flows, refactorise
from designer.runtime.compiled import compiled
from designer.topology import Floats, Ints, Mask
from designer.topology.parts import Parts

CONTROLS = ("plan", "none", "ideal")

_HORIZON = 1_800.0  # The seconds after which the simulation stops.
_OVERLOAD_PENALTY = 100.0  # One MW of overload costs as much as shedding this many MW of load.
_TRIP_TIME = 7.5  # The seconds after which a branch trips at twice its rating.
_SIMULTANEOUS = 1e-9  # Branches that are due within this many seconds trip together.


class Outage(State):
    """A grid and its communication after the parts numbered `failed` are lost, under one of `CONTROLS`."""

    grid: Grid
    controllability: Controllability
    _solver: Solver
    shed = 0.0  # The MW of load that the operator has shed so far.

    def __new__(cls, grid: Grid, parts: Parts, centres: Ints, failed: Ints, control: str) -> "Outage":
        """Take the failed parts out of the base state."""
        intact = np.ones(parts.width(int(failed.max(initial=0)) + 1), dtype=bool)
        intact[failed] = False
        cyber, buses = Controllability.of(parts, centres, intact), intact[parts.plan.span("physical")]
        closed, is_carrying = (np.logical_and(*buses.take(ends).T) for ends in (grid.ends, grid.dc_ends))
        if len(intact) > parts.plan.size:  # Edges and links are numbered after the nodes.
            closed &= intact[parts.span("physical-edges")][grid.edges]
            is_carrying &= intact[parts.span("physical-edges")][grid.dc_edges]
        running, energised = buses.take(grid.unit_buses), np.zeros_like(buses)
        self = super().__new__(
            cls,
            *(grid.ends, grid.rating, grid.shift, grid.demand, grid.unit_buses, grid.unit_limits),
            dc_ends=grid.dc_ends,
            seconds=np.zeros(()),
            closed=closed,
            shift=np.zeros(len(closed)),
            flows=np.zeros(len(closed)),
            heat=np.zeros(len(closed)),
            running=running,
            output=grid.output * running,
            dc_mw=grid.dc_mw * is_carrying[:, None],
            kept=(buses & grid.is_live).astype(np.float64),
            islands=np.empty(len(buses), dtype=np.uint32),
            energised=energised,
            controlled={"plan": cyber.controlled, "ideal": energised, "none": np.zeros_like(buses)}[control],
        )
        self.grid, self.controllability, self._solver = grid, cyber, grid.solver.copy()
        return self

    def steps(self, every_step: bool = True) -> Iterator["Outage"]:
        """Run the cascade. Yield this object after the failure and after each trip, with its flows solved.

        Without `every_step`, yield only the last step and those in which the operator acts.
        """
        while True:
            if (must_act := _run_steps(self, self.controllability, self._solver, every_step)) is not None:
                self._remove_overloads(self.controlled & must_act.take(self.islands))
            yield self
            if not trip(self):
                return

    def run_to_end(self) -> "Outage":
        """Run the cascade to its end, and return this object."""
        for _ in self.steps(every_step=False):
            pass
        return self

    @property
    def served(self) -> float:
        """The MW of load still served. It never exceeds the base load, even if negative load is lost."""
        return float(min(max((self.grid.load * self.kept).sum(), 0), self.grid.load.sum()))

    @property
    def overloaded(self) -> Mask:
        """The branches above their ratings."""
        return np.abs(self.flows) > self.rating + OVERLOAD_TOLERANCE

    def control_actions(self, at_buses: Mask) -> ControlActions:
        """Return the actions possible `at_buses`: shed load at a cost of 1 per MW, or lower output at 0."""
        generation = np.bincount(self.unit_buses, np.maximum(self.output, 0), len(at_buses))
        max_mw = np.array([self.demand * self.kept, generation]) * at_buses
        is_generation, buses = np.nonzero(max_mw > 0)
        signs, costs = np.where(is_generation, -1.0, 1.0), np.where(is_generation, 0.0, 1.0)
        return ControlActions(buses.astype(np.uint32), signs, max_mw[is_generation, buses], costs)

    def redispatch(self, actions: ControlActions, monitored: Mask) -> Floats:
        """Return the MW of each action that best removes overloads on `monitored` branches. Apply nothing."""
        limits = np.where(monitored, self.rating, np.inf)
        return solve_redispatch(self._solver, self.islands, self.flows, limits, actions, _OVERLOAD_PENALTY)

    def _remove_overloads(self, at_buses: Mask) -> None:
        """Redispatch `at_buses`, and solve the flows again."""
        actions, served_before = self.control_actions(at_buses), self.served
        amounts = self.redispatch(actions, np.logical_or(*at_buses.take(self.ends).T))
        load_factors, output_factors = factors = np.ones((2, len(self.kept)))
        factors[(actions.signs < 0).astype(np.intp), actions.buses] = 1 - amounts / actions.max_mw
        self.kept[:] *= load_factors
        self.output[:] *= np.where(self.output > 0, output_factors[self.unit_buses], 1)
        self.shed += served_before - self.served
        _, self.flows[:] = angles_and_flows(self._solver, _injection(self), self.shift)


@compiled
def _run_steps(now: State, cyber: Controllability, solver: Solver, once: bool) -> Mask | None:
    """Balance, solve and trip, until the operator must act or nothing trips. With `once`, trip nothing.

    Return a mask of the islands in which the operator sees an overload, or None if there is no such island.
    """
    island_count, has_overload, must_act = 0, np.zeros(len(now.islands), dtype=np.bool_), False
    while True:
        # Each island has a zero pivot. If there are no more of those, no island has split since its balance.
        if refactorise(solver, now.closed) != island_count:
            island_count = balance_islands(now)
            update(cyber, now.energised)
            for branch in range(len(now.shift)):
                now.shift[branch] = now.base_shift[branch] * now.energised[now.ends[branch, 0]]
        _, flows = angles_and_flows(solver, _injection(now), now.shift)
        for branch in range(len(flows)):
            now.flows[branch], one, other = flows[branch], now.ends[branch, 0], now.ends[branch, 1]
            is_overloaded = abs(flows[branch]) > now.rating[branch] + OVERLOAD_TOLERANCE
            if is_overloaded and (now.controlled[one] or now.controlled[other]):
                has_overload[now.islands[one]] = must_act = True
        if must_act or once or not trip(now):
            return has_overload if must_act else None


@compiled
def _injection(now: State) -> Floats:
    """Return what the units and the DC lines give to each bus, less its demand, in MW."""
    injection = -now.demand * now.kept
    for unit in range(len(now.output)):
        injection[now.unit_buses[unit]] += now.output[unit]
    for end in np.ndindex(now.dc_ends.shape):
        injection[now.dc_ends[end]] += now.dc_mw[end]
    return injection


@compiled
def trip(now: State) -> bool:
    """Run the clock to the next trip, and open its branches. Return False if none is due in time."""
    flows, rating, heat = now.flows, now.rating, now.heat
    delays, delay = np.full(len(flows), np.inf), np.inf
    for at in range(len(flows)):
        if abs(flows[at]) > rating[at] + OVERLOAD_TOLERANCE:
            delays[at] = max((_TRIP_TIME * rating[at] - heat[at]) / (abs(flows[at]) - rating[at]), 0)
            delay = min(delay, delays[at])
    if delay > _HORIZON - now.seconds[()]:
        return False
    for at in range(len(flows)):  # A branch gains heat at the rate |flow| - rating.
        heat[at] = max(heat[at] + delay * (abs(flows[at]) - rating[at]), 0) if rating[at] < np.inf else 0
        now.closed[at] &= delays[at] > delay + _SIMULTANEOUS
    now.seconds[()] += delay
    return True
