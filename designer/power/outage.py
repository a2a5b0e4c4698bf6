"""One outage as it unfolds: islands balance, the operator acts where it can, and relays trip."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from designer.power.controllability import Controllability
from designer.power.dispatch import OVERLOADED
from designer.power.grid import Grid
from designer.power.islands import balance, islands_of
from designer.power.redispatch import ControlActions, solve_redispatch
from designer.runtime.compiled import compiled
from designer.topology import Floats, Ints, Mask
from designer.topology.parts import Parts

CONTROLS = ("plan", "none", "ideal")

_HORIZON = 1_800.0  # Seconds.
_PENALTY = 100.0  # For a MW of overload, in MW of load.
_PATIENCE = 7.5  # Seconds for which a branch bears twice its rating.
_TOGETHER = 1e-9  # Seconds.


class Outage:
    """A plan after the failure of some of its parts, given by their numbers.

    Attributes:
        seconds: The time since the failure.
        closed: The branches in service.
        tripped: Those that the relays have just opened.
        kept: The share of its demand that each bus still draws.
        output: What each unit gives.
        islands: The label of each bus's island.
        energised: The buses whose island has output.
        reach: What is left of the communication.
        controlled: The buses at which the operator can act.
        flows: What each branch carries.
        shed: The MW of load that the operator has shed so far.
    """

    islands: Ints
    controlled: Mask
    flows: Floats

    def __init__(self, grid: Grid, parts: Parts, centres: Ints, failed: Ints, control: str) -> None:
        plan = parts.plan
        spared = np.ones(parts.width(int(failed.max(initial=0)) + 1), dtype=bool)
        spared[failed] = False
        self.grid, self.control, self.controllability = grid, control, Controllability(parts, centres, spared)
        standing = spared[plan.span("physical")]
        self.closed = standing[grid.ends[:, 0]] & standing[grid.ends[:, 1]]
        if len(spared) > plan.size:
            self.closed &= spared[parts.span("physical-edges")][grid.edges]
        self._running, self.kept = standing[grid.buses], (standing & grid.is_live).astype(np.float64)
        self.output, self._heat = grid.output * self._running, np.zeros(len(grid.ends))
        self.seconds, self.shed, self.tripped, self.energised = 0.0, 0.0, failed[:0], standing[:0]

    def unfold(self) -> Iterator[Outage]:
        """Go through the rules, and pause after the failure and after each trip, once the flows are known."""
        while True:
            self._balance()
            self._solve()
            if self.control != "none" and self._operate():
                self._solve()
            yield self
            if not len(self._trip()):
                return

    def ended(self) -> Outage:
        """Go to the end."""
        for _ in self.unfold():
            pass
        return self

    @property
    def served(self) -> float:
        """The MW of load that are left. Losing a negative load cannot take that above the base load."""
        return float(np.clip((self.grid.load * self.kept).sum(), 0, self.grid.load.sum()))

    @property
    def overloaded(self) -> Mask:
        """The branches above their ratings."""
        return np.abs(self.flows) > self.grid.rating + OVERLOADED

    def control_actions(self, among: Mask) -> ControlActions:
        """List what the operator can do at some buses: shed load, at a cost, and lower output, at none."""
        grid = self.grid
        given = np.bincount(grid.buses, np.maximum(self.output, 0), len(among))
        room = np.array([grid.demand * self.kept, given]) * among
        kinds, buses = np.nonzero(room > 0)
        return ControlActions(
            buses, np.where(kinds, -1.0, 1.0), room[kinds, buses], np.where(kinds, 0.0, 1.0)
        )

    def redispatch(self, actions: ControlActions, watched: Mask) -> Floats:
        """Give the MW by which to pull each lever, for the least cost and overload on some branches."""
        limits = np.where(watched, self.grid.rating, np.inf)
        return solve_redispatch(
            self.grid.solver, self.closed, self.islands, self.flows, limits, actions, _PENALTY
        )

    def _balance(self) -> None:
        grid, before = self.grid, self.energised
        self.islands = islands_of(len(self.kept), grid.ends, self.closed)
        self.energised = balance(
            self.islands, grid.demand, self.kept, grid.buses, grid.limits, self.output, self._running
        )
        if self.energised.tobytes() != before.tobytes():  # Most trips split nothing off.
            self.controllability.follow(self.energised)
            self._shift = grid.shift * self.energised[grid.ends[:, 0]]
            by_control = {"plan": self.controllability.controlled, "ideal": self.energised}
            self.controlled = by_control.get(self.control, np.zeros_like(self.energised))

    def _trip(self) -> Ints:
        left = _HORIZON - self.seconds
        wait, self.tripped = _next_trip(self.flows, self.grid.rating, self._heat, self.closed, left)
        self.seconds += wait
        return self.tripped

    def _solve(self) -> None:
        grid = self.grid
        injection = _injection(grid.demand, self.kept, grid.buses, self.output)
        self.flows = grid.solver.flows(self.closed, injection, self._shift)

    def _operate(self) -> bool:
        """Shed the least load that relieves the branches that are seen. Tell whether anything was done."""
        grid = self.grid
        seen = self.controlled[grid.ends[:, 0]] | self.controlled[grid.ends[:, 1]]
        troubled = np.zeros_like(self.controlled)  # By island.
        troubled[self.islands[grid.ends[seen & self.overloaded, 0]]] = True
        if not troubled.any():
            return False
        actions = self.control_actions(self.controlled & troubled[self.islands])
        amounts = self.redispatch(actions, seen & troubled[self.islands[grid.ends[:, 0]]])
        left, before = np.ones((2, len(self.kept))), self.served
        left[(actions.signs < 0).astype(np.intp), actions.buses] = 1 - amounts / actions.room
        self.kept *= left[0]
        self.output *= np.where(self.output > 0, left[1, grid.buses], 1)
        self.shed += before - self.served
        return True


@compiled
def _injection(demand: Floats, kept: Floats, buses: Ints, output: Floats) -> Floats:
    injection = np.empty(len(demand))
    for bus in range(len(demand)):
        injection[bus] = -demand[bus] * kept[bus]
    for unit in range(len(buses)):
        injection[buses[unit]] += output[unit]
    return injection


@compiled
def _next_trip(flows: Floats, rating: Floats, heat: Floats, closed: Mask, left: float) -> tuple[float, Ints]:
    """Let the relays heat up to the next trip, if that comes in the time `left`, and open those branches."""
    over = [at for at in range(len(flows)) if abs(flows[at]) > rating[at] + OVERLOADED]
    waits = [max((_PATIENCE * rating[at] - heat[at]) / (abs(flows[at]) - rating[at]), 0) for at in over]
    wait = min(waits) if len(waits) else np.inf
    if wait > left:
        return 0.0, np.empty(0, dtype=np.int64)
    for at in range(len(flows)):
        if rating[at] < np.inf:
            heat[at] = max(heat[at] + wait * (abs(flows[at]) - rating[at]), 0)
    due = [over[index] for index in range(len(over)) if waits[index] <= wait + _TOGETHER]
    for at in due:
        closed[at] = False
    return wait, np.array(due)
