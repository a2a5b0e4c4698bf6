"""A frontier in sentences, which the terminal and the page share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from designer.report.control import enough
from designer.report.text import amount, decimals, in_megawatts

if TYPE_CHECKING:
    from designer.results.frontier import Frontier

AXES = {"cost": "Cost of the new links", "kilometres": "Cable, km", "links": "Links"}
_PRICES = {"cost": "a cost of {}", "kilometres": "{} km", "links": "{} links"}


def knee(frontier: Frontier, named: Callable[[str], str] = str) -> Iterator[str]:
    """Name the knee, say what lies on either side of it, and whether a simple strategy would do as well."""
    if not (bend := next((point for point in frontier.plans if point.name == frontier.knee), None)):
        return
    first, best = frontier.plans[0], max(frontier.plans, key=lambda point: point.figure.value)

    def priced(price: float) -> str:
        return _PRICES[frontier.by].format(amount(price))

    def gain(over: float, to: float) -> str:
        powers = in_megawatts(to - over, frontier.comparison.basis)
        return f"{to - over:.{decimals(to - over)}f}" + "".join(f" ({each} MW)" for each in powers)

    yield f"The knee is {named(bend.name)}, at {priced(bend.price)}."
    if bend is not first:
        yield f"It gains {gain(first.figure.value, bend.figure.value)} on {named(first.name)}, the cheapest."
    if bend is not best:
        yield f"Going on to {priced(best.price)} gains {gain(bend.figure.value, best.figure.value)} more."
    elif bend is frontier.plans[-1]:
        yield "The gains have not levelled off there, so a larger budget may pay."
    else:
        yield "No dearer plan that was found is better."
    yield from enough(frontier, named)
    for point in frontier.strategies:
        if point.price <= bend.price and point.figure.value >= bend.figure.value:
            yield f"{named(point.name)} does as well and costs no more."
