"""The initial solutions of a search: simple layouts, each repaired to meet the constraints."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from designer.allocator import allocate
from designer.optimizer.candidates import FEEDER
from designer.optimizer.constraints import Constraints
from designer.optimizer.minimum_cost import affordable_layout
from designer.optimizer.repair import repaired
from designer.optimizer.validation import MOST_TRIALS, Solution, ValidationSet
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Ints, Network, Plan, centrality

_UNNAMED = ""  # The name of a layout that is no simple strategy's.
_LAST_SCORES = 5  # Making the next layout and reporting on the plans take about as long as this many scores.
_MOST_FOR_BETWEENNESS = 50_000_000  # Nodes times edges. Past this it would eat the time for the search.


class InitialSolutions(NamedTuple):
    """The layouts that a search begins with. All meet the constraints, but some may overrun the budget."""

    solutions: list[Solution]
    is_complete: bool  # False if the time ran out first.

    @property
    def simple(self) -> list[Solution]:
        """The solutions of the simple strategies."""
        return [each for each in self.solutions if each.name != _UNNAMED]


def initial_solutions(
    constraints: Constraints, validation: ValidationSet, deadline: float, earlier: Ints | None = None
) -> InitialSolutions:
    """Make and score layouts until the deadline, and one that is within the budget in any case."""
    seed, candidates = validation.seed, constraints.candidates
    is_limited = constraints.budget < math.inf or candidates.listed is not None
    cheapest = affordable_layout(constraints) if is_limited else None
    count = constraints.wanted or len(() if cheapest is None else cheapest)

    def made() -> Iterator[tuple[str, Ints]]:
        if earlier is not None:
            yield _UNNAMED, earlier
        if cheapest is not None:
            yield "cheapest", cheapest
        for plan in strategies(constraints, count, seed):
            yield repaired_strategy(plan, count, constraints, seed)
        yield _UNNAMED, by_regions(constraints, count, validation)

    solutions: list[Solution] = []
    for name, links in made():
        if name.endswith("nearest") and candidates.costs is None and constraints.fit(links):
            # As a strategy, `cheapest` only stands in for a `nearest` that is too long.
            solutions = [s._replace(name=_UNNAMED) if s.name == "cheapest" else s for s in solutions]
        began = time.monotonic()
        solutions.append(validation.solution(name, links, candidates.plan_with(links)))
        if name != _UNNAMED and began + _LAST_SCORES * (time.monotonic() - began) > deadline:
            return InitialSolutions(solutions, is_complete=False)
    return InitialSolutions(solutions, is_complete=True)


def strategies(constraints: Constraints, count: int, seed: int) -> Iterator[Plan]:
    """Lay out the kept number of links and `count` more by the strategies that apply.

    The quickest and the likeliest to win come first, for when the time is short. `random` is left out,
    since it leaves nodes with no link.
    """
    kept, feeders = constraints.kept, constraints.candidates.feeders
    networks = kept.cyber, kept.physical
    total = min(int(kept.used_ports("cyber").sum()) + count, len(kept.cyber) * len(kept.physical))
    is_small = all(len(each) * len(each.edges) <= _MOST_FOR_BETWEENNESS for each in networks)
    has_places = constraints.candidates.places is not None
    applies = {"regular": True, "nearest": has_places, "degree": True, "betweenness": is_small}
    for strategy in filter(applies.get, applies):
        estimate = bool(feeders or strategy == "nearest") and not all(each.located.all() for each in networks)
        plan = allocate(
            *networks, strategy, links=total, seed=seed, estimate_coordinates=estimate, feeders=feeders
        )
        yield replace(plan, autonomous=kept.autonomous, along=constraints.candidates.along)


def repaired_strategy(strategy: Plan, count: int, constraints: Constraints, seed: int) -> tuple[str, Ints]:
    """Return the name and the new links of a strategy's plan, changed to meet all constraints but the budget.

    If anything had to change, even the direction of a kept link, the name starts with "fitted".
    """
    candidates = constraints.candidates
    own = candidates.links_of(strategy)
    links = repaired(
        candidates.between(own[own[:, 2] != FEEDER, :2]), count, constraints, stream(seed, "fitting")
    )
    unchanged = candidates.plan_with(links) == strategy
    return strategy.name if unchanged else f"fitted {strategy.name}", links


def by_regions(constraints: Constraints, wanted: int, validation: ValidationSet) -> Ints:
    """Hand whole regions of the larger layer to the best-connected nodes of the smaller.

    Neighbours that share their supporters fail together or not at all, so what survives stays in one
    piece. Each node of the smaller layer gets one link, and the rest fill its ports in order of degree. With
    few trials to validate on, hubs are kept small, since the luck of one would decide the score.
    """
    kept = constraints.kept
    flip = 1 if len(kept.cyber) <= len(kept.physical) else -1
    small, large = LAYERS[::flip]
    hubs = centrality.ranking(kept.network(small), "degree") + kept.span(small).start
    members = region_order(kept.network(large)) + kept.span(large).start
    most = max(wanted * (validation.count / MOST_TRIALS) ** 2, 2 * wanted / len(hubs))
    ports = np.minimum(constraints.spare_ports[hubs], math.ceil(most))
    shares = np.minimum(ports, 1)
    shares += np.diff(np.minimum(np.cumsum(ports - shares), max(wanted - shares.sum(), 0)), prepend=0)
    served = hubs.repeat(shares)[:wanted]
    links = constraints.candidates.between(np.column_stack([served, np.resize(members, len(served))][::flip]))
    return repaired(links, wanted, constraints, stream(validation.seed, "fitting"))


def region_order(network: Network) -> Ints:
    """List the nodes so that any run of them is close together in the network.

    In each round every region joins the neighbour to which it is most densely tied, as in Boruvka's
    algorithm. Nodes are sorted by their last region, then by the one before, and so on.

    >>> two_paths = Network("abcdef", [(0, 2), (2, 4), (1, 3), (3, 5)])
    >>> region_order(two_paths).tolist()
    [0, 2, 4, 1, 3, 5]
    """
    rounds: list[Ints] = [np.arange(len(network))]
    arcs = np.concatenate([network.edges, network.edges[:, ::-1]])
    while len(arcs := arcs[rounds[-1][arcs[:, 0]] != rounds[-1][arcs[:, 1]]]):
        region, sizes = rounds[-1], np.bincount(rounds[-1])
        shape = (len(sizes), len(sizes))
        ties = coo_array((1 / sizes[region[arcs[:, 1]]], (region[arcs[:, 0]], region[arcs[:, 1]])), shape)
        ties.sum_duplicates()
        order = np.lexsort((-ties.data, ties.row))
        best = order[np.diff(ties.row[order], prepend=-1) > 0]
        joins = coo_array((np.ones(len(best)), (ties.row[best], ties.col[best])), shape)
        rounds.append(connected_components(joins, directed=False)[1][region])
    return np.lexsort(rounds)
