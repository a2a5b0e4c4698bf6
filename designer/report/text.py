"""Numbers and sentences about a comparison that the terminal and the page share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.errors.options import option
from designer.formatting import MOST_DECIMALS, Quote, percent, quantity

if TYPE_CHECKING:
    from designer.cascade.models.description import Description
    from designer.results import Comparison
    from designer.results.metrics import Metric
    from designer.results.ranking import Contingency, RankedPlan
    from designer.results.values import Basis, Costs, Estimate

_MOST_FEEDERS = 4  # On the mean router. More are worth a note.


def description_of(model: str, attacks: Iterable[str] = ()) -> Description:
    """Return the metrics and the wording of the model with this name, under some attacks."""
    from designer.cascade import model_spec  # Not before it is needed, so that `--help` is quick.
    from designer.cascade.models.energy import EventDescription

    own = model_spec(model).description
    return EventDescription(own) if any(attack.startswith("events:") for attack in attacks) else own


def wording_of(comparison: Comparison) -> Description:
    """Return the metrics and the wording of a comparison."""
    return description_of(comparison.model, comparison.provenance.options.attacks)


def metrics_of(comparison: Comparison) -> tuple[Metric, ...]:
    """Return the columns of a ranking, with their wording. Plans are ranked by the first."""
    bounded = [under.ranking[0].outcome is not None for under in comparison.by_attack]
    metrics = wording_of(comparison).metrics(bounded)
    if len(bounded) > 1 and not comparison.metrics:  # Version 0.1 stored MW as a mean over attacks.
        return tuple(metric for metric in metrics if metric.key != "served_mw")
    return metrics


def in_megawatts(value: float, metric: Metric, basis: Basis | None, attacks: int) -> str:
    """Return a share of the load in MW, or "" for any other metric or a mean over several attacks."""
    return quantity(basis.megawatts(value)) if basis and metric.is_share and attacks == 1 else ""


def distinct_decimals(values: Iterable[Estimate | None], most: int = MOST_DECIMALS) -> int:
    """Return three decimals, or as many more as keep unequal shares apart, and a small loss from none."""
    shares = {1.0, *(round(each.value, most) for each in values if each)}
    return next(n for n in range(3, most + 1) if len({round(share, n) for share in shares}) == len(shares))


def ranking_decimals(comparison: Comparison) -> int:
    """Return the decimals that show each lead in a bounded score that is beyond noise."""
    plans = comparison.ranking
    behind = (plan for ahead, plan in pairwise(plans) if ahead.lead and ahead.lead.beyond_noise)
    return distinct_decimals(plan.score for plan in (plans[0], *behind))


def kilometres(costs: Costs) -> str:
    """Return a plan's total length in km. It starts with `>` if some links have no known length."""
    if costs.whole.kilometres is None:
        return "-"
    return f"{'>' if costs.links_without_length else ''}{costs.whole.kilometres:,.0f}"


def links(costs: Costs) -> str:
    """Return a plan's number of links in words, with any feeders among them."""
    if not costs.feeders:
        return counted(costs.whole.links, "link")
    kinds = f"{costs.whole.links:,} for data, {counted(costs.feeders, 'feeder')}"
    return f"{counted(costs.whole.links + costs.feeders, 'link')} ({kinds})"


def feeders(plans: Mapping[str, Costs], routers: int, quote: Quote) -> Iterator[str]:
    """Yield what the first plan with feeders has, and whether two-way links give routers too many."""
    if name := next((name for name, costs in plans.items() if costs.feeders), None):
        cable = f"; these take {km:,.0f} km more" if (km := plans[name].feeder_kilometres) else ""
        yield f"{quote(name)} has {links(plans[name])}. Feeders are counted apart and use no ports{cable}."
    # `links` counts a one-way link half, so this leaves the two-way links.
    two_way = (2 * each.links - each.whole.links - (each.feeders or 0) for each in plans.values())
    if mean := next((count / routers for count in two_way if count > _MOST_FEEDERS * routers), None):
        yield (
            f"Two-way links also power the routers: here each has about {mean:,.0f} feeders, where a real "
            f"one has one or two. {option('feeders', 1)} lays links as they are built."
        )


def loss(worst: Contingency) -> str:
    """Return a worst loss in MW, or else as a share of the nodes."""
    if worst.worst_loss_mw is None:
        return f"{quantity(100 * worst.worst_loss)}% of the nodes"
    return f"{quantity(worst.worst_loss_mw)} MW"


def ranked_first(secure: int, metric: Metric) -> str:
    """Say how a search for a secure plan ranked the plans, and so what its gains leave out."""
    order = f"{option('secure', secure)} ranked plans by the worst loss first, and then by {metric.label}"
    return f"{order}. What is said here of gains is of {metric.label} alone."


def part_noun(layer: str) -> str:
    """Return what one part of a layer is called."""
    from designer.topology.parts import noun  # Not before it is needed, so that `--help` is quick.

    return "router" if layer == "cyber" else noun(layer)


def certainty(comparison: Comparison, plan: RankedPlan) -> str:
    """Say how certain a plan's value or lead is, given that it was the same in all trials."""
    if any(under.attack.startswith("worst") for under in comparison.by_attack):
        return "for the orders found"
    return "exactly" if plan.exact else "in every trial"


def worst_scenarios(comparison: Comparison, quote: Quote) -> Iterator[str]:
    """Yield the scenario that costs each plan most, since a mean can hide it."""
    for plan in (plan for under in comparison.by_attack for plan in under.ranking):
        if worst := plan.worst_scenario:
            left = percent(worst.share)
            yield f"The worst scenario for {quote(plan.name)}, {quote(worst.name)}, leaves {left}."


def coverage(comparison: Comparison) -> str:
    """Say what the intervals of a comparison cover."""
    options = comparison.provenance.options
    if all(plan.exact for plan in comparison.ranking):
        return "Nothing was sampled: these outcomes are exact for these layouts."
    trials = counted(options.trials, "trial" if comparison.ranking[0].events else "attack")
    start = f"Intervals are 95% and cover the sampling error of {trials}"
    if "layouts" in comparison.intervals_cover:
        return f"{start} and of {options.layouts} layouts of each randomised plan."
    return f"{start} on these layouts, not the choice of layout (see {option('layouts')})."


def trials_of(attacks: Iterable[str], trials: int, is_exact: bool) -> str:
    """Say which attacks some values hold for, and how they were measured."""
    names = ", ".join(attacks)
    if is_exact:
        return f"The values are exact for {names}."
    return f"Measured on {counted(trials, 'trial')} of {names}."
