"""The table of strategies, and `allocate`, which checks a request and hands it to one of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from designer.allocator import nearest, random, ranked, regular, unidirectional
from designer.allocator.autonomy import with_autonomous
from designer.allocator.distribution import Distribution, check_mean, mean_of, probabilities
from designer.allocator.feeders import with_feeders
from designer.allocator.request import LinkRequest, link_count
from designer.errors import InputError, unknown_choice
from designer.errors.limits import check_seed
from designer.errors.options import option
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.topology import Direction, Ints, Network, Plan
from designer.topology.parts import layers_named


class _Strategy(NamedTuple):
    lay_out: Callable[[LinkRequest], tuple[Ints, ArrayLike]]  # Gives the links and their directions.
    option: str | None  # The option of `allocate` that it takes.
    seeded: bool


_TABLE = {
    "regular": _Strategy(regular.lay_out, "ordered", seeded=True),
    "random": _Strategy(random.lay_out, "distribution", seeded=True),
    "unidirectional": _Strategy(unidirectional.lay_out, "distribution", seeded=True),
    "degree": _Strategy(partial(ranked.lay_out, "degree"), None, seeded=False),
    "betweenness": _Strategy(partial(ranked.lay_out, "betweenness"), None, seeded=False),
    "nearest": _Strategy(nearest.lay_out, "estimate_coordinates", seeded=False),
}
STRATEGIES = tuple(_TABLE)
PAPER_STRATEGIES = ("regular", "random", "unidirectional")


def allocate(
    cyber: Network,
    physical: Network,
    strategy: str = "regular",
    *,
    k: float | None = None,
    links: int | None = None,
    seed: int = 0,
    name: str | None = None,
    ordered: bool = False,
    distribution: Distribution | None = None,
    estimate_coordinates: bool = False,
    feeders: int | None = None,
) -> Plan:
    """Lay out exactly the budgeted number of links between two networks of any sizes.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        strategy: `regular`, `random`, `unidirectional`, `degree`, `betweenness` or `nearest`.
        k: The budget, as links for each node of the larger network.
        links: The budget as a number, in place of `k`. A one-way link counts half.
        seed: The same seed gives the same plan.
        name: The plan's name; by default the strategy's.
        ordered: For `regular`: keep the nodes in file order instead of shuffling them.
        distribution: For `random` and `unidirectional`: weights of the inter-degrees 0, 1, 2 and so on in
            the larger network, in place of Poisson. Its mean is the budget, so `k` may be left out.
        estimate_coordinates: For `nearest` and feeders: put nodes with no coordinates among their neighbours.
        feeders: Lay data links only, each counting as a whole link, and feed every router from so many of
            its nearest buses. Those feeders are outside the budget.

    >>> ring = Network(["a", "b", "c"], [(0, 1), (1, 2), (2, 0)])
    >>> allocate(ring, ring, "regular", k=2, ordered=True).links.tolist()
    [[0, 0], [0, 1], [1, 1], [1, 2], [2, 0], [2, 2]]
    """
    if strategy not in _TABLE:
        raise unknown_choice("strategy", strategy, STRATEGIES)
    check_seed(seed)
    weights = None if distribution is None else probabilities(distribution)
    shares = None if weights is None else weights.tolist()
    given = {"ordered": ordered, "distribution": shares, "estimate_coordinates": estimate_coordinates}
    options = {keyword: value for keyword, value in given.items() if value}
    for keyword in options.keys() - {option_of(strategy), feeders and "estimate_coordinates"}:
        takers = " and ".join(other for other in _TABLE if option_of(other) == keyword)
        raise InputError(f"{option(keyword)} is for {takers} only, not for {strategy}.")
    if weights is not None and k is None and links is None:
        k = mean_of(weights)
    count = link_count(cyber, physical, k, links)
    if weights is not None:
        larger = max(len(cyber), len(physical))
        check_mean(weights, count / larger, rounding=0.5 / larger)
    generator = stream(seed, "links")
    request = LinkRequest(cyber, physical, count, generator, ordered, weights, estimate_coordinates)
    with progress.task(f"Laying out {count:,} links"):
        pairs, directions = _TABLE[strategy].lay_out(request)
        plan = Plan(
            cyber,
            physical,
            pairs,
            directions=directions,
            name=strategy if name is None else name,
            strategy=strategy,
            parameters=({"links": count} if k is None else {"k": float(k)}) | options,
            seed=seed if _TABLE[strategy].seeded and not ordered else None,
        )
    if feeders is not None:
        data = plan.links[plan.directions != Direction.PHYSICAL_SUPPORTS_CYBER]
        plan = replace(plan, links=data, directions=np.full(len(data), Direction.CYBER_SUPPORTS_PHYSICAL))
    return with_feeders(plan, feeders, estimate_coordinates)


def option_of(strategy: str) -> str | None:
    """Name the option of `allocate` that a strategy takes, if any."""
    return _TABLE[strategy].option if strategy in _TABLE else None


def is_randomised(plan: Plan) -> bool:
    """Tell whether a plan is one draw among many that its strategy could have made."""
    return plan.strategy in _TABLE and plan.seed is not None


def redraw(plan: Plan, layout: int) -> Plan:
    """Return another draw of a randomised plan, with the same autonomous nodes. Layout 0 is the plan itself.

    If its unlinked nodes were made autonomous, those of the new draw take their place.
    """
    if not layout or plan.seed is None:
        return plan
    seed = int(stream(plan.seed, "layout", layout).integers(2**63))
    options: dict[str, Any] = {
        key: plan.parameters.get(key) for key in ("distribution", "estimate_coordinates", "feeders")
    }
    count = plan.used_ports("cyber").sum() if options["feeders"] else plan.cost
    drawn = allocate(plan.cyber, plan.physical, plan.strategy, links=int(count), seed=seed, **options)
    unlinked, kept = plan.parameters.get("autonomous_unlinked"), dict(plan.autonomous)
    for layer in layers_named(unlinked) if unlinked else ():
        kept[layer] = np.intersect1d(kept[layer], plan.support(layer)[0])
    twin = replace(plan, links=drawn.links, directions=drawn.directions, autonomous=kept, seed=None)
    return with_autonomous(twin, layer=unlinked, unlinked=True) if unlinked else twin
