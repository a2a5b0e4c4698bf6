"""Layouts of low cost: a greedy one that fits a budget, and the cheapest one, which sets the least budget."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from designer.errors import InputError, counted
from designer.optimizer.constraints import Constraints
from designer.optimizer.repair import repaired
from designer.runtime.compiled import compiled
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import distinct, occurrence

_EXTRA_PAIRS = 6  # The pairs that are shortlisted for each node, beyond its share of the links.
# Added to the price of each further link of a node, in mean prices. A higher one spreads links more evenly.
_SURCHARGES = (1e6, 2, 1, 0.5, 0.25, 0.1, 0)
_MAX_LP_PAIRS = 150_000  # The most pairs in one linear programme.


class CheapestLayout(NamedTuple):
    """The cheapest layout that was found, among those that link as many nodes as possible."""

    pairs: Ints
    price: float  # With the kept links.
    proved: bool  # Whether no cheaper layout exists.


def affordable_layout(constraints: Constraints) -> Ints:
    """Return new links for all nodes, spread as evenly as the budget allows; or raise `InputError`."""
    shortlist, prices = _shortlist(constraints)
    cheaper_at_node = occurrence(shortlist[:, constraints.larger_layer])
    mean_price = prices.sum() / max(len(prices), 1) or 1
    unlinkable = constraints.unlinked(shortlist[(constraints.spare_ports[shortlist] > 0).all(axis=1)]).sum()
    for surcharge in _SURCHARGES if constraints.wanted and len(shortlist) else _SURCHARGES[:1]:
        order = np.argsort(prices + cheaper_at_node * surcharge * mean_price, kind="stable")
        pairs = _greedy(shortlist[order], prices[order], constraints)
        if constraints.fit(pairs) and len(pairs) and constraints.unlinked(pairs).sum() <= unlinkable:
            return pairs
    cheapest = cheapest_layout(constraints)
    if not constraints.fit(cheapest.pairs):
        raise budget_error(constraints, cheapest)
    return cheapest.pairs


def cheapest_layout(constraints: Constraints) -> CheapestLayout:
    """Return the cheapest layout. It is proved optimal if all allowed pairs fit one linear programme."""
    candidates, kept = constraints.candidates, constraints.kept
    shortlist, prices = _shortlist(constraints)
    pairs = _greedy(shortlist, prices, replace(constraints, budget=-1))  # Buy only the links that are needed.
    pairs = repaired(pairs, max(len(pairs), 1), constraints, stream(0, "fitting"))
    list_fits = candidates.listed is not None and len(candidates.listed) <= _MAX_LP_PAIRS
    proved = False
    if list_fits or len(shortlist) <= _MAX_LP_PAIRS:
        per_node = kept.size if list_fits else _MAX_LP_PAIRS // max(len(kept.cyber), len(kept.physical))
        more, proved = candidates.cheapest_pairs(constraints.larger_layer, per_node, stream(0, "fitting"))
        codes = distinct(candidates.codes(np.concatenate([more, shortlist, pairs])))
        pairs = _solve_minimum_cost(candidates.pairs_at(codes), constraints)
    return CheapestLayout(pairs, constraints.kept_price + float(candidates.prices(pairs).sum()), proved)


def _shortlist(constraints: Constraints) -> tuple[Ints, Floats]:
    """Return the few cheapest pairs of every node, and their prices, sorted by price."""
    candidates, kept = constraints.candidates, constraints.kept
    links = len(kept.links) + (constraints.wanted or 0)
    per_node = _EXTRA_PAIRS + links // max(len(kept.cyber), len(kept.physical))
    random = stream(0, "fitting")
    of_cyber, _ = candidates.cheapest_pairs(0, per_node, random)
    of_physical, _ = candidates.cheapest_pairs(1, per_node, random)
    pairs = candidates.pairs_at(distinct(candidates.codes(np.concatenate([of_cyber, of_physical]))))
    prices = candidates.prices(pairs)
    order = np.argsort(prices, kind="stable")
    return pairs[order], prices[order]


def _greedy(pairs: Ints, prices: Floats, constraints: Constraints) -> Ints:
    """Return `pairs` taken in order, up to the wanted number of links or, if none is set, the budget."""
    ports, needs_link = constraints.spare_ports.copy(), ~constraints.is_supported
    if wanted := constraints.wanted:
        chosen = pairs[_choose(pairs, prices, ports, needs_link, wanted, math.inf)]
        return repaired(chosen, wanted, constraints, stream(0, "fitting"))
    return pairs[_choose(pairs, prices, ports, needs_link, len(pairs), constraints.slack(pairs[:0]))]


@compiled
def _choose(pairs: Ints, prices: Floats, ports: Ints, needs_link: Mask, count: int, funds: float) -> Mask:
    """Mark up to `count` pairs: first for nodes that need a link, at any price, then while `funds` last."""
    chosen = np.zeros(len(pairs), dtype=np.bool_)
    # A pass takes pairs with `needed` ends that need a link. With no prices, the fewest links are cheapest.
    for needed in range(1 if prices.any() else 2, -1, -1):
        for index in range(len(pairs)):
            cyber, physical = pairs[index, 0], pairs[index, 1]
            ends_in_need = int(needs_link[cyber]) + int(needs_link[physical])
            is_wanted = ends_in_need >= needed if needed else prices[index] <= funds
            if is_wanted and count and ports[cyber] and ports[physical] and not chosen[index]:
                chosen[index] = True
                needs_link[cyber] = needs_link[physical] = False
                ports[cyber] -= 1
                ports[physical] -= 1
                count -= 1
                funds -= prices[index]
    return chosen


def _solve_minimum_cost(pairs: Ints, constraints: Constraints) -> Ints:
    """Return the subset of `pairs` that links the most unsupported nodes and, among those, costs the least.

    Each pair has a variable. Each node has one too, which is at most its number of links and earns a reward.
    This is a minimum-cost flow problem, so the solution of the linear programme is integral.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    size, count = constraints.kept.size, len(pairs)
    links = csr_array((np.ones(2 * count), (pairs.ravel(), np.arange(count).repeat(2))), (size, count))
    # The three blocks of rows: the ports of each node, whether it is linked, and the number of links.
    blocks: Any = [[links, None], [-links, eye_array(size)], [csr_array(np.ones((1, count))), None]]
    lower = np.r_[np.full(2 * size, -np.inf), constraints.wanted or 1]
    upper = np.r_[constraints.spare_ports, np.zeros(size), constraints.wanted or count]
    prices = constraints.candidates.prices(pairs)
    pair_costs = prices / prices.max() + 1e-8 if prices.any() else np.ones(count)
    costs = 1e3 * np.r_[pair_costs, np.where(constraints.is_supported, 0, -2 * size)]
    rows = LinearConstraint(block_array(blocks), lower, upper)
    solution = milp(costs, constraints=rows, bounds=Bounds(0, 1))
    assert solution.x is not None  # The pairs include a feasible layout.
    return pairs[solution.x[:count] > 0.5]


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
    links = counted(len(cheapest.pairs), "new link" if len(constraints.kept.links) else "link")
    kept = f", of which the kept links have {constraints.kept_price:,.0f}{unit}"
    would_do = "would do" if cheapest.proved else "was found to do"
    return InputError(
        f"a budget of {constraints.budget:,.10g}{unit} is too small. The least that {would_do} is "
        f"{rounded_up(cheapest.price):,}{unit}{kept if constraints.kept_price else ''}. "
        f"That pays for {links}, with as few nodes as possible left unlinked."
    )
