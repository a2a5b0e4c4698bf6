"""Numbers and sentences that the terminal and the page share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import floor, log10
from typing import TYPE_CHECKING

from designer.errors import counted, listed

if TYPE_CHECKING:
    from designer.results import Comparison
    from designer.results.ranking import RankedPlan
    from designer.results.values import Basis, Costs, Estimate

_MOST_DECIMALS = 6

NO_CENTRE = "The cyber layer has no control centre, so its largest component works. --centre names some."
NO_THEORY = "Theory does not apply to the models supply and flow: it knows neither sources nor loads."
SERVED = "share served"  # What plans are ranked by under a power flow.

_CONTROLS = {"none": "The operator does nothing.", "ideal": "The operator can act at every bus."}
_MEANINGS = {  # With what is counted to be filled in.
    "robustness": "Robustness is the share of {kept}, averaged over {layers}attacks of every size.",
    "outcome": "Outcome is the mean share of {left} when all the targets fail.",
    SERVED: "The share served is the mean share of the load that is left once no more lines trip.",
    "score": "The score is the mean over the attacks: of the outcome for a bounded one, which is the share "
    "{through} all of it, and of the robustness for any other.",
}
_BY_NODES = {
    "kept": "nodes that keep working",
    "layers": "both layers and over ",
    "left": "the two layers that survives",
    "through": "that survives",
}
_BY_LOAD = {
    **dict.fromkeys(("kept", "left"), "the load that is served"),
    "layers": "",
    "through": "of the load that is served after",
}


def meaning(figure: str, basis: Basis | None) -> str:
    """Define `robustness`, `outcome`, `score` or `SERVED`."""
    return _MEANINGS[figure].format_map(_BY_LOAD if basis else _BY_NODES)


def caveat(basis: Basis | None) -> str:
    """Say what the model leaves out."""
    if basis and basis.control:
        return (
            "The flow is DC, with no voltage, frequency or repair. The operator is a best case: it knows the "
            "grid and acts at once."
        )
    knows = (
        "load and capacity only: no power flow, line limits"
        if basis
        else "connectivity only: no power flow, capacity"
    )
    return f"The model knows {knows} or repair. With power flow (--model flow), plans can rank differently."


def holds_for(basis: Basis | None) -> list[str]:
    """Say what shares of load are shares of, and where control comes from."""
    if basis is None:
        return []
    control = f"Control is from {listed(basis.centres)}." if basis.centres else NO_CENTRE
    model, control = "flow" if basis.control else "supply", _CONTROLS.get(basis.control or "", control)
    return [f"Under the model {model}, shares are of all {megawatts(basis.load_mw)} MW of load. {control}"]


def megawatts(value: float) -> str:
    """Write a power to the MW, or a small one to three digits.

    >>> megawatts(2531.4), megawatts(37.116), megawatts(0.05736), megawatts(0)
    ('2,531', '37.1', '0.0574', '0')
    """
    return f"{value:,.0f}" if abs(value) >= 100 else f"{float(f'{value:.3g}'):.12f}".rstrip("0").rstrip(".")


def in_megawatts(share: float, basis: Basis | None) -> list[str]:
    """Give the cell of a share of load in MW, or none for a share of nodes."""
    return [megawatts(basis.megawatts(share))] if basis else []


def printable(text: str) -> str:
    r"""Spell out control characters, so that the user's text cannot steer a terminal or break a line.

    >>> print(printable("Köln\x1b[2J\n"))
    Köln\x1b[2J\n
    """
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else ascii(c)[1:-1] for c in text)


def decimals(difference: float) -> int:
    """Give three decimals, or as many more as a small difference needs to show.

    >>> decimals(0.05), decimals(0.00042), decimals(0)
    (3, 5, 3)
    """
    return min(max(3, 1 - floor(log10(difference))), _MOST_DECIMALS) if difference > 0 else 3


def outcome_decimals(outcomes: Iterable[Estimate | None], most: int = _MOST_DECIMALS) -> int:
    """Give three decimals, or as many more as keep unequal outcomes apart, and a small loss from none."""
    values = {1.0, *(round(each.value, most) for each in outcomes if each)}
    return next(n for n in range(3, most + 1) if len({round(v, n) for v in values}) == len(values))


def figure_decimals(comparison: Comparison) -> int:
    """Give the decimals of what plans are ranked by. Under a power flow they often all but tie."""
    best = comparison.ranking[0]
    return outcome_decimals(plan.score for plan in ([best] if best.served else comparison.ranking))


def span(interval: tuple[float, float] | None, digits: int = 3) -> str:
    """Write an interval as `low to high`, or nothing if there is none."""
    return f"{interval[0]:.{digits}f} to {interval[1]:.{digits}f}" if interval else ""


def percent(share: float) -> str:
    """Write what survives, so that a small loss does not look like none.

    >>> percent(0.4439), percent(0.99975), percent(1)
    ('44.4%', '99.975%', '100.0%')
    """
    return f"{share:.{decimals(1 - share) - 2}%}"


def amount(value: float) -> str:
    """Write a cost or a length, with cents only if it is small and has some.

    >>> amount(12.5), amount(12), amount(51_029.7)
    ('12.50', '12', '51,030')
    """
    return f"{value:,.{2 if value < 100 and round(value, 2) % 1 else 0}f}"


def kilometres(costs: Costs) -> str:
    """Write a plan's total length; `>` marks one that leaves out links with an end of unknown place."""
    if costs.kilometres is None:
        return "-"
    return f"{'>' if costs.links_without_length else ''}{costs.kilometres:,.0f}"


def figure_name(comparison: Comparison) -> str:
    """Name what the plans are ranked by, as `meaning` takes it."""
    if comparison.ranking[0].served:
        return SERVED
    bounded = [under.ranking[0].outcome is not None for under in comparison.by_attack]
    return "outcome" if all(bounded) else "score" if any(bounded) else "robustness"


def sureness(comparison: Comparison, plan: RankedPlan) -> str:
    """Qualify a plan's figure or lead that was the same in all trials."""
    if any(under.attack.startswith("worst") for under in comparison.by_attack):
        return "for the orders found"
    return "exactly" if plan.exact else "in every trial"


def worst_scenarios(comparison: Comparison, named: Callable[[str], str]) -> Iterator[str]:
    """Say which scenario costs each plan most, since a mean can hide it."""
    for plan in (plan for under in comparison.by_attack for plan in under.ranking):
        if worst := plan.worst_scenario:
            left = percent(worst.share)
            yield f"The worst scenario for {named(plan.name)}, {named(worst.name)}, leaves {left}."


def coverage(comparison: Comparison) -> str:
    """Say what the intervals of a comparison cover."""
    options = comparison.provenance.options
    if all(plan.exact for plan in comparison.ranking):
        return "No luck goes into these outcomes: they are exact for these very layouts."
    start = f"Intervals are 95% and cover the luck of {counted(options.trials, 'attack')}"
    if "layouts" in comparison.intervals_cover:
        return f"{start} and of {options.layouts} layouts of each randomised plan."
    return f"{start} on these very layouts, not that of drawing a layout (see --layouts)."
