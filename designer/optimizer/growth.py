"""The frontier under a power flow: links are added a few at a time, so each plan holds the one before."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from designer.errors import InputError
from designer.errors.options import option
from designer.optimizer.candidates import NO_LINKS, port_ends
from designer.optimizer.constraints import Constraints
from designer.optimizer.control_value import ControlValue
from designer.optimizer.problem import SearchProblem
from designer.runtime import progress
from designer.topology import Floats, Ints

_ROUNDS = 5  # Of learning and adding, for each plan.
_SHORTLIST = 4  # The buses that are priced, for each link that is wanted.
_RELIABLE = 0.15  # A router may be this much less often online than the best, if it is cheaper.
_FIXED = 0.1  # What any link costs besides its price, as a share of the mean.


def grown(problem: SearchProblem, count: int) -> Iterator[tuple[Ints, int]]:
    """Yield the new links under each of `count` budgets in even steps, with the steps of the last round."""
    whole, end = problem.constraints, time.monotonic() + problem.seconds
    if problem.objective != "mean":
        raise InputError(f"under flow the frontier raises the load served. Leave out {option('objective')}.")
    if whole.kept_price > whole.budget:
        raise InputError(f"the kept links take {whole.kept_price:,.0f} km. Raise {option('total_km')}.")
    buses, has_budget = len(whole.kept.physical), whole.budget < math.inf
    most = whole.wanted or (2 * buses if has_budget else math.ceil(buses / 2))
    value, links, rounds = ControlValue(problem.training, whole.kept, problem.seed), NO_LINKS, count * _ROUNDS
    with progress.task("Finding where control saves most load", rounds) as advance:
        for done in range(1, rounds + 1):
            now, share = time.monotonic(), done / rounds
            deadline = now + (end - now) / (rounds - done + 1)
            steps = value.learn(whole.candidates.plan_with(links), problem.steps, deadline)
            so_far = replace(whole, budget=whole.kept_price + share * (whole.budget - whole.kept_price))
            wanted = most if has_budget and not whole.wanted else math.ceil(done * most / rounds)
            links = _extended(links, wanted, so_far, value)
            advance(1)
            if not done % _ROUNDS and len(links):
                yield links, steps
    if not len(links):
        raise InputError(f"no new link{whole.candidates.scope} fits the ports and the budget. Allow more.")


def largest_buses(problem: SearchProblem, count: int) -> Ints:
    """Return `count` links to the buses with the most load and output, from reliable routers."""
    whole = problem.constraints
    value, links = ControlValue(problem.training, whole.kept, problem.seed, by_size=True), NO_LINKS
    for done in range(1, 2 * _ROUNDS + 1):
        value.learn(whole.candidates.plan_with(links), 1)
        links = _extended(links, math.ceil(done * count / (2 * _ROUNDS)), whole, value)
    return links


def _extended(links: Ints, wanted: int, constraints: Constraints, value: ControlValue) -> Ints:
    """Add links up to the `wanted` number: those that save most load, for their price under a budget."""
    candidates, first = constraints.candidates, len(constraints.kept.cyber)
    offers: list[Ints] = []
    for bus in np.argsort(-value.of_buses, kind="stable") + first:
        if len(offers) >= _SHORTLIST * (wanted - len(links)):
            break
        offers += list(_link_to(bus, links, constraints, value.reliability))
    shortlist = np.reshape(offers, (-1, 3)).astype(np.int64)
    savings, prices = value.of_links(shortlist[:, 0], shortlist[:, 1] - first), candidates.prices(shortlist)
    if prices.any() and (constraints.budget < math.inf or candidates.costs is not None):
        savings /= prices + _FIXED * prices.mean()
    for bus in shortlist[np.argsort(-savings, kind="stable"), 1]:
        if len(links) < wanted and len(link := _link_to(bus, links, constraints, value.reliability)):
            links = np.concatenate([links, link])
            value.forget(link[:, 1] - first)
    return links


def _link_to(bus: int, links: Ints, constraints: Constraints, reliability: Floats) -> Ints:
    """Return the cheapest link from a reliable router to a bus, as one row; or none if no link fits."""
    candidates, used = constraints.candidates, np.bincount(port_ends(links), minlength=constraints.kept.size)
    is_free = used < constraints.spare_ports
    is_free[links[links[:, 1] == bus, 0]] = False
    routers = np.flatnonzero(is_free[: len(reliability)] & is_free[bus])
    offers = candidates.between(np.column_stack([routers, np.full(len(routers), bus)]))
    offers = offers[candidates.prices(offers) <= constraints.slack(links)]
    offers = offers[reliability[offers[:, 0]] >= reliability[offers[:, 0]].max(initial=0) - _RELIABLE]
    return np.asarray(offers[np.lexsort((used[offers[:, 0]], candidates.prices(offers)))[:1]])
