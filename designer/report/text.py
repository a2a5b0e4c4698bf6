"""Numbers and sentences about a comparison that the terminal and the page share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.errors.options import option
from designer.formatting import MOST_DECIMALS, Quote, percent, quantity

if TYPE_CHECKING:
    from designer.cascade.models.description import Description
    from designer.results import Comparison
    from designer.results.metrics import Metric
    from designer.results.ranking import RankedPlan
    from designer.results.values import Basis, Costs, Estimate


def description_of(model: str) -> Description:
    """Return the metrics and the wording of the model with this name."""
    from designer.cascade import model_spec  # Not before it is needed, so that `--help` is quick.

    return model_spec(model).description


def metrics_of(comparison: Comparison) -> tuple[Metric, ...]:
    """Return the columns of a ranking, with their wording. Plans are ranked by the first."""
    bounded = [under.ranking[0].outcome is not None for under in comparison.by_attack]
    metrics = description_of(comparison.model).metrics(bounded)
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
    if costs.kilometres is None:
        return "-"
    return f"{'>' if costs.links_without_length else ''}{costs.kilometres:,.0f}"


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
    start = f"Intervals are 95% and cover the sampling error of {counted(options.trials, 'attack')}"
    if "layouts" in comparison.intervals_cover:
        return f"{start} and of {options.layouts} layouts of each randomised plan."
    return f"{start} on these layouts, not the choice of layout (see {option('layouts')})."


def trials_of(attacks: Iterable[str], trials: int, is_exact: bool) -> str:
    """Say which attacks some values hold for, and how they were measured."""
    names = ", ".join(attacks)
    if is_exact:
        return f"The values are exact for {names}."
    return f"Measured on {counted(trials, 'trial')} of {names}."
