"""The base state of a power grid: checked, balanced, and with all flows within their ratings."""

import logging
from functools import lru_cache

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.errors.limits import MAX_MW
from designer.errors.options import option
from designer.power.dispatch import OVERLOAD_TOLERANCE, TARGET_LOADING, Dispatch
from designer.topology import Floats, Ints, Mask, Network
from designer.topology.arrays import rows_of
from designer.topology.ids import JOINT

_RAMP_SHARE = 0.05  # Of a unit's maximum output: how far it can move in one balancing of its island.
_MIN_RAMP = 1.0  # MW
_NEGATIVE_LOAD_SHARE = 0.01  # Negative loads above this share of the total load get a warning.
_log = logging.getLogger(__name__)


class Grid:
    """The base state, from which every cascade starts. Powers are in MW. It is shared, so never change it."""

    def __init__(self, network: Network, dispatch: Dispatch, rating: Floats) -> None:
        self.solver = dispatch.solver
        self.ends = dispatch.ends  # The from bus and the to bus of each branch, shape (branches, 2).
        self.edges = _edge_rows(network, self.ends)  # For each branch. Parallel circuits share a row.
        self.shift = dispatch.shift  # The phase shift of each branch, in radians.
        self.rating = rating  # The rating of each branch, or infinity.
        self.flows = dispatch.flows()  # The flow on each branch, positive from its from bus to its to bus.
        # The buses that have power. The others are in an island with no unit or no positive load.
        self.is_live = dispatch.is_live
        load = network.quantities.load  # Of each bus. A negative load lowers the total, if its bus has power.
        self.load = np.where(self.is_live, load, np.maximum(load, 0))
        self.demand = dispatch.demand  # The load plus the shunts of each bus.
        self.unit_buses = dispatch.unit_buses  # The bus of each unit.
        ramps = np.maximum(_MIN_RAMP, _RAMP_SHARE * dispatch.p_max)  # The ramp limit of each unit.
        self.unit_limits = np.array([dispatch.p_min, dispatch.p_max, ramps])  # Shape (3, units).
        self.output = dispatch.output  # The output of each unit.
        self.dc_ends = dispatch.dc_ends  # The buses of each DC line, shape (lines, 2).
        self.dc_edges = _edge_rows(network, self.dc_ends)  # For each DC line, its row in `Network.edges`.
        self.dc_mw = dispatch.dc_mw  # What each DC line gives to each of its buses, shape (lines, 2).
        self.changes = tuple(dispatch.changes)  # A sentence for each way in which this differs from the case.

    def loadings(self, flows: Floats, closed: Mask, edge_count: int) -> Floats:
        """Return the highest |flow| / rating among the closed branches of each edge; NaN if it has none."""
        loadings = np.abs(flows) / np.maximum(self.rating, OVERLOAD_TOLERANCE)
        overloaded = np.abs(flows) > self.rating + OVERLOAD_TOLERANCE
        loadings = np.where(overloaded, loadings, np.minimum(loadings, 1))
        highest = np.full(edge_count, np.nan)
        np.fmax.at(highest, self.edges[closed], loadings[closed])
        return highest


def balanced(network: Network) -> Dispatch:
    """Return a power case with every island balanced, before any redispatch. It needs no ratings."""
    case, name = network.quantities, quoted(network.name)
    has_power = case.load.any() or case.units["output"].any()  # A grid may only export, through its slack.
    lines = len(case.branches) + len(case.dc_lines)
    needs = {"load": has_power, "generating unit": len(case.units), "reactance": lines}
    if missing := [what for what, is_there in needs.items() if not is_there]:
        raise InputError(
            f"network {name} has no {' and no '.join(missing)}, which a power flow needs. `designer inspect` "
            "says what was read. Tables and graph files give neither units nor reactances: use a power case, "
            "such as MATPOWER, RAW, pandapower, PyPSA, CGMES or UCTE."
        )
    if len(shifters := case.branches[np.isinf(case.branches["susceptance"]) & (case.branches["shift"] != 0)]):
        names = _branch_names(network, np.column_stack([shifters["from"], shifters["to"]]))
        raise InputError(
            f"network {name} has a phase shift with no reactance at {names}. Give it a reactance."
        )
    if len(huge := case.units["node"][np.abs(case.units["output"]) > MAX_MW]):
        buses = listed(network.ids_at(huge))
        raise InputError(f"network {name} has an output of over {MAX_MW:,} MW at {buses}. Correct it.")
    dispatch = Dispatch(network)
    used = _edge_rows(network, np.concatenate([dispatch.ends, dispatch.dc_ends]))
    if len(unused := np.delete(network.edges, used, axis=0)):
        names = _branch_names(network, unused)
        dispatch.changes.append(f"No power flows on edges with no reactance and no set point: {names}.")
    return dispatch


@lru_cache(maxsize=4)
def grid_of(network: Network, tolerance: float | None = None) -> Grid:
    """Return the base state, and warn of each change. A `tolerance` sets all ratings from the base flows."""
    dispatch, case = balanced(network), network.quantities
    _check_case(network, tolerance)
    ends, changes, rating = dispatch.ends, dispatch.changes, case.branches["rating"].copy()
    is_switch = np.isinf(case.branches["susceptance"])
    if tolerance is not None:
        rating = np.where(is_switch, np.inf, (1 + tolerance) * np.abs(dispatch.flows()))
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
    if unrated := np.count_nonzero(np.isinf(rating[~is_switch])):
        changes.append(f"With no rating, {unrated:,} of the {(~is_switch).sum():,} branches can never trip.")
    if (infeed := -case.load[case.load < 0].sum()) > _NEGATIVE_LOAD_SHARE * case.load.sum():
        changes.append(
            f"Negative loads of {infeed:,.1f} MW count against the load, so losing one hides load that is "
            "lost. As generators they would not."
        )
    for change in changes:
        _log.warning("Base state of %s: %s", quoted(network.name), change[0].lower() + change[1:])
    return Grid(network, dispatch, rating)


def _check_case(network: Network, tolerance: float | None) -> None:
    case, name = network.quantities, quoted(network.name)
    if case.load.sum() <= 0:
        raise InputError(
            f"network {name} has no load in all, so the model flow cannot count the share served."
        )
    if tolerance is None and len(case.branches) and np.isinf(case.branches["rating"]).all():
        raise InputError(
            f"no branch of network {name} has a rating, so none could ever trip. Add ratings to the case, or "
            f"assume some: {option('tolerance', 0.5)} sets each to 1.5 times its base flow."
        )


def _edge_rows(network: Network, ends: Ints) -> Ints:
    """Return the row in `Network.edges` of each pair of buses."""
    return rows_of(network.edges, np.sort(ends, axis=1))


def _branch_names(network: Network, ends: Ints, most: int = 8) -> str:
    return listed(list(dict.fromkeys(JOINT.join(network.ids_at(pair)) for pair in ends)), most)
