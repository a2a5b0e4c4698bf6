"""A frontier in sentences, which the terminal and the page share."""

from collections.abc import Iterator

from designer.formatting import Quote, amount
from designer.report.text import in_megawatts, metrics_of, ranked_first, wording_of
from designer.results.frontier import Frontier, Point

AXES = {"cost": "Cost of the new links", "kilometres": "Cable, km", "links": "Links"}
_PRICES = {"cost": "a cost of {}", "kilometres": "{} km", "links": "{} links"}


def knee(frontier: Frontier, quote: Quote = str) -> Iterator[str]:
    """Name the knee, say what lies on either side of it, and whether a cheaper plan would do as well."""
    if not (chosen := next((point for point in frontier.plans if point.name == frontier.knee), None)):
        return
    comparison, kept = frontier.comparison, frontier.kept
    metric, price = metrics_of(comparison)[0], _PRICES[frontier.by]

    def gain(start: Point, end: Point) -> float:
        return round(metric.sign * (end.figure.value - start.figure.value), 12)

    def gain_text(start: Point, end: Point) -> str:
        power = in_megawatts(gain(start, end), metric, comparison.basis, len(comparison.by_attack))
        return metric.text(gain(start, end)) + (f" ({power} MW)" if power else "")

    first = kept or frontier.plans[0]
    best = max(frontier.plans, key=lambda point: gain(first, point))
    yield f"The knee is {quote(chosen.name)}, at {price.format(amount(chosen.whole_price))}."
    if secure := comparison.secure(chosen.name):
        yield f"It is among the plans that lose least to one failure. {ranked_first(secure, metric)}"
    if gain(first, chosen) > 0:
        which = "which is built" if kept else "the cheapest"
        yield f"It gains {gain_text(first, chosen)} on {quote(first.name)}, {which}."
    if kept and (no_gain := [quote(point.name) for point in frontier.plans if gain(kept, point) <= 0]):
        yield f"Nothing is gained on {quote(kept.name)}, which is built, by {', '.join(no_gain)}."
    if gain(chosen, best) > 0:
        yield f"Going on to {price.format(amount(best.whole_price))} gains {gain_text(chosen, best)} more."
    elif chosen is not frontier.plans[-1]:
        yield "No dearer plan that was found is better."
    elif gain(first, chosen) > 0 or not kept:
        yield "The gains have not levelled off there, so a larger budget may pay."
    yield from wording_of(comparison).frontier_findings(frontier, quote)
    for point in frontier.strategies:
        is_as_safe = point.worst_losses[:secure] <= chosen.worst_losses[:secure]
        is_as_good = is_as_safe and gain(chosen, point) >= 0
        if point is not kept and point.whole_price <= chosen.whole_price and is_as_good:
            yield f"{quote(point.name)} does as well and costs no more."
