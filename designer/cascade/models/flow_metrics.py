"""The metrics of the model `flow`, and what they show in sentences. docs/flow.md defines them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from designer.cascade.models.description import Losses
from designer.cascade.models.load import LoadDescription
from designer.errors import counted
from designer.errors.options import option
from designer.formatting import Quote, decimals, percent, quantity
from designer.results import Comparison
from designer.results.estimates import Sample, chance
from designer.results.frontier import Frontier
from designer.results.metrics import SHARE, Metric
from designer.results.ranking import RankedPlan
from designer.results.values import Basis, Estimate

_TAIL = 0.05
_ENOUGH = 0.9  # The share of the gap whose first plan a frontier names.
_FEWER = "`designer frontier --model flow` finds how few links will do."

_MEANINGS = {
    "served": "Share served is the mean share of the load that is left after all trips.",
    "gap": "Of gap is the part of the way from no control to ideal control that a plan covers.",
    "half": "Over half is the chance of serving more than half the load.",
    "worst": "Worst 5% is the mean share served in the worst twentieth of the trials.",
}
_SERVED = Metric("score", "share served", SHARE, True, _MEANINGS["served"])
_OF_GAP = Metric("share_of_gap", "of gap", "share of the gap", True, _MEANINGS["gap"], "{:z.1%}".format)
_OVER_HALF = Metric("more_than_half", "over half", SHARE, True, _MEANINGS["half"], percent)
_WORST = Metric("worst_5_percent", "worst 5%", SHARE, True, _MEANINGS["worst"], "{:.3f}".format)


def flow_metrics(served: Sample, references: Mapping[str, Sample]) -> dict[str, Any]:
    """Return a plan's metrics from its share served, and from the shares with control `none` and `ideal`."""
    shares, weights = served.distribution
    ascending = [at for at in np.argsort(shares, kind="stable") if weights[at] > 0]
    shares, weights = shares[ascending], weights[ascending]
    often = float(weights[shares > 0.5].sum() / weights.sum())
    over_half = Estimate(often, (often, often)) if served.is_exact else chance(often, len(served.values))
    in_tail = np.diff(np.minimum(weights.cumsum(), _TAIL), prepend=0)
    percentiles = np.percentile(shares, range(101), weights=weights, method="inverted_cdf")
    found = {"served": served.mean(), "more_than_half": over_half, "percentiles": tuple(percentiles.tolist())}
    found["worst_5_percent"] = float(np.average(shares, weights=in_tail))
    if references:
        none, ideal = references["none"], references["ideal"]
        found |= {"no_control": none.mean(), "ideal_control": ideal.mean()}
        if ideal.lead(none).beyond_noise:
            found["share_of_gap"] = _share_of_gap(served, none, ideal)
    return found


def _share_of_gap(own: Sample, none: Sample, ideal: Sample) -> Estimate:
    """Return the ratio of two paired means. Its interval is from the delta method."""
    gained, gap = own.values - none.values, ideal.values - none.values
    share = gained.mean() / gap.mean()
    linear = share + (gained - share * gap) / gap.mean()
    found = Sample(linear, own.layouts, own.is_exact and none.is_exact, metric=_OF_GAP).mean()
    return Estimate(float(share), found.interval)


class FlowDescription(LoadDescription):
    """The metrics and the wording of `flow`."""

    caveat = (
        "The flow is DC, with no voltage or frequency. The operator is a best case: it knows the "
        "grid and acts at once."
    )
    limits = (
        "A bus that loses its communication runs on, which is mild. An island balances within one step of "
        "each unit, or sheds load.",
        "Relays are the only protection, and all trip after 15 s at 150% of the rating. Another trip rule "
        "gives very different blackouts.",
    )
    source = "The rules follow Korkali, Veneman, Tivnan, Bagrow and Hines, Scientific Reports 7:44499 (2017)."
    charts, attack_chart = ("means", "spread"), None

    def metrics(self, bounded: Sequence[bool]) -> tuple[Metric, ...]:
        """Return the share served, its MW, its share of the gap, and two measures of the bad trials."""
        _, megawatts = super().metrics(bounded)
        others = (replace(each, shows_interval=False) for each in (_OF_GAP, _OVER_HALF, _WORST))
        return (_SERVED, megawatts, *others)

    def control(self, basis: Basis) -> str:
        """Say where the operator can act."""
        fixed = {"none": "The operator does nothing.", "ideal": "The operator can act at every bus."}
        return fixed.get(basis.control or "plan") or super().control(basis)

    def warnings(self, basis: Basis | None) -> list[str]:
        """Warn if there is no control centre, unless the links do not decide the control."""
        return super().warnings(basis) if basis and basis.control == "plan" else []

    def causes(self, basis: Basis | None) -> str:
        """Explain the steps and the two causes of failure that a map shows."""
        return (
            "Each stage from 2 on begins with a trip. A router is unsupported when its buses have no power, "
            "and a bus is disconnected when its island has no output. Of parallel circuits, the most loaded "
            "gives the colour."
        )

    def references(self, comparison: Comparison) -> dict[str, Estimate]:
        """Return the shares served with ideal control and with none, if they are the same for all plans."""
        (ideal, none), *others = ((plan.ideal_control, plan.no_control) for plan in comparison.ranking)
        if ideal and none and all(other == (ideal, none) for other in others):
            return {"ideal control": ideal, "no control": none}
        return {}

    def findings(self, comparison: Comparison, quote: Quote) -> Iterator[str]:
        """Yield how much load ideal control would save, and how much of that the best plan saves."""
        best = comparison.ranking[0]
        if not (best.no_control and best.ideal_control and best.basis and (share := best.share_of_gap)):
            return
        gap = best.ideal_control.value - best.no_control.value
        power = f", or {quantity(best.basis.megawatts(gap))} MW" if len(comparison.by_attack) == 1 else ""
        interval = f" ({_OF_GAP.span(share.interval)})" if share.interval and not share.is_point else ""
        yield (
            f"Ideal control would serve {gap:.{decimals(gap)}f} more than none{power}. "
            f"{quote(best.name)} gets {_OF_GAP.number(share.value)} of that{interval}."
        )
        close = [p for p in comparison.ranking if _ties(comparison, p) and not p.costs.links_without_length]
        cheapest = min(close, key=lambda plan: plan.costs.whole.kilometres or 0, default=best)
        if best in close and cheapest is not best:
            short, long = (f"{plan.costs.whole.kilometres or 0:,.0f}" for plan in (cheapest, best))
            yield f"{quote(cheapest.name)} is within noise of it, with {short} km of cable, against {long}."

    def frontier_findings(self, frontier: Frontier, quote: Quote) -> Iterator[str]:
        """Yield the cheapest plan that closes most of the gap between no control and ideal control."""
        shares = [(point, point.share_of_gap) for point in frontier.plans if point.share_of_gap]
        for point, share in shares:
            if share.value >= _ENOUGH:
                links = counted(point.costs.whole.links, "link")
                if not share.interval or share.interval[0] < _ENOUGH:
                    links += ", though that may be luck"
                yield f"{quote(point.name)} is the first to close {_ENOUGH:.0%} of the gap, with {links}."
                return
        if shares:
            yield f"No plan closes {_ENOUGH:.0%} of the gap."

    def cautions(self, comparison: Comparison, quote: Quote) -> Iterator[str]:
        """Yield the reasons why the ranking tells little, or could mislead."""
        plans, basis = comparison.ranking, comparison.basis
        if names := [quote(plan.name) for plan in plans if _does_harm(plan)]:
            yield (
                f"With {', '.join(names)}, less is served than with no control: the operator sheds more to "
                "spare the lines than their trips would have cost."
            )
        if doubt := _why_little_is_shown(comparison):
            yield doubt
        buses = comparison.provenance.plans[0].networks.physical.nodes
        if basis and basis.control == "plan" and any(plan.costs.whole.links < buses for plan in plans):
            yield "A bus with no link runs on under flow, but fails under giant and supply."

    def intact_losses(self, losses: Losses, basis: Basis | None, quote: Quote) -> Iterator[str]:
        """Yield the plans whose routers have no power. The base state has told of buses without power."""
        dark = [name for name, loss in losses.items() if loss.lost.cyber]
        if dark and basis and basis.control == "plan":
            more = f" and {counted(len(dark) - 1, 'more plan')}" if len(dark) > 1 else ""
            yield f"Even with no attack, some routers have no power in {quote(dark[0])}{more}."


def _why_little_is_shown(comparison: Comparison) -> str | None:
    plans, attacks = comparison.ranking, comparison.provenance.options.attacks
    if all(map(_sheds_nothing, plans)):
        if all(attack.endswith(("@cyber", "@cyber-edges", "@links")) for attack in attacks):
            return "An attack on communication alone cannot shed load under flow. Try the layer both."
        return "The attack shed no load in any trial, so it cannot tell plans apart. Try a harsher one."
    if comparison.basis and (control := comparison.basis.control) != "plan":
        return f"With {option('control', control)}, the links make no difference." if len(plans) > 1 else None
    if not any(plan.share_of_gap for plan in plans):
        return "Ideal control is not clearly better than none in these trials, so no share of a gap is given."
    if Frontier.of(comparison).plans:
        others = f"{option('attacks', 'all')} and a lower {option('p')}"
        return f"Few links suit one threat only. Before building, also try {others}."
    if len(plans) > 1 and all(_ties(comparison, plan) for plan in plans):
        return f"The plans tie: none is ahead beyond noise. {_FEWER}"
    if len(plans) > 1 and all(plan.share_of_gap and plan.share_of_gap.value >= 0.95 for plan in plans):
        return f"The plans nearly tie, close to ideal control. {_FEWER}"
    return None


def _ties(comparison: Comparison, plan: RankedPlan) -> bool:
    """Tell whether `plan` is within noise of the best plan under every attack."""
    return not any((gap := under.of(plan.name).gap) and gap.beyond_noise for under in comparison.by_attack)


def _does_harm(plan: RankedPlan) -> bool:
    """Tell whether `plan` serves less than no control does, beyond noise."""
    if plan.share_of_gap:
        return bool(plan.share_of_gap.interval and plan.share_of_gap.interval[1] < -1e-9)
    own, none = plan.figure.interval, plan.no_control.interval if plan.no_control else None
    return bool(own and none and own[1] < none[0] - 1e-9)


def _sheds_nothing(plan: RankedPlan) -> bool:
    """Tell whether every trial, even with no control, serves as much as the intact grid."""
    least = min(plan.percentiles[0], plan.no_control.value if plan.no_control else 1)
    return least >= (plan.curve[-1].served or 0) - 1e-9
