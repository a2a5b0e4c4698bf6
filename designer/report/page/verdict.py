"""The outcome of a comparison in plain sentences: which plan, by how much, how sure and at what cost."""

from collections.abc import Iterator
from math import floor, log10
from typing import NamedTuple

from designer.errors import counted
from designer.report.text import kilometres, span
from designer.results import Comparison
from designer.results.ranking import Lead, Placing, RankedPlan
from designer.results.values import Costs


class Verdict(NamedTuple):
    """What the page says first."""

    headline: str
    sentence: str
    cautions: list[str]


def verdict(comparison: Comparison) -> Verdict:
    """Judge a comparison. A lead within noise names no winner."""
    plans = comparison.ranking
    best, lead = plans[0], plans[0].lead
    if lead is None:
        headline = f"{_named(best)} is the only plan in this comparison"
    elif lead.beyond_noise:
        degree = "more" if len(plans) == 2 else "most"
        headline = f"{_named(best)} is the {degree} robust of {len(plans)} plans"
    else:
        headline = f"No clear winner between {_named(best)} and {_named(plans[1])}"
    trials = comparison.provenance.options.trials
    standing = _alone(best) if lead is None else _against(best, plans[1], lead, trials)
    subject = _named(best) if lead and lead.difference == 0 else "It"
    return Verdict(headline, f"{standing} {subject} costs {_cost(best.costs)}.", list(_cautions(comparison)))


def decimals(difference: float) -> int:
    """Give three decimals, or as many more as a small difference needs to show.

    >>> decimals(0.05), decimals(0.00042), decimals(0)
    (3, 5, 3)
    """
    return min(max(3, 1 - floor(log10(difference))), 6) if difference > 0 else 3


def _named(plan: RankedPlan | Placing) -> str:
    return f"“{plan.name}”"


def _alone(plan: RankedPlan) -> str:
    interval = plan.robustness.interval
    sureness = f"95% interval {span(interval)}" if interval else "from one trial"
    return f"Its robustness is {plan.robustness.value:.3f} ({sureness})."


def _against(best: RankedPlan, second: RankedPlan, lead: Lead, trials: int) -> str:
    if lead.difference == 0:
        return f"Both have a robustness of {best.robustness.value:.3f}."
    digits = decimals(lead.difference)
    ahead = f"has a robustness of {best.robustness.value:.3f} and leads by {lead.difference:.{digits}f}"
    if lead.interval is None:
        return f"{_named(best)} {ahead}, but one trial cannot tell that from luck."
    evidence = f"(95% interval {span(lead.interval, digits)}, from {trials:,} trials)"
    if not lead.beyond_noise:
        return f"{_named(best)} {ahead}, which may be luck {evidence}."
    gain = _gain(best.robustness.value, second.robustness.value)
    return (
        f"On average it keeps {gain} of the two networks working than {_named(second)}. "
        f"It {ahead}, which is more than luck {evidence}."
    )


def _gain(ours: float, theirs: float) -> str:
    """Put a lead in proportion, where a percentage helps.

    >>> _gain(0.405, 0.347), _gain(0.3001, 0.3), _gain(0.3, 0)
    ('17% more', 'slightly more', 'far more')
    """
    if ours > 2 * theirs:
        return "far more"
    return f"{ours / theirs - 1:.0%} more" if ours >= 1.01 * theirs else "slightly more"


def _cost(costs: Costs) -> str:
    links, most = counted(costs.links, "link"), costs.most_links
    ports = f"up to {counted(most.cyber, 'port')} on a cyber node and {most.physical:,} on a physical one"
    if costs.kilometres is None:
        return f"{links} of unknown length, with {ports}"
    return f"{links} and {kilometres(costs).replace('>', 'more than ')} km, with {ports}"


def _cautions(comparison: Comparison) -> Iterator[str]:
    best, *others = comparison.ranking
    origins = comparison.provenance.plans
    if best.p_c is None:
        yield f"{_named(best)} collapses even with no attack."
    if len({(each.networks.cyber.fingerprint, each.networks.physical.fingerprint) for each in origins}) > 1:
        yield "The plans are not all on the same networks, so the ranking reflects the networks too."
    if others and others[0].costs.links != best.costs.links:
        yield f"The budgets differ: {_named(others[0])} has {counted(others[0].costs.links, 'link')}."
    if others and best.costs.autonomous != others[0].costs.autonomous:
        yield f"{_named(best)} and {_named(others[0])} differ in their number of autonomous nodes."
    for attack in comparison.by_attack:
        winner = attack.ranking[0]
        if winner.name != best.name and winner.lead and winner.lead.beyond_noise:
            yield f"Under the attack {attack.attack} alone, {_named(winner)} is the most robust."
