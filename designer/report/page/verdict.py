"""The outcome of a comparison in plain sentences: which plan, by how much, how sure and at what cost."""

from typing import NamedTuple

from designer.errors import counted
from designer.formatting import decimals
from designer.report import text
from designer.report.cautions import cautions, plan_notes, safer_rival, scope
from designer.report.frontier_text import knee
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
    """Return the opening text of a comparison's page. A lead within noise names no winner."""
    plans = comparison.ranking
    best, lead = plans[0], plans[0].lead
    standing = _alone(comparison, best) if lead is None else _against(comparison, lead)
    subject = named(best.name) if lead and lead.difference == 0 else "It"
    sentence = f"{standing} {subject} costs {_cost(best.costs)}."
    findings = text.wording_of(comparison).findings(comparison, named)
    notes = [*findings, *text.worst_scenarios(comparison, named), *scope(comparison)]
    notes += plan_notes(comparison, named)
    headline, advised = _headline(comparison), None
    if (frontier := Frontier.of(comparison)).is_series:
        headline = f"What more money buys, in {len(frontier.plans)} plans"
        sentence, advised = " ".join(knee(frontier, named)), frontier.knee
    return Verdict(headline, sentence, cautions(comparison, named, advised), notes)


def named(name: str) -> str:
    """Return a plan's name in quotation marks."""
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
    if safer := safer_rival(plans[0], plans):
        return f"{headline} on average, but one failure costs it more than {named(safer.name)}"
    behind = sum(not under.is_best(under.of(plans[0].name)) for under in comparison.by_attack)
    if not behind and any(plan.ahead_at for plan in plans):
        return f"{headline} on average, but behind at some sizes of attack"
    if threats == 1:
        return headline
    where = f"on average, but behind under {behind} of" if behind else "under each of"
    leads = (under.ranking[0].lead for under in comparison.by_attack)
    if not behind and not all(each and each.beyond_noise for each in leads):
        where = "on average, and behind under none of"
    return f"{headline} {where} {threats} threats"


def _best_value(comparison: Comparison) -> str:
    metric, value = text.metrics_of(comparison)[0], comparison.ranking[0].figure.value
    power = text.in_megawatts(value, metric, comparison.basis, len(comparison.by_attack))
    return metric.text(value, text.ranking_decimals(comparison)) + (f" ({power} MW)" if power else "")


def _alone(comparison: Comparison, plan: RankedPlan) -> str:
    metric, interval = text.metrics_of(comparison)[0], plan.figure.interval
    how_sure = f"95% interval {metric.span(interval)}" if interval else "from one trial"
    if plan.figure.is_point:
        how_sure = text.certainty(comparison, plan)
    return f"Its {metric.label} is {_best_value(comparison)} ({how_sure})."


def _against(comparison: Comparison, lead: Lead) -> str:
    (best, second, *_), metric = comparison.ranking, text.metrics_of(comparison)[0]
    has = f"{'an' if metric.label[0] in 'aeiou' else 'a'} {metric.label} of {_best_value(comparison)}"
    if lead.difference == 0:
        return f"Both have {has}."
    ahead = f"has {has} and leads by {metric.text(lead.difference)}"
    if lead.interval is None:
        return f"{named(best.name)} {ahead}, but one trial cannot tell that from luck."
    interval = metric.span(lead.interval, decimals(lead.difference))
    evidence = f"(95% interval {interval}, from {comparison.provenance.options.trials:,} trials)"
    if not lead.beyond_noise:
        return f"{named(best.name)} {ahead}, which may be luck {evidence}."
    how_sure = text.certainty(comparison, best) if lead.is_sure else f"which is more than luck {evidence}"
    gain, other = _in_proportion(lead.difference, second.figure.value), named(second.name)
    if metric.is_share:
        kept = text.wording_of(comparison).kept
        return f"On average it keeps {gain} more of {kept} than {other}. It {ahead}, {how_sure}."
    side = "higher" if metric.higher_is_better else "lower"
    return f"Its {metric.label} is {gain} {side} than that of {other}. It {ahead}, {how_sure}."


def _in_proportion(lead: float, theirs: float) -> str:
    """Return a lead as a percentage of the other plan's value, or as a word if very small or large.

    >>> _in_proportion(0.058, 0.347), _in_proportion(0.0001, 0.3), _in_proportion(0.3, 0)
    ('17%', 'slightly', 'far')
    """
    if lead > theirs:
        return "far"
    return f"{lead / theirs:.0%}" if lead >= 0.01 * theirs else "slightly"


def _cost(costs: Costs) -> str:
    links, most = text.links(costs), costs.whole.most_links
    ports = f"up to {counted(most.cyber, 'port')} on a cyber node and {most.physical:,} on a physical one"
    if costs.kilometres is None:
        return f"{links} of unknown length, with {ports}"
    return f"{links} and {text.kilometres(costs).replace('>', 'more than ')} km, with {ports}"
