"""What a search found: the best plan, or the worst attack."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.report import text
from designer.report.build_text import totals
from designer.report.cautions import of_search, searched
from designer.report.terminal.build_lists import links_table
from designer.report.terminal.cascades import cascade, parts_table
from designer.report.terminal.layout import Lines, cable_and_ports, line, table, with_interval

if TYPE_CHECKING:
    from designer.results import Optimization
    from designer.results.optimization import Rival, Standing
    from designer.results.worst import WorstAttack

_MOST_NEW = 100
_NAMED = 8  # Nodes in a line, unless all are asked for.


def optimization(found: Optimization) -> Lines:
    """Show a plan that a search found beside those that it was to beat, and what the search gained."""
    *rivals, last = found.against  # The kept plan comes last, and may be named as a strategy is.
    rivals.append(
        replace(last, name=f"{last.name} (kept)") if last.name in (r.name for r in rivals) else last
    )
    plans: list[Optimization | Rival] = [found, *rivals]
    digits = text.outcome_decimals(plan.score for plan in plans)
    rows = (
        (
            plan.name,
            plan.costs.links,
            with_interval(plan.score or plan.robustness, digits),
            *text.in_megawatts((plan.score or plan.robustness).value, found.basis),
            *cable_and_ports(plan.costs),
        )
        for plan in plans
    )
    figure = "score" if found.score else "robustness"
    yield table(("plan", ">links", f">{figure}", *[">MW"] * bool(found.basis), ">km", ">ports"), rows)
    yield line()
    if found.by_attack:
        yield from _by_attack(found)
    if found.added:
        yield from links_table("new", found.added, _MOST_NEW)
        yield line(f"That is {totals(found.added)}. `designer diff` puts them in the order of building.")
    elif found.cost is not None:
        yield line(f"The links cost {text.amount(found.cost)}.")
    if not (found.beyond_noise or found.out_of_time):
        yield line(f"The search gained nothing beyond noise over {found.baseline}, the best strategy.")
    yield from map(line, filter(None, map(_gain, rivals)))
    yield from (line(caution, "yellow") for caution in of_search(found))
    yield from map(line, searched(found.attacks) + text.holds_for(found.basis))
    yield line()
    if found.score or found.basis:
        yield line(text.meaning(figure, found.basis), "dim")
    ending = "Stopped by Ctrl-C after" if found.interrupted else "Searched for"
    again = "" if found.out_of_time else f"; --steps {found.steps} finds the same plan again"
    yield line(f"{ending} {found.seconds:.0f} s{again}.", "dim")
    attacks = ", ".join(found.attacks)
    unseen = (
        ". They are new, but a bounded attack's targets are not"
        if found.score
        else " that the search never saw"
    )
    yield line(f"Measured on {found.trials:,} trials of {attacks}{unseen}.", "dim")


def _gain(rival: Rival) -> str | None:
    """Say how far the plan is ahead of a rival, or behind it, if that is beyond noise."""
    gain, before = rival.gain, (rival.score or rival.robustness).value
    places = text.decimals(abs(gain.value))
    if gain.interval and gain.interval[1] < 0:
        return f"Behind {rival.name} by {-gain.value:.{places}f}."
    share = f", or {gain.value / before:.0%}" if before else ""
    interval = "" if gain.is_point else f" ({text.span(gain.interval, places)})"
    return (
        f"Gain over {rival.name}: {gain.value:.{places}f}{interval}{share}." if rival.beyond_noise else None
    )


def _by_attack(found: Optimization) -> Lines:
    rows = (
        (
            each.attack,
            f"{each.figure.value:.3f}",
            each.lead.over,
            f"{each.lead.difference:+.3f}",
            _doubt(each),
        )
        for each in found.by_attack
    )
    yield table(("attack", ">figure", "best strategy", ">lead", ""), rows)
    yield line()


def _doubt(standing: Standing) -> str:
    if standing.attack.startswith("worst"):
        return "for the orders found"
    lead = standing.lead
    is_clear = lead.interval and (lead.is_sure or not lead.interval[0] <= 0 <= lead.interval[1])
    return "" if is_clear else "within noise"


def worst_attack(found: WorstAttack, with_all_ids: bool) -> Lines:
    """Show the set, its cascade, and how sure it is that none is worse."""
    from designer.topology.parts import noun

    yield parts_table(found.targets)
    yield line()
    yield from cascade(found.cascade.record, None if with_all_ids else _NAMED, found.cascade.plan)
    sets, left = (
        counted(len(found.targets), noun(found.layer)),
        "served" if found.cascade.basis else "working",
    )
    start = f"That leaves {text.percent(found.share)} {left}."
    if found.proved:
        yield line(f"{start} Proved: no other choice of {sets} is worse.")
    else:
        yield line(f"{start} It is the worst set of {sets} that was found; a worse one may exist.")
        yield line(f"Searched for {found.seconds:.0f} s; --steps {found.steps} finds it again.", "dim")
        if found.proof_seconds:
            enough = math.ceil(2 * found.proof_seconds)  # The estimate is rough.
            yield line(f"With --seconds {enough}, every set would be tried.", "dim")
    yield line(text.caveat(found.cascade.basis), "dim")
