"""The cheapest layouts: a greedy one that fits a budget, and the least that any budget must be."""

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

_SPARE_OFFERS = 6  # For each node, beyond its share of the links.
_EVENNESS = (1e6, 2, 1, 0.5, 0.25, 0.1, 0)  # What a node's next link is marked up by, in mean prices.
_MOST_PAIRS = 150_000  # In one linear programme.


class Least(NamedTuple):
    """The cheapest layout that was found, among those that link as many nodes as can be."""

    pairs: Ints
    price: float  # With the kept links.
    proved: bool


def affordable(constraints: Constraints) -> Ints:
    """Give every node a link, and spread the rest as evenly as the budget allows. Or say what it lacks."""
    offers, prices = _offers(constraints)
    turns, wanted = occurrence(offers[:, constraints.larger]), constraints.wanted
    linkable = constraints.unlinked(offers[(constraints.spare_ports[offers] > 0).all(axis=1)]).sum()
    for evenness in _EVENNESS if wanted and len(offers) else _EVENNESS[:1]:
        order = np.argsort(
            prices + turns * evenness * (prices.sum() / max(len(prices), 1) or 1), kind="stable"
        )
        pairs = _greedy(offers[order], prices[order], constraints)
        if constraints.fit(pairs) and len(pairs) and constraints.unlinked(pairs).sum() <= linkable:
            return pairs
    cheapest = least(constraints)
    if not constraints.fit(cheapest.pairs):
        raise too_little(constraints, cheapest)
    return cheapest.pairs


def least(constraints: Constraints) -> Least:
    """Find the cheapest layout. That is proved if the pairs are few enough for one linear programme."""
    candidates, size = constraints.candidates, constraints.kept.size
    offers, prices = _offers(constraints)
    pairs = _greedy(offers, prices, replace(constraints, budget=-1))
    pairs = repaired(pairs, max(len(pairs), 1), constraints, stream(0, "fitting"))
    width = _MOST_PAIRS // max(len(constraints.kept.cyber), len(constraints.kept.physical))
    is_few = candidates.listed is not None and len(candidates.listed) <= _MOST_PAIRS
    proved = False
    if is_few or len(offers) <= _MOST_PAIRS:
        wider, proved = candidates.offers(constraints.larger, size if is_few else width, stream(0, "fitting"))
        codes = distinct(candidates.codes(np.concatenate([wider, offers, pairs])))
        pairs = _solved(candidates.pairs_at(codes), constraints)
    return Least(pairs, constraints.sunk + float(candidates.prices(pairs).sum()), proved)


def _offers(constraints: Constraints) -> tuple[Ints, Floats]:
    """List each node's few cheapest pairs with their prices, the cheapest first."""
    candidates, kept, random = constraints.candidates, constraints.kept, stream(0, "fitting")
    links = len(kept.links) + (constraints.wanted or 0)
    width = _SPARE_OFFERS + links // max(len(kept.cyber), len(kept.physical))
    both = np.concatenate([candidates.offers(index, width, random)[0] for index in range(2)])
    offers = candidates.pairs_at(distinct(candidates.codes(both)))
    prices = candidates.prices(offers)
    order = np.argsort(prices, kind="stable")
    return offers[order], prices[order]


def _greedy(offers: Ints, prices: Floats, constraints: Constraints) -> Ints:
    """Take offers in their order, up to the number of links or, if that is open, up to the budget."""
    wanted, funds = constraints.wanted, constraints.slack(offers[:0])
    limits = (wanted, math.inf) if wanted else (len(offers), funds)
    pairs = offers[_taken(offers, prices, constraints.spare_ports.copy(), ~constraints.served, *limits)]
    return repaired(pairs, wanted, constraints, stream(0, "fitting")) if wanted else pairs


@compiled
def _taken(offers: Ints, prices: Floats, ports: Ints, needy: Mask, most: int, funds: float) -> Mask:
    """First take offers for the nodes that need a link, whatever the funds; then any that those pay for."""
    taken = np.zeros(len(offers), dtype=np.bool_)
    for needs in range(1 if prices.any() else 2, -1, -1):  # With no prices, the fewest links are cheapest.
        for index in range(len(offers)):
            one, other = offers[index, 0], offers[index, 1]
            is_wanted = int(needy[one]) + int(needy[other]) >= needs if needs else prices[index] <= funds
            if is_wanted and most and ports[one] and ports[other] and not taken[index]:
                taken[index], needy[one], needy[other] = True, False, False
                ports[one] -= 1
                ports[other] -= 1
                most, funds = most - 1, funds - prices[index]
    return taken


def _solved(offers: Ints, constraints: Constraints) -> Ints:
    """Choose the offers that link the most needy nodes, and then cost the least.

    There is one unknown for each offer, and one for each needy node that is at most its number of links.
    That is a flow of least cost, so the solution is whole.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    size, count, prices = constraints.kept.size, len(offers), constraints.candidates.prices(offers)
    links = csr_array((np.ones(2 * count), (offers.ravel(), np.arange(count).repeat(2))), (size, count))
    blocks: Any = [[links, None], [-links, eye_array(size)], [csr_array(np.ones((1, count))), None]]
    low = np.r_[np.full(2 * size, -np.inf), constraints.wanted or 1]
    high = np.r_[constraints.spare_ports, np.zeros(size), constraints.wanted or count]
    costs = np.r_[
        prices / prices.max() + 1e-8 if prices.any() else np.ones(count),
        np.where(constraints.served, 0, -2 * size),
    ]
    solution = milp(
        1e3 * costs, constraints=LinearConstraint(block_array(blocks), low, high), bounds=Bounds(0, 1)
    )
    assert solution.x is not None  # The offers hold a layout that fits.
    return offers[solution.x[:count] > 0.5]


def rounded_up(price: float) -> float:
    """Give a price that is no less, and short enough to type: whole from 1,000 on, and else to a hundredth.

    >>> rounded_up(44_180.2), rounded_up(12.341), rounded_up(7.0)
    (44181, 12.35, 7)
    """
    rounded = math.ceil(price * (1 - 1e-14)) if price >= 1000 else math.ceil(price * 100 * (1 - 1e-14)) / 100
    return rounded if rounded % 1 else int(rounded)


def too_little(constraints: Constraints, cheapest: Least) -> InputError:
    """Make the error for a budget that the cheapest layout overruns."""
    unit = " km" if constraints.candidates.costs is None else ""
    links = counted(len(cheapest.pairs), "new link" if len(constraints.kept.links) else "link")
    kept = f", of which the kept links have {constraints.sunk:,.0f}{unit}" if constraints.sunk else ""
    enough, is_least = rounded_up(cheapest.price), "would do" if cheapest.proved else "was found to do"
    return InputError(
        f"a budget of {constraints.budget:,.10g}{unit} is too small. The least that {is_least} is "
        f"{enough:,}{unit}{kept}. That pays for {links}, with as few nodes as possible left unlinked."
    )
