"""The outcome of a comparison in plain sentences: which plan, by how much, how sure and at what cost."""

from typing import NamedTuple

from designer.errors import counted
from designer.report.cautions import cautions, scope
from designer.report.control import worth
from designer.report.frontier_text import knee
from designer.report.text import (
    decimals,
    figure_decimals,
    figure_name,
    in_megawatts,
    kilometres,
    span,
    sureness,
    worst_scenarios,
)
from designer.results import Comparison
from designer.results.frontier import Frontier
from designer.results.ranking import Lead, RankedPlan
from designer.results.values import Costs


class Verdict(NamedTuple):
    """What the page says first."""

    headline: str
    sentence: str
    cautions: list[str]
    notes: list[str]


def verdict(comparison: Comparison) -> Verdict:
    """Judge a comparison. A lead within noise names no winner."""
    plans = comparison.ranking
    best, lead = plans[0], plans[0].lead
    standing = _alone(comparison, best) if lead is None else _against(comparison, lead)
    subject = named(best.name) if lead and lead.difference == 0 else "It"
    sentence = f"{standing} {subject} costs {_cost(best.costs)}."
    notes = [*worth(comparison, named), *worst_scenarios(comparison, named), *scope(comparison)]
    headline = _headline(comparison)
    if (frontier := Frontier.of(comparison)).is_series:
        headline, sentence = (
            f"What more money buys, in {len(frontier.plans)} plans",
            " ".join(knee(frontier, named)),
        )
    return Verdict(headline, sentence, cautions(comparison, named), notes)


def named(name: str) -> str:
    """Set off a plan's name."""
    return f"“{name}”"


def _headline(comparison: Comparison) -> str:
    plans, threats = comparison.ranking, len(comparison.by_attack)
    best, lead = named(plans[0].name), plans[0].lead
    if lead is None:
        return f"{best} is the only plan in this comparison"
    if lead.interval == (0, 0):
        return f"{best} and {named(lead.over)} end the same"
    if not lead.beyond_noise:
        return f"No clear winner between {best} and {named(lead.over)}"
    headline = f"{best} is the {'more' if len(plans) == 2 else 'most'} robust of {len(plans)} plans"
    if threats == 1:
        return headline
    behind = sum(not under.is_best(under.of(plans[0].name)) for under in comparison.by_attack)
    where = f"on average, but behind under {behind} of" if behind else "under each of"
    leads = (under.ranking[0].lead for under in comparison.by_attack)
    if not behind and not all(each and each.beyond_noise for each in leads):
        where = "on average, and behind under none of"
    return f"{headline} {where} {threats} threats"


def _figure(comparison: Comparison) -> str:
    plans = comparison.ranking
    value, digits = plans[0].figure.value, figure_decimals(comparison)
    return f"{value:.{digits}f}" + "".join(f" ({each} MW)" for each in in_megawatts(value, comparison.basis))


def _alone(comparison: Comparison, plan: RankedPlan) -> str:
    interval = plan.figure.interval
    how_sure = f"95% interval {span(interval)}" if interval else "from one trial"
    how_sure = sureness(comparison, plan) if plan.figure.is_point else how_sure
    return f"Its {figure_name(comparison)} is {_figure(comparison)} ({how_sure})."


def _against(comparison: Comparison, lead: Lead) -> str:
    (best, second, *_), figure = comparison.ranking, figure_name(comparison)
    trials = comparison.provenance.options.trials
    has = f"{'an' if figure == 'outcome' else 'a'} {figure} of {_figure(comparison)}"
    if lead.difference == 0:
        return f"Both have {has}."
    digits = decimals(lead.difference)
    ahead = f"has {has} and leads by {lead.difference:.{digits}f}"
    if lead.interval is None:
        return f"{named(best.name)} {ahead}, but one trial cannot tell that from luck."
    evidence = f"(95% interval {span(lead.interval, digits)}, from {trials:,} trials)"
    if not lead.beyond_noise:
        return f"{named(best.name)} {ahead}, which may be luck {evidence}."
    kept = "load served" if best.basis else "two networks working"
    how_sure = sureness(comparison, best) if lead.is_sure else f"which is more than luck {evidence}"
    return (
        f"On average it keeps {_gain(best.figure.value, second.figure.value)} of the {kept} "
        f"than {named(second.name)}. It {ahead}, {how_sure}."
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
