"""The base state of a power grid: checked, balanced, and with all flows within their ratings."""

import logging
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.errors.limits import MAX_MW
from designer.errors.options import option
from designer.power.dispatch import OVERLOAD_TOLERANCE, TARGET_LOADING, Dispatch
from designer.power.solver import Solver
from designer.topology import Floats, Ints, Mask, Network
from designer.topology.parts import JOINT

_RAMP_SHARE = 0.05  # Of a unit's maximum output: how far it can move in one balancing of its island.
_MIN_RAMP = 1.0  # MW
_NEGATIVE_LOAD_SHARE = 0.01  # Negative loads above this share of the total load get a warning.
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Grid:
    """The base state, from which every cascade starts. Powers are in MW."""

    solver: Solver
    ends: Ints  # The from bus and the to bus of each branch, shape (branches, 2).
    edges: Ints  # For each branch, its row in `Network.edges`. Parallel circuits share a row.
    shift: Floats  # The phase shift of each branch, in radians.
    rating: Floats  # The rating of each branch, or infinity.
    load: Floats  # The load of each bus. A negative load lowers the total, if its bus has power.
    demand: Floats  # The load plus the shunts of each bus.
    is_live: Mask  # The buses that have power. The others are in an island with no unit or no positive load.
    buses: Ints  # The bus of each unit.
    limits: Floats  # The minimum output, maximum output and ramp limit of each unit, shape (3, units).
    output: Floats  # The output of each unit.
    flows: Floats  # The flow on each branch, positive from its from bus to its to bus.
    changes: tuple[str, ...]  # A sentence for each way in which this state differs from the case's data.

    def loadings(self, flows: Floats, closed: Mask, edge_count: int) -> Floats:
        """Return the highest |flow| / rating among the closed branches of each edge; NaN if it has none."""
        loadings = np.abs(flows) / np.maximum(self.rating, OVERLOAD_TOLERANCE)
        overloaded = np.abs(flows) > self.rating + OVERLOAD_TOLERANCE
        loadings = np.where(overloaded, loadings, np.minimum(loadings, 1))
        highest = np.full(edge_count, np.nan)
        np.fmax.at(highest, self.edges[closed], loadings[closed])
        return highest


@lru_cache(maxsize=4)
def grid_of(network: Network, tolerance: float | None = None) -> Grid:
    """Return the base state, and warn of each change. A `tolerance` sets all ratings from the base flows."""
    _check_case(network, tolerance)
    case, size = network.quantities, len(network)
    ends = np.column_stack([case.branches["from"], case.branches["to"]]).astype(np.uint32)
    shift = np.radians(case.branches["shift"])
    rating = case.branches["rating"].copy()
    solver = Solver(size, ends, case.branches["susceptance"])
    dispatch = Dispatch(network, solver, ends, shift)
    changes = list(dispatch.balance_islands())
    if tolerance is not None:
        rating = (1 + tolerance) * np.abs(dispatch.flows())
        changes.append(f"Set every rating to {1 + tolerance:.12g} times its branch's base flow.")
    elif count := np.count_nonzero(np.abs(dispatch.flows()) > rating + OVERLOAD_TOLERANCE):
        if (moved := dispatch.redispatch(TARGET_LOADING * rating)) > OVERLOAD_TOLERANCE:
            overloads = counted(int(count), "branch", "branches")
            changes.append(f"The dispatch overloaded {overloads}, so {moved:,.1f} MW went to other units.")
        if (too_low := np.abs(dispatch.flows()) > TARGET_LOADING * rating + OVERLOAD_TOLERANCE).any():
            rating[too_low] = np.abs(dispatch.flows()[too_low]) / TARGET_LOADING
            changes.append(
                f"Raised the rating of {counted(int(too_low.sum()), 'branch', 'branches')} that no dispatch "
                f"brings to {TARGET_LOADING:.0%}: {_branch_names(network, ends[too_low], most=100)}."
            )
    codes = network.edges.astype(np.int64) @ [size, 1]  # One number for each pair of buses.
    edges = np.argsort(codes)[np.searchsorted(np.sort(codes), np.sort(ends, axis=1) @ np.array([size, 1]))]
    if len(unused := np.delete(network.edges, edges, axis=0)):
        names = _branch_names(network, unused)
        changes.append(f"No power flows on edges with no reactance, such as DC lines: {names}.")
    if unrated := np.count_nonzero(np.isinf(rating)):
        changes.append(f"With no rating, {unrated:,} of the {len(rating):,} branches can never trip.")
    if (infeed := -case.load[case.load < 0].sum()) > _NEGATIVE_LOAD_SHARE * case.load.sum():
        changes.append(
            f"Negative loads of {infeed:,.1f} MW count against the load, so losing one hides load that is "
            "lost. As generators they would not."
        )
    for change in changes:
        _log.warning("Base state of %s: %s", quoted(network.name), change[0].lower() + change[1:])
    ramps = np.maximum(_MIN_RAMP, _RAMP_SHARE * dispatch.p_max)
    return Grid(
        solver=solver,
        ends=ends,
        edges=edges,
        shift=shift,
        rating=rating,
        load=np.where(dispatch.is_live, case.load, np.maximum(case.load, 0)),
        demand=dispatch.demand,
        is_live=dispatch.is_live,
        buses=dispatch.unit_buses,
        limits=np.array([dispatch.p_min, dispatch.p_max, ramps]),
        output=dispatch.output,
        flows=dispatch.flows(),
        changes=tuple(changes),
    )


def _check_case(network: Network, tolerance: float | None) -> None:
    case, name = network.quantities, quoted(network.name)
    needs = {"load": case.load.sum() > 0, "generating unit": len(case.units), "reactance": len(case.branches)}
    if missing := [what for what, is_there in needs.items() if not is_there]:
        raise InputError(
            f"the model flow needs a power case, but the physical network {name} has no "
            f"{' and no '.join(missing)}. Load it from a MATPOWER, RAW, pandapower or PyPSA file; a node "
            "table gives neither units nor reactances. `designer inspect` says what a file gives."
        )
    if len(shorted := case.branches[np.isinf(case.branches["susceptance"])]):
        count = counted(len(shorted), "branch", "branches")
        raise InputError(
            f"network {name} has {count} with a reactance of zero, for which a DC flow is not defined: "
            f"{_branch_names(network, np.column_stack([shorted['from'], shorted['to']]))}. "
            "Give each a small reactance, such as 0.0001 per unit, or join the buses of a closed switch."
        )
    if len(huge := case.units["node"][np.abs(case.units["output"]) > MAX_MW]):
        buses = listed(network.ids_at(huge))
        raise InputError(f"network {name} has an output of over {MAX_MW:,} MW at {buses}. Correct it.")
    if tolerance is None and np.isinf(case.branches["rating"]).all():
        raise InputError(
            f"no branch of network {name} has a rating, so none could ever trip. Add ratings to the case, or "
            f"assume some: {option('tolerance', 0.5)} sets each to 1.5 times its base flow."
        )


def _branch_names(network: Network, ends: Ints, most: int = 8) -> str:
    return listed(list(dict.fromkeys(JOINT.join(network.ids_at(pair)) for pair in ends)), most)
