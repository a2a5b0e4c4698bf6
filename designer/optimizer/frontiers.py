"""`frontier`, which searches under growing budgets."""

import logging
import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from designer.errors.limits import MAX_FRONTIER_PLANS, allowed_seconds, check_count, check_trials
from designer.optimizer.constraints import Constraints
from designer.optimizer.growth import grown, largest
from designer.optimizer.initial_solutions import initial_solutions, made_to_fit, strategies
from designer.optimizer.minimum_cost import least, rounded_up, too_little
from designer.optimizer.objective import Objective
from designer.optimizer.optimization import DEFAULT_SECONDS, warm_up
from designer.optimizer.repair import filled, repaired
from designer.optimizer.request import Request
from designer.optimizer.search import Search
from designer.optimizer.validation import ValidationSet
from designer.results import Comparison
from designer.results.frontier import STRATEGY, Frontier
from designer.robustness import compare
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.topology import Ints, Network, Plan
from designer.topology.arrays import changed

_REACH = 5  # With no budget given, the last is this many times the least.
_LINKS_REACH = 3  # Likewise the number of links.
_LEAST_CANDIDATES = 20  # That budget also pays for this many average candidates, if there are such.
_log = logging.getLogger(__name__)


def frontier(
    cyber: Network, physical: Network, *, plans: int = 6, trials: int = 200, **options: Any
) -> Frontier:
    """Optimise plans from the least price upwards, and compare them with the simple strategies.

    The price is the candidates' cost, or else cable, or else the number of links. A budget in that unit is
    the last plan's. Ctrl-C ends the search and gives the plans so far.

    Under the model `flow`, buses need no link. The plans then grow from none, by what control at each bus is
    worth, up to the budget or to one link for every two buses.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        plans: How many budgets to try. Two that give the same plan count once.
        trials: As for `compare`.
        options: Those of `optimize`. The searches share the `seconds`, and each takes the `steps`. `name`
            is the start of the plans' names. `p` and `tolerance` are as for `compare`.

    >>> ring = Network("abcdef", [(node, (node + 1) % 6) for node in range(6)])
    >>> [point.price for point in frontier(ring, ring, plans=3, steps=4).plans]
    [6, 12, 18]
    """
    check_count("the number of plans", plans, 2, MAX_FRONTIER_PLANS)
    check_trials(trials)
    options.setdefault("name", STRATEGY)
    request = Request(cyber, physical, **options)
    found, simple = lay_out(request, plans)
    return Frontier.of(compared(request, found + simple, trials), found + simple)


def compared(request: Request, plans: list[Plan], trials: int) -> Comparison:
    """Compare plans under the threats of a search, on trials that it never saw."""
    same = {name: vars(request)[name] for name in ("seed", "model", "centres", "tolerance", "jobs")}
    return compare(plans, trials=trials, attacks=request.trials.attacks, **same)


def lay_out(request: Request, count: int) -> tuple[list[Plan], list[Plan]]:
    """Give the optimised plans, the cheapest first, and the strategies at the middle one's links."""
    allowed, whole = allowed_seconds(request.seconds, request.steps, DEFAULT_SECONDS), request.constraints()
    if not (has_power_flow := request.trials.model.kind.has_power_flow):
        warm_up(request)
        whole.warn_of_lonely_nodes()
    found: dict[Plan, Ints] = {}
    try:
        for pairs, steps in (grown if has_power_flow else _climb)(
            request, whole, count, time.monotonic() + allowed
        ):
            plan = whole.candidates.plan_with(pairs, f"{request.name}-{len(found) + 1}")
            found.setdefault(request.signed(plan, STRATEGY, steps=steps, **_cost(whole, pairs)), pairs)
            if not steps and request.steps != 0:
                _log.warning(
                    "A search had no time for a step, so the frontier may be too low. Raise --seconds."
                )
    except KeyboardInterrupt:
        if not found:
            raise
    return list(found), list(_simple(request, whole, len(list(found.values())[len(found) // 2])))


def _climb(request: Request, whole: Constraints, count: int, end: float) -> Iterator[tuple[Ints, int]]:
    """Search under each budget in turn. Each search may start from the plan of the last."""
    judge, (pairs, budgets) = (
        ValidationSet(request.trials, whole.kept.size, request.seed),
        _ladder(whole, count),
    )
    with progress.task("Finding the plans", len(budgets)) as advance:
        for index, constraints in enumerate(budgets):
            deadline = time.monotonic() + (end - time.monotonic()) / (len(budgets) - index)
            pairs = repaired(
                pairs, constraints.wanted or len(pairs), constraints, stream(request.seed, "fitting")
            )
            starts = initial_solutions(constraints, judge, end, pairs)
            search = Search(constraints, judge, Objective.named(request.objective, starts.simple))
            state, interrupted = search.run(starts, deadline, request.steps)
            yield state.best.pairs, state.steps
            if interrupted:
                return
            pairs = state.best.pairs
            advance(1)


def _ladder(whole: Constraints, count: int) -> tuple[Ints, list[Constraints]]:
    """Give the cheapest layout, and budgets from its price up: in even ratios, or for links in even steps."""
    kept, candidates = whole.kept, whole.candidates
    if candidates.places is None and candidates.costs is None:
        pairs = least(replace(whole, wanted=None)).pairs
        usual = _LINKS_REACH * max(len(pairs), (len(pairs) + len(kept.links)) // _LINKS_REACH)
        most = whole.wanted or len(filled(pairs, usual, whole, stream(0, "fitting")))
        numbers = np.unique(np.linspace(min(len(pairs), most), most, count).round())
        return pairs, [replace(whole, wanted=int(number)) for number in numbers]
    cheapest = least(whole)
    if not whole.fit(cheapest.pairs):
        raise too_little(whole, cheapest)
    top = whole.budget if whole.budget < math.inf else _REACH * max(cheapest.price, 1)
    if (
        whole.budget == math.inf and candidates.listed is not None
    ):  # With much kept, the least is just one link.
        quotes = candidates.prices(candidates.pairs_at(candidates.listed))
        top = min(max(top, _LEAST_CANDIDATES * quotes.mean()), rounded_up(whole.sunk + quotes.sum()))
    prices = np.geomspace(cheapest.price, top, count) if cheapest.price else np.linspace(0, top, count)
    budgets = dict.fromkeys(min(rounded_up(price), top) for price in prices)
    return cheapest.pairs, [replace(whole, budget=budget) for budget in budgets]


def _simple(request: Request, constraints: Constraints, count: int) -> Iterator[Plan]:
    """Give each strategy's plan: its own if that meets the constraints, so that it can be made again."""
    seen = set()
    if request.trials.model.kind.has_power_flow:
        pairs = largest(request, constraints, count)
        plan = constraints.candidates.plan_with(pairs, "largest")
        yield changed(plan, strategy="largest", parameters=_cost(constraints, pairs))
    for plan in strategies(constraints, count, request.seed):
        name, pairs = made_to_fit(plan, count, constraints, request.seed)
        if name != plan.name:
            plan = changed(constraints.candidates.plan_with(pairs, name), strategy=name)
        if plan not in seen:
            seen.add(plan)
            yield changed(plan, parameters={**plan.parameters, **_cost(constraints, pairs)})


def _cost(constraints: Constraints, pairs: Ints) -> dict[str, float]:
    """Give the parameter by which a comparison knows what a plan's new links cost."""
    candidates = constraints.candidates
    return {} if candidates.costs is None else {"cost": math.fsum(candidates.prices(pairs))}
