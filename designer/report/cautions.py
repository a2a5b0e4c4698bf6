"""What a ranking does not show, in sentences that the terminal and the page share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from designer.errors import counted, listed, quoted
from designer.report.control import doubts
from designer.report.text import decimals, holds_for, megawatts

if TYPE_CHECKING:
    from designer.results import Comparison, Optimization
    from designer.results.values import Basis, ByLayer, Unattacked

Naming = Callable[[str], str]  # Sets off a plan's name.


def cautions(comparison: Comparison, named: Naming = quoted) -> list[str]:
    """List all that could make the ranking mislead."""
    best = comparison.ranking[0]
    return [
        *([] if best.p_c or best.served else [f"{named(best.name)} collapses even with no attack."]),
        *(doubts(comparison, named) if best.served else ()),
        *_unequal_terms(comparison, named),
        *_behind(comparison, named),
        *unattacked({plan.name: plan.unattacked for plan in comparison.ranking}, comparison.basis, named),
        *_unsound_figures(comparison),
    ]


def scope(comparison: Comparison) -> list[str]:
    """Say what the ranking holds for."""
    attacks, said = comparison.provenance.options.attacks, []
    if len(attacks) == 1:
        more = "the usual" if comparison.ranking[0].served else "five"
        said.append(
            f"This ranking holds for the threat {attacks[0]} only. --attack all tries {more} threats."
        )
    return said + sparseness(comparison) + sizes(attacks) + searched(attacks) + holds_for(comparison.basis)


def sparseness(comparison: Comparison) -> list[str]:
    """Say that what a power flow forgives, the other models do not."""
    buses, basis = comparison.provenance.plans[0].networks.physical.nodes, comparison.basis
    is_sparse = bool(basis and basis.control == "plan") and any(
        plan.costs.links < buses for plan in comparison.ranking
    )
    return ["A bus with no link runs on under flow, but fails under giant and supply."] * is_sparse


def sizes(attacks: tuple[str, ...]) -> list[str]:
    """Say what each p means, since it is easily taken for the share that fails."""
    found = (re.fullmatch(r"(?!nodes|scenarios|hazard).*[:,]p=([^@]+)@.*", attack) for attack in attacks)
    shares = dict.fromkeys(float(each[1]) for each in found if each)
    return [f"At p = {p:g}, {100 * (1 - p):.6g}% of the targets fail." for p in shares]


def of_search(found: Optimization) -> Iterator[str]:
    """List what could make a search's result mislead."""
    if found.out_of_time:
        yield "There was no time for a step, so this is only the best layout that was tried. Raise --seconds."
    for each in found.by_attack:
        if each.lead.interval and each.lead.interval[1] < 0:
            yield f"Under {each.attack}, the plan is behind {each.lead.over}."
    kinds = {attack.split("@")[0].split(":")[0] for attack in found.attacks}
    if "inter-links" in kinds and "worst" not in kinds:
        yield "A plan can fool inter-links with decoy hubs, and be no safer. Add --attack worst."


def searched(attacks: tuple[str, ...]) -> list[str]:
    """Say that a searched attack proves nothing."""
    sentence = (
        "The attack worst is the harshest order that a search found for each plan. A harsher one may exist, "
        "and no interval covers the luck of the search."
    )
    return [sentence] if any(attack.startswith("worst") for attack in attacks) else []


def unattacked(
    losses: Mapping[str, Unattacked | None], basis: Basis | None, named: Naming = quoted
) -> Iterator[str]:
    """Give the nodes that each plan loses with no attack, and then the ways out."""
    found = {name: loss for name, loss in losses.items() if loss}
    if basis and basis.control:  # The base state has told of the buses that are dark.
        if dark := [name for name, loss in found.items() if loss.lost.cyber and basis.control == "plan"]:
            more = f" and {counted(len(dark) - 1, 'more plan')}" * (len(dark) > 1)
            yield f"Even with no attack, some routers have no power in {named(dark[0])}{more}."
        return
    for name, loss in found.items():
        unlinked = f" ({count:,} with no supporter)" if (count := _total(loss.unlinked)) else ""
        lost = " and ".join(counted(count, f"{layer} node") for layer, count in loss.lost.items() if count)
        if lost:
            yield f"With no attack, {named(name)} loses {lost}{unlinked}."
        if loss.unserved_mw:
            cause = "" if lost else ", for lack of generation"
            yield f"With no attack, {named(name)} leaves {megawatts(loss.unserved_mw)} MW unserved{cause}."
    if any(_total(loss.unlinked) for loss in found.values()):
        yield "Link the nodes that have no supporter, or exempt them with allocate --autonomous-unlinked."
    if any(_total(loss.lost) and not _total(loss.unlinked) for loss in found.values()):
        which = "cut off from a network's sources, or with none from its" if basis else "outside a network's"
        yield f"Nodes {which} largest component fail: join or remove its islands (see inspect)."


def _total(counts: ByLayer[int]) -> int:
    return counts.cyber + counts.physical


def _unequal_terms(comparison: Comparison, named: Naming) -> Iterator[str]:
    from designer.results.frontier import Frontier

    best, *others = comparison.ranking
    basis, origins = comparison.basis, comparison.provenance.plans
    layers = [each.networks.cyber for each in origins], [each.networks.physical for each in origins]
    if any(len({(n.fingerprint, basis and n.quantities_fingerprint) for n in each}) > 1 for each in layers):
        yield "The plans are not all on the same networks, so the ranking reflects the networks too."
    for origin in origins:
        aimed = origin.parameters.get("centres")
        if basis and isinstance(aimed, list) and set(aimed) != set(basis.centres):
            yield f"{named(origin.name)} was optimised for other control centres: {listed(aimed)}."
    unequal = [plan for plan in others if plan.costs.links != best.costs.links]
    if unequal and not Frontier.of(comparison).is_series:
        budgets = (f"{named(plan.name)} has {counted(plan.costs.links, 'link')}" for plan in (best, *unequal))
        yield f"The budgets differ: {', '.join(budgets)}."
    if names := [named(plan.name) for plan in others if plan.costs.autonomous != best.costs.autonomous]:
        yield (
            f"{named(best.name)} differs from {', '.join(names)} in its number of autonomous nodes. "
            "Those are assumed never to lose support, at no cost, which favours the plan that has more."
        )


def _behind(comparison: Comparison, named: Naming) -> Iterator[str]:
    winner = comparison.ranking[0].name
    for under in comparison.by_attack:
        best, own = under.ranking[0], under.of(winner)
        if (gap := own.gap.difference if own.gap else best.figure.value - own.figure.value) > 0:
            doubt = ", which may be luck" if own.gap and not own.gap.beyond_noise else ""
            amount = f"{gap:.{decimals(gap)}f}{doubt}"
            yield f"Under {under.attack}, {named(winner)} is behind {named(best.name)} by {amount}."


def _unsound_figures(comparison: Comparison) -> Iterator[str]:
    from designer.attacks import Attack

    for under in comparison.by_attack:
        if under.ranking[0].outcome is None and Attack.parse(under.attack).is_bounded:
            yield f"This result averages {under.attack} over p. Run it again to rank by its outcome."
        elif under.attack.startswith("hazard") and any(
            plan.outcome and plan.outcome.is_point and not plan.exact for plan in under.ranking
        ):
            yield f"All trials of {under.attack} ended the same for a plan. Rare failures need more --trials."
