"""Layouts of low cost: a greedy one that fits a budget, and the cheapest one, which sets the least budget."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from designer.errors import InputError, counted
from designer.optimizer.candidates import DATA_LINK, FEEDER, TWO_WAY
from designer.optimizer.constraints import Constraints
from designer.optimizer.repair import repaired
from designer.runtime.compiled import compiled
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import distinct, occurrence

_EXTRA_LINKS = 6  # The links that are shortlisted for each node, beyond its share of the links.
# Added to the price of each further link of a node, in mean prices. A higher one spreads links more evenly.
_SURCHARGES = (1e6, 2, 1, 0.5, 0.25, 0.1, 0)
_MAX_LP_LINKS = 150_000  # The most links in one linear programme.


class CheapestLayout(NamedTuple):
    """The cheapest layout that was found, among those that link as many nodes as possible."""

    links: Ints
    price: float  # With the kept links.
    proved: bool  # Whether no cheaper layout exists.


def affordable_layout(constraints: Constraints) -> Ints:
    """Return new links for all nodes, spread as evenly as the budget allows; or raise `InputError`."""
    shortlist, prices = _shortlist(constraints)
    cheaper_at_node = occurrence(shortlist[:, constraints.larger_layer])
    mean_price = prices.sum() / max(len(prices), 1) or 1
    has_ports = (constraints.spare_ports[shortlist[:, :2]] > 0).all(axis=1) | (shortlist[:, 2] == FEEDER)
    unlinkable = constraints.unlinked(shortlist[has_ports]).sum()
    for surcharge in _SURCHARGES if constraints.wanted and len(shortlist) else _SURCHARGES[:1]:
        order = np.argsort(prices + cheaper_at_node * surcharge * mean_price, kind="stable")
        links = _greedy(shortlist[order], prices[order], constraints)
        if constraints.fit(links) and len(links) and constraints.unlinked(links).sum() <= unlinkable:
            return links
    cheapest = cheapest_layout(constraints)
    if not constraints.fit(cheapest.links):
        raise budget_error(constraints, cheapest)
    return cheapest.links


def cheapest_layout(constraints: Constraints) -> CheapestLayout:
    """Return the cheapest layout. It is proved optimal if all allowed links fit one linear programme."""
    candidates, kept = constraints.candidates, constraints.kept
    shortlist, prices = _shortlist(constraints)
    links = _greedy(shortlist, prices, replace(constraints, budget=-1))  # Buy only the links that are needed.
    links = repaired(links, max(len(links), 1), constraints, stream(0, "fitting"))
    list_fits = candidates.listed is not None and len(candidates.listed) <= _MAX_LP_LINKS
    proved = False
    if list_fits or len(shortlist) <= _MAX_LP_LINKS:
        per_node = kept.size if list_fits else _MAX_LP_LINKS // max(len(kept.cyber), len(kept.physical))
        more, proved = candidates.cheapest_links(constraints.larger_layer, per_node, stream(0, "fitting"))
        codes = distinct(candidates.codes(np.concatenate([more, shortlist, links])))
        links = _solve_minimum_cost(candidates.decoded(codes), constraints)
    return CheapestLayout(links, constraints.kept_price + float(candidates.prices(links).sum()), proved)


def _shortlist(constraints: Constraints) -> tuple[Ints, Floats]:
    """Return the few cheapest links of every node, and their prices, sorted by price."""
    candidates, kept = constraints.candidates, constraints.kept
    total = len(kept.links) + (constraints.wanted or 0)
    per_node = _EXTRA_LINKS + total // max(len(kept.cyber), len(kept.physical))
    random = stream(0, "fitting")
    of_cyber, _ = candidates.cheapest_links(0, per_node, random)
    of_physical, _ = candidates.cheapest_links(1, per_node, random)
    links = candidates.decoded(distinct(candidates.codes(np.concatenate([of_cyber, of_physical]))))
    prices = candidates.prices(links)
    order = np.argsort(prices, kind="stable")
    return links[order], prices[order]


def _greedy(links: Ints, prices: Floats, constraints: Constraints) -> Ints:
    """Return `links` taken in order, up to the wanted number of links or, if none is set, the budget."""
    ports, needs_link = constraints.spare_ports.copy(), ~constraints.is_supported
    if wanted := constraints.wanted:
        chosen = links[_choose(links, prices, ports, needs_link, wanted, math.inf)]
        return repaired(chosen, wanted, constraints, stream(0, "fitting"))
    chosen = links[_choose(links, prices, ports, needs_link, len(links), constraints.slack(links[:0]))]
    return constraints.candidates.without_overlaps(chosen[np.argsort(chosen[:, 2] != TWO_WAY, kind="stable")])


@compiled
def _choose(links: Ints, prices: Floats, ports: Ints, needs_link: Mask, count: int, funds: float) -> Mask:
    """Mark up to `count` links: first for nodes that need a link, at any price, then while `funds` last."""
    chosen = np.zeros(len(links), dtype=np.bool_)
    # A pass takes links with `needed` ends that need a link. With no prices, the fewest links are cheapest.
    for needed in range(1 if prices.any() else 2, -1, -1):
        for index in range(len(links)):
            cyber, physical, direction = links[index]
            feeds, carries_data = direction != DATA_LINK, direction != FEEDER
            ends_in_need = int(needs_link[cyber] and feeds) + int(needs_link[physical] and carries_data)
            is_wanted = ends_in_need >= needed if needed else prices[index] <= funds
            has_ports = min(ports[cyber], ports[physical]) >= carries_data
            if is_wanted and count and has_ports and not chosen[index]:
                chosen[index] = True
                needs_link[cyber] &= not feeds
                needs_link[physical] &= not carries_data
                ports[cyber] -= carries_data
                ports[physical] -= carries_data
                count -= 1
                funds -= prices[index]
    return chosen


def _solve_minimum_cost(links: Ints, constraints: Constraints) -> Ints:
    """Return the subset of `links` that links the most unsupported nodes and, among those, costs the least.

    Each link has a variable. Each node has one too, which is at most its number of supporters and earns a
    reward. With links of one direction this is a minimum-cost flow problem, which needs no integer variables.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    size, count = constraints.kept.size, len(links)
    at_ends = (links[:, :2].ravel(), np.arange(count).repeat(2))
    carries = links[:, 2:] != np.array([DATA_LINK, FEEDER])  # Power and data, shape (links, 2).
    support = csr_array((carries.ravel().astype(float), at_ends), (size, count))
    ports = csr_array((carries[:, 1].repeat(2).astype(float), at_ends), (size, count))
    # The three blocks of rows: the ports of each node, whether it is supported, and the number of links.
    blocks: Any = [[ports, None], [-support, eye_array(size)], [csr_array(np.ones((1, count))), None]]
    lower = np.r_[np.full(2 * size, -np.inf), constraints.wanted or 1]
    upper = np.r_[constraints.spare_ports, np.zeros(size), constraints.wanted or count]
    if is_mixed := len(distinct(links[:, 2])) > 1:  # A pair carries power once at most, and data too.
        _, pairs = np.unique(links[:, :2], axis=0, return_inverse=True)
        ways = (2 * pairs.reshape(-1, 1) + np.arange(2)).ravel()
        blocks.append([csr_array((carries.ravel().astype(float), (ways, at_ends[1]))), None])
        lower, upper = np.r_[lower, np.zeros(ways.max() + 1)], np.r_[upper, np.ones(ways.max() + 1)]
    prices = constraints.candidates.prices(links)
    link_costs = prices / prices.max() + 1e-8 if prices.any() else np.ones(count)
    costs = 1e3 * np.r_[link_costs, np.where(constraints.is_supported, 0, -2 * size)]
    rows = LinearConstraint(block_array(blocks), lower, upper)
    solution = milp(
        costs, constraints=rows, bounds=Bounds(0, 1), integrality=np.full(len(costs), int(is_mixed))
    )
    assert solution.x is not None  # The links include a feasible layout.
    return links[solution.x[:count] > 0.5]


def rounded_up(price: float) -> float:
    """Return `price` rounded up: to a whole number from 1,000 on, and to two decimals below that.

    >>> rounded_up(44_180.2), rounded_up(12.341), rounded_up(7.0)
    (44181, 12.35, 7)
    """
    rounded = math.ceil(price * (1 - 1e-14)) if price >= 1000 else math.ceil(price * 100 * (1 - 1e-14)) / 100
    return rounded if rounded % 1 else int(rounded)


def budget_error(constraints: Constraints, cheapest: CheapestLayout) -> InputError:
    """Return the error for a budget that is below the price of the cheapest layout."""
    unit = " km" if constraints.candidates.costs is None else ""
    count = counted(len(cheapest.links), "new link" if len(constraints.kept.links) else "link")
    kept = f", of which the kept links have {constraints.kept_price:,.0f}{unit}"
    would_do = "would do" if cheapest.proved else "was found to do"
    return InputError(
        f"a budget of {constraints.budget:,.10g}{unit} is too small. The least that {would_do} is "
        f"{rounded_up(cheapest.price):,}{unit}{kept if constraints.kept_price else ''}. "
        f"That pays for {count}, with as few nodes as possible left unlinked."
    )
