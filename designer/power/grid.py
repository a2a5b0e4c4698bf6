"""A physical network made ready for power flow: checked, dispatched and within its ratings."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.errors.limits import MAX_MW
from designer.power.dispatch import MARGIN, OVERLOADED, Dispatch
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask, Network
from designer.topology.parts import JOINT

_LEAST_STEP, _STEP_SHARE = 1.0, 0.05
_MATERIAL = 0.01  # Of the load.
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Grid:
    """The base state, from which every cascade starts. Powers are in MW.

    Attributes:
        solver: Its DC flow.
        ends: The two buses of each branch.
        edges: The row of `Network.edges` along which each branch lies.
        shift: Each branch's phase shift, in radians.
        rating: Each branch's rating, or infinity.
        load: Each bus's part of the base load. A negative one counts against the others, if it has power.
        demand: All that each bus draws, with its shunts.
        is_live: The buses that have power. The others are in an island with no unit or no positive load.
        buses: Where each unit is.
        limits: Three rows: each unit's least, its most and its step.
        output: What each unit gives.
        flows: What each branch carries.
        changes: How all that differs from the network's own data, in sentences.
    """

    solver: Solver
    ends: Ints
    edges: Ints
    shift: Floats
    rating: Floats
    load: Floats
    demand: Floats
    is_live: Mask
    buses: Ints
    limits: Floats
    output: Floats
    flows: Floats
    changes: tuple[str, ...]

    def loadings(self, flows: Floats, closed: Mask, count: int) -> Floats:
        """Give each of the `count` edges the highest share of a rating on it; NaN if no branch is closed."""
        shares = np.abs(flows) / np.maximum(self.rating, OVERLOADED)
        shares = np.where(np.abs(flows) > self.rating + OVERLOADED, shares, np.minimum(shares, 1))
        highest = np.full(count, np.nan)
        np.fmax.at(highest, self.edges[closed], shares[closed])
        return highest


@lru_cache(maxsize=4)
def grid_of(network: Network, tolerance: float | None = None) -> Grid:
    """Find the base state, and warn of what that changes. A `tolerance` sets all ratings from the flows."""
    _check(network, tolerance)
    given, size, branches = network.quantities, len(network), network.quantities.branches
    ends = np.column_stack([branches["from"], branches["to"]]).astype(np.uint32)
    solver, shift = Solver(size, ends, branches["susceptance"]), np.radians(branches["shift"])
    dispatch, rating = Dispatch(network, solver, ends, shift), branches["rating"].copy()
    changes = list(dispatch.meet_the_load())
    if tolerance is not None:
        rating = (1 + tolerance) * np.abs(dispatch.flows())
        changes.append(f"Set every rating to {1 + tolerance:.12g} times its branch's base flow.")
    elif count := np.count_nonzero(np.abs(dispatch.flows()) > rating + OVERLOADED):
        if (moved := dispatch.solve_redispatch(MARGIN * rating)) > OVERLOADED:
            overloads = counted(int(count), "branch", "branches")
            changes.append(f"The dispatch overloaded {overloads}, so {moved:,.1f} MW went to other units.")
        if (low := np.abs(dispatch.flows()) > MARGIN * rating + OVERLOADED).any():
            rating[low] = np.abs(dispatch.flows()[low]) / MARGIN
            changes.append(
                f"Raised the rating of {counted(int(low.sum()), 'branch', 'branches')} that no dispatch "
                f"brings to {MARGIN:.0%}: {_named(network, ends[low], most=100)}."
            )
    codes = network.edges.astype(np.int64) @ [size, 1]
    edges = np.argsort(codes)[np.searchsorted(np.sort(codes), np.sort(ends, axis=1) @ np.array([size, 1]))]
    if len(bare := np.delete(network.edges, edges, axis=0)):
        changes.append(
            f"No power flows on edges with no reactance, such as DC lines: {_named(network, bare)}."
        )
    if unrated := np.count_nonzero(np.isinf(rating)):
        changes.append(f"With no rating, {unrated:,} of the {len(rating):,} branches can never trip.")
    if (fed := -given.load[given.load < 0].sum()) > _MATERIAL * given.load.sum():
        changes.append(
            f"Negative loads of {fed:,.1f} MW count against the load, so losing one hides load that is lost. "
            "As generators they would not."
        )
    for change in changes:
        _log.warning("Base state of %s: %s", quoted(network.name), change[0].lower() + change[1:])
    load = np.where(dispatch.is_live, given.load, np.maximum(given.load, 0))
    steps = np.maximum(_LEAST_STEP, _STEP_SHARE * dispatch.most)
    return Grid(
        *(solver, ends, edges, shift, rating, load, dispatch.demand, dispatch.is_live),
        buses=dispatch.buses,
        limits=np.array([dispatch.least, dispatch.most, steps]),
        output=dispatch.output,
        flows=dispatch.flows(),
        changes=tuple(changes),
    )


def _check(network: Network, tolerance: float | None) -> None:
    given, name = network.quantities, quoted(network.name)
    needs = {
        "load": given.load.sum() > 0,
        "generating unit": len(given.units),
        "reactance": len(given.branches),
    }
    if lacking := [what for what, is_there in needs.items() if not is_there]:
        raise InputError(
            f"the model flow needs a power case, but the physical network {name} has no "
            f"{' and no '.join(lacking)}. Load it from a MATPOWER, RAW, pandapower or PyPSA file; a node "
            "table gives neither units nor reactances. `designer inspect` says what a file gives."
        )
    if len(short := given.branches[np.isinf(given.branches["susceptance"])]):
        count = counted(len(short), "branch", "branches")
        raise InputError(
            f"network {name} has {count} with a reactance of zero, for which a DC flow is not defined: "
            f"{_named(network, np.column_stack([short['from'], short['to']]))}. "
            "Give each a small reactance, such as 0.0001 per unit, or join the buses of a closed switch."
        )
    if len(huge := given.units["node"][np.abs(given.units["output"]) > MAX_MW]):
        buses = listed(network.ids_at(huge))
        raise InputError(f"network {name} has an output of over {MAX_MW:,} MW at {buses}. Correct it.")
    if tolerance is None and np.isinf(given.branches["rating"]).all():
        raise InputError(
            f"no branch of network {name} has a rating, so none could ever trip. Add ratings to the case, or "
            "assume some: --tolerance 0.5 sets each to 1.5 times its base flow."
        )


def _named(network: Network, ends: Ints, most: int = 8) -> str:
    return listed(list(dict.fromkeys(JOINT.join(network.ids_at(pair)) for pair in ends)), most)
