"""The plans of a frontier: a search under each of several growing budgets, and the plans to compare with."""

import logging
import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from designer.errors.options import option
from designer.optimizer.candidates import NO_LINKS
from designer.optimizer.constraints import Constraints
from designer.optimizer.control_value import has_operator
from designer.optimizer.growth import grown, largest_buses
from designer.optimizer.initial_solutions import initial_solutions, repaired_strategy, strategies
from designer.optimizer.minimum_cost import budget_error, cheapest_layout, rounded_up
from designer.optimizer.objective import Objective
from designer.optimizer.optimization import compile_search
from designer.optimizer.problem import SearchProblem
from designer.optimizer.repair import filled, repaired
from designer.optimizer.search import Search
from designer.optimizer.validation import ValidationSet
from designer.results.frontier import KEPT, STRATEGY
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.topology import Ints, Plan
from designer.topology.arrays import changed

_BUDGET_RANGE = 5  # With no budget given, the last is this many times the least.
_LINKS_RANGE = 3  # With no prices either, the last plan has this many times the least number of links.
_LEAST_CANDIDATES = 20  # The last budget also pays for this many average candidates, if there are such.
_log = logging.getLogger(__name__)


def frontier_plans(problem: SearchProblem, count: int, name: str) -> tuple[list[Plan], list[Plan]]:
    """Return up to `count` optimised plans, cheapest first, and strategies with the middle one's links."""
    constraints = problem.constraints
    searches = grown(problem, count) if has_operator(problem.training.spec) else _searched(problem, count)
    found: dict[Plan, Ints] = {}
    try:
        for links, steps in searches:
            more = {"steps": steps, **_cost(constraints, links)}
            found.setdefault(problem.found_plan(links, f"{name}-{len(found) + 1}", STRATEGY, **more), links)
            if not steps and problem.steps != 0:
                sentence = "A search had no time for a step, so the frontier may be too low. Raise %s."
                _log.warning(sentence, option("seconds"))
    except KeyboardInterrupt:
        if not found:
            raise
    return list(found), list(_simple(problem, len(list(found.values())[len(found) // 2])))


def kept_plan(constraints: Constraints) -> Plan:
    """Return the kept plan as a frontier lists it: with no new link, and so at no cost."""
    kept = constraints.kept
    feeders = {key: value for key, value in kept.parameters.items() if key == "feeders"}
    return changed(kept, strategy=KEPT, parameters=feeders | _cost(constraints, NO_LINKS))


def _searched(problem: SearchProblem, count: int) -> Iterator[tuple[Ints, int]]:
    """Yield the new links and the steps of a search under each budget. Each may start from the last plan."""
    compile_search(problem.training)
    problem.constraints.warn_of_unlinkable_nodes()
    end = time.monotonic() + problem.seconds
    validation = ValidationSet(problem.training, problem.constraints.kept.size, problem.seed)
    links, budgets = _budgets(problem.constraints, count)
    with progress.task("Finding the plans", len(budgets)) as advance:
        for index, constraints in enumerate(budgets):
            deadline = time.monotonic() + (end - time.monotonic()) / (len(budgets) - index)
            wanted = constraints.wanted or len(links)
            links = repaired(links, wanted, constraints, stream(problem.seed, "fitting"))
            starts = initial_solutions(constraints, validation, end, links)
            search = Search(constraints, validation, Objective.named(problem.objective, starts.simple))
            state, interrupted = search.run(starts, deadline, problem.steps)
            yield state.best.links, state.steps
            if interrupted:
                return
            links = state.best.links
            advance(1)


def _budgets(whole: Constraints, count: int) -> tuple[Ints, list[Constraints]]:
    """Return the cheapest links, and budgets from their price up: in even ratios, or even steps of links."""
    kept, candidates = whole.kept, whole.candidates
    if candidates.places is None and candidates.costs is None:
        links = cheapest_layout(replace(whole, wanted=None)).links
        usual = _LINKS_RANGE * max(len(links), (len(links) + len(kept.links)) // _LINKS_RANGE)
        most = whole.wanted or len(filled(links, usual, whole, stream(0, "fitting")))
        numbers = np.unique(np.linspace(min(len(links), most), most, count).round())
        return links, [replace(whole, wanted=int(number)) for number in numbers]
    cheapest = cheapest_layout(whole)
    if not whole.fit(cheapest.links):
        raise budget_error(whole, cheapest)
    top = whole.budget if whole.budget < math.inf else _BUDGET_RANGE * max(cheapest.price, 1)
    if whole.budget == math.inf and candidates.listed is not None:  # The least may be just one link.
        quotes = candidates.prices(candidates.decoded(candidates.listed))
        top = min(max(top, _LEAST_CANDIDATES * quotes.mean()), rounded_up(whole.kept_price + quotes.sum()))
    prices = np.geomspace(cheapest.price, top, count) if cheapest.price else np.linspace(0, top, count)
    budgets = dict.fromkeys(min(rounded_up(price), top) for price in prices)
    return cheapest.links, [replace(whole, budget=budget) for budget in budgets]


def _simple(problem: SearchProblem, count: int) -> Iterator[Plan]:
    """Yield each strategy's plan with `count` new links, repaired only if it breaks a constraint."""
    constraints, seen = problem.constraints, set()
    if has_operator(problem.training.spec):
        links = largest_buses(problem, count)
        plan = constraints.candidates.plan_with(links, "largest")
        yield changed(plan, strategy="largest", parameters={**plan.parameters, **_cost(constraints, links)})
    for plan in strategies(constraints, count, problem.seed):
        name, links = repaired_strategy(plan, count, constraints, problem.seed)
        if name != plan.name:
            plan = changed(constraints.candidates.plan_with(links, name), strategy=name)
        if plan not in seen:
            seen.add(plan)
            yield changed(plan, parameters={**plan.parameters, **_cost(constraints, links)})


def _cost(constraints: Constraints, links: Ints) -> dict[str, float]:
    """Return the parameter by which a comparison knows what a plan's new links cost."""
    candidates = constraints.candidates
    return {} if candidates.costs is None else {"cost": math.fsum(candidates.prices(links))}
