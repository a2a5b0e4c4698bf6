"""What control is worth under a power flow, in sentences that the terminal and the page share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.report.text import decimals, kilometres, megawatts

if TYPE_CHECKING:
    from designer.results import Comparison
    from designer.results.frontier import Frontier, Point
    from designer.results.ranking import RankedPlan
    from designer.results.values import Estimate

ENOUGH = 0.9  # Of the gap.
COLUMNS = (
    "Over half is the chance of serving more than half the load, and worst 5% the mean share served in the "
    "worst twentieth of the trials."
)
GAP = "Of gap is a plan's part of the way from no control to ideal control."
_FEWER = "`designer frontier --model flow` finds how few links will do."


def bounds(comparison: Comparison) -> dict[str, Estimate]:
    """Name the two bounds, if all plans have the same ones."""
    pairs = {(_value(plan.no_control), _value(plan.ideal_control)) for plan in comparison.ranking}
    best = comparison.ranking[0]
    if len(pairs) > 1 or not (best.no_control and best.ideal_control):
        return {}
    return {"ideal control": best.ideal_control, "no control": best.no_control}


def share_of_gap(plan: RankedPlan | Point) -> str:
    """Write a plan's cell."""
    return f"{plan.share_of_gap.value:z.1%}" if plan.share_of_gap else "-"


def worth(comparison: Comparison, named: Callable[[str], str]) -> Iterator[str]:
    """Say what control is worth, and how much of that the best plan gets."""
    best = comparison.ranking[0]
    if not (best.no_control and best.ideal_control and best.basis and (share := best.share_of_gap)):
        return
    gap = best.ideal_control.value - best.no_control.value
    ends = dict.fromkeys(f"{end:z.1%}" for end in share.interval or ())
    interval = f" ({' to '.join(ends)})" * (len(ends) > 1)
    yield (
        f"Ideal control would serve {gap:.{decimals(gap)}f} more than none, or "
        f"{megawatts(best.basis.megawatts(gap))} MW. "
        f"{named(best.name)} gets {share_of_gap(best)} of that{interval}."
    )
    close = [
        plan for plan in comparison.ranking if _ties(comparison, plan) and not plan.costs.links_without_length
    ]
    if best in close and (cheapest := min(close, key=lambda plan: plan.costs.kilometres or 0)) is not best:
        lengths = f"{kilometres(cheapest.costs)} km of cable, against {kilometres(best.costs)}"
        yield f"{named(cheapest.name)} is within noise of it, with {lengths}."


def doubts(comparison: Comparison, named: Callable[[str], str]) -> Iterator[str]:
    """Say why the ranking tells little or could mislead, if so."""
    from designer.results.frontier import Frontier

    plans, options = comparison.ranking, comparison.provenance.options
    if names := [named(plan.name) for plan in plans if _does_harm(plan)]:
        yield (
            f"With {', '.join(names)}, less is served than with no control: the operator sheds more to "
            "spare the lines than their trips would have cost."
        )
    if all(_sheds_nothing(plan) for plan in plans):
        if all(attack.endswith(("@cyber", "@cyber-edges", "@links")) for attack in options.attacks):
            yield "An attack on communication alone cannot shed load under flow. Try --layer both."
        else:
            yield "The attack shed no load in any trial, so it cannot tell plans apart. Try a harsher one."
    elif options.control != "plan":
        yield from [f"With --control {options.control}, the links make no difference."] * (len(plans) > 1)
    elif not any(plan.share_of_gap for plan in plans):
        yield "Ideal control is not clearly better than none in these trials, so no share of a gap is given."
    elif Frontier.of(comparison).plans:
        yield "Few links suit one threat only. Before building, also try --attack all and a lower --p."
    elif len(plans) == 1:
        return
    elif all(_ties(comparison, plan) for plan in plans):
        yield f"The plans tie: none is ahead beyond noise. {_FEWER}"
    elif all((_value(plan.share_of_gap) or 0) >= 0.95 for plan in plans):
        yield f"The plans nearly tie, close to ideal control. {_FEWER}"


def enough(frontier: Frontier, named: Callable[[str], str]) -> Iterator[str]:
    """Name the cheapest plan that gets most of what control is worth."""
    shares = [(point, point.share_of_gap) for point in frontier.plans if point.share_of_gap]
    for point, share in shares:
        if share.value >= ENOUGH:
            doubt = ", though that may be luck" * (not share.interval or share.interval[0] < ENOUGH)
            links = counted(point.costs.links, "link")
            yield f"{named(point.name)} is the first to close {ENOUGH:.0%} of the gap, with {links}{doubt}."
            return
    if shares:
        yield f"No plan closes {ENOUGH:.0%} of the gap."


def _ties(comparison: Comparison, plan: RankedPlan) -> bool:
    return not any((gap := under.of(plan.name).gap) and gap.beyond_noise for under in comparison.by_attack)


def _does_harm(plan: RankedPlan) -> bool:
    if plan.share_of_gap:
        return bool(plan.share_of_gap.interval and plan.share_of_gap.interval[1] < -1e-9)
    own, none = plan.figure.interval, plan.no_control.interval if plan.no_control else None
    return bool(own and none and own[1] < none[0] - 1e-9)


def _sheds_nothing(plan: RankedPlan) -> bool:
    least = min(plan.percentiles[0], plan.no_control.value if plan.no_control else 1)
    return least >= (plan.curve[-1].served or 0) - 1e-9


def _value(figure: Estimate | None) -> float | None:
    return figure.value if figure else None
