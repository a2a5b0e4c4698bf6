"""What a ranking does not show, in sentences that the terminal and the page share."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from designer.errors import counted, listed, quoted
from designer.errors.options import option
from designer.formatting import Quote
from designer.report.text import feeders, links, loss, metrics_of, part_noun, wording_of

if TYPE_CHECKING:
    from designer.results import Comparison, Optimization
    from designer.results.optimization import Rival
    from designer.results.ranking import RankedPlan

    Row = RankedPlan | Optimization | Rival

_MOST_RIVALS = 2  # That one sentence names.


def cautions(comparison: Comparison, quote: Quote = quoted, advised: str | None = None) -> list[str]:
    """Return a sentence for each reason why the ranking could mislead. `advised` is by default the best."""
    about, best = wording_of(comparison), comparison.ranking[0].name
    losses = {plan.name: plan.unattacked for plan in comparison.ranking if plan.unattacked}
    said = [*of_plan(comparison, advised or best, quote), *_sizes_behind(best, comparison.ranking, quote)]
    said += [*about.cautions(comparison, quote), *_unequal_conditions(comparison, quote)]
    said += _winner_behind(comparison, quote)
    said += about.intact_losses(losses, comparison.basis, quote)
    return [*said, *_unreliable_values(comparison)]


def of_plan(comparison: Comparison, name: str | None, quote: Quote = quoted) -> Iterator[str]:
    """Yield what a few failures cost the plan `name`, where that is a reason not to build it."""
    plans, layer = comparison.ranking, comparison.provenance.options.layer
    for plan in (plan for plan in plans if plan.name == name):
        yield from _weaknesses(plan, plans, layer, comparison.secure(plan.name), quote)


def plan_notes(comparison: Comparison, quote: Quote) -> Iterator[str]:
    """Yield the notes on the worst losses and the feeders of a comparison's plans."""
    if (basis := comparison.basis) and basis.control and comparison.provenance.options.layer == "cyber":
        yield (
            "Under a power flow, a bus runs on without its router, so routers alone cost no load. "
            f"{option('layer', 'physical-edges')} gives the worst lines."
        )
    routers = comparison.provenance.plans[0].networks.cyber.nodes
    yield from feeders({plan.name: plan.costs for plan in comparison.ranking}, routers, quote)


def scope(comparison: Comparison) -> list[str]:
    """Return sentences on the attacks and the conditions for which the ranking holds."""
    attacks, said = comparison.provenance.options.attacks, []
    if len(attacks) == 1:
        others = f"{option('attacks', 'all')} tries the usual threats"
        said.append(f"This ranking holds for the threat {attacks[0]} only. {others}.")
    conditions = wording_of(comparison).conditions(comparison.basis)
    return said + sizes(attacks) + searched(attacks) + conditions


def sizes(attacks: tuple[str, ...]) -> list[str]:
    """Return a sentence on what each p of the attacks means: p is the share spared, not the share lost."""
    found = (
        re.fullmatch(r"(?!nodes|scenarios|hazard|events).*[:,]p=([^@]+)@.*", attack) for attack in attacks
    )
    shares = dict.fromkeys(float(each[1]) for each in found if each)
    return [f"At p = {p:g}, {100 * (1 - p):.6g}% of the targets fail." for p in shares]


def of_search(found: Optimization) -> Iterator[str]:
    """Yield a sentence for each reason why the result of a search could mislead."""
    yield from _weaknesses(found, found.against, found.contingency_layer, found.secure, quoted)
    yield from _sizes_behind(found.name, found.against, quoted)
    if found.out_of_time:
        yield f"There was no time for a step, so this is only the best start. Raise {option('seconds')}."
    for each in found.by_attack:
        if each.lead.interval and each.lead.interval[1] < 0:
            yield f"Under {each.attack}, the plan is behind {each.lead.over}."
    kinds = {attack.split("@")[0].split(":")[0] for attack in found.attacks}
    if "inter-links" in kinds and "worst" not in kinds:
        yield f"Decoy hubs can fool inter-links, and make no plan safer. Add {option('attacks', 'worst')}."


def searched(attacks: tuple[str, ...]) -> list[str]:
    """Return a warning that a harsher attack may exist, if `worst` is among the attacks."""
    sentence = (
        "The attack worst is the harshest order that a search found for each plan. A harsher one may exist, "
        "and no interval covers the luck of the search."
    )
    return [sentence] if any(attack.startswith("worst") for attack in attacks) else []


def safer_rival(own: Row, rivals: Sequence[Row]) -> Row | None:
    """Return the rival that one failure costs least, of those that lose less and keep more than `own`."""
    if not own.contingencies:
        return None
    worst, known = (
        own.contingencies[0],
        {plan.contingencies[0]: plan for plan in rivals[::-1] if plan.contingencies},
    )
    safer = [
        its
        for its in known
        if its.worst_loss < worst.worst_loss and its.share > worst.share and loss(its) != loss(worst)
    ]
    return known[min(safer, key=lambda its: its.worst_loss)] if safer else None


def _weaknesses(own: Row, rivals: Sequence[Row], layer: str, secure: int, quote: Quote) -> Iterator[str]:
    """Yield whether one failure costs `own` more than a rival, and then what a `secure` search has left."""
    if safer := safer_rival(own, rivals):
        worst, its = own.contingencies[0], safer.contingencies[0]
        yield (
            f"One failure costs {quote(own.name)} more than {quote(safer.name)}: {loss(worst)} if the "
            f"{part_noun(layer)} {listed(worst.parts)} fails, against {loss(its)} at worst. A search with "
            f"{option('secure', 1)} puts this loss first, as far as its budget allows."
        )
    if left := [each for each in own.contingencies[:secure] if (each.worst_loss_mw or each.physical_lost)]:
        failures = "; ".join(f"{loss(each)} with the failure of {listed(each.parts)}" for each in left)
        search = f"The search with {option('secure', secure)} found no way to remove this within the budget."
        buses = left[0].physical_lost
        most = f" A set of {left[0].size} can cost {counted(buses, 'physical node')}." if buses else ""
        yield f"{quote(own.name)} still loses {failures}.{most} {search}"


def _sizes_behind(name: str, rivals: Sequence[RankedPlan | Rival], quote: Quote) -> Iterator[str]:
    """Yield, for each attack, at which sizes the plan `name` is behind. The smallest sizes come first."""
    by_attack: dict[str, dict[str, list[str]]] = {}
    ranges = [(span, rival.name) for rival in rivals for span in rival.ahead_at]
    for span, rival in sorted(ranges, key=lambda each: each[0].least):
        by_attack.setdefault(span.attack, {}).setdefault(quote(rival), []).append(str(span))
    for attack, spans in by_attack.items():
        targets = f"{part_noun(attack.rpartition('@')[2])}s"
        clauses = [f"{who} when {' or '.join(each)} of the {targets} fail" for who, each in spans.items()]
        if more := clauses[_MOST_RIVALS:]:
            clauses[_MOST_RIVALS:] = [f"{counted(len(more), 'more plan')} at some sizes"]
        yield f"Under {attack}, {quote(name)} is behind {', and behind '.join(clauses)}."


def _unequal_conditions(comparison: Comparison, quote: Quote) -> Iterator[str]:
    from designer.results.frontier import Frontier

    best, *others = comparison.ranking
    basis, origins = comparison.basis, comparison.provenance.plans
    layers = [each.networks.cyber for each in origins], [each.networks.physical for each in origins]
    if any(len({(n.fingerprint, basis and n.quantities_fingerprint) for n in each}) > 1 for each in layers):
        yield "The plans are not all on the same networks, so the ranking reflects the networks too."
    for origin in origins:
        centres = origin.parameters.get("centres")
        if basis and isinstance(centres, list) and set(centres) != set(basis.centres):
            yield f"{quote(origin.name)} was optimised for other control centres: {listed(centres)}."
    unequal = [plan for plan in others if plan.costs.links != best.costs.links]
    unequal = [plan for plan in unequal if plan.costs.whole.links != best.costs.whole.links]
    if unequal and not Frontier.of(comparison).is_series:
        budgets = (f"{quote(plan.name)} has {links(plan.costs)}" for plan in (best, *unequal))
        yield f"The budgets differ: {', '.join(budgets)}."
    if names := [quote(plan.name) for plan in others if plan.costs.autonomous != best.costs.autonomous]:
        yield (
            f"{quote(best.name)} differs from {', '.join(names)} in its number of autonomous nodes. "
            "Those are assumed never to lose support, at no cost, which favours the plan that has more."
        )


def _winner_behind(comparison: Comparison, quote: Quote) -> Iterator[str]:
    winner = comparison.ranking[0].name
    for under in comparison.by_attack:
        best, own = under.ranking[0], under.of(winner)
        if (gap := own.gap.difference if own.gap else best.figure.value - own.figure.value) > 0:
            doubt = ", which may be luck" if own.gap and not own.gap.beyond_noise else ""
            amount = f"{metrics_of(comparison)[0].text(gap)}{doubt}"
            yield f"Under {under.attack}, {quote(winner)} is behind {quote(best.name)} by {amount}."


def _unreliable_values(comparison: Comparison) -> Iterator[str]:
    from designer.attacks import Attack

    for under in comparison.by_attack:
        all_alike = (plan.outcome and plan.outcome.is_point and not plan.exact for plan in under.ranking)
        if under.ranking[0].outcome is None and Attack.parse(under.attack).is_bounded:
            yield f"This result averages {under.attack} over p. Run it again to rank by its outcome."
        elif under.attack.startswith(("hazard", "events")) and any(all_alike):
            yield f"All trials of {under.attack} ended the same for a plan. Rare failures need more trials."
