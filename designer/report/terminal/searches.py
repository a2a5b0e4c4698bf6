"""What a search found: the best plan, or the worst attack."""

import math
from dataclasses import replace

from designer.errors import counted
from designer.formatting import amount, decimals, percent
from designer.report import text
from designer.report.build_text import totals
from designer.report.cautions import of_search, searched
from designer.report.risk_tables import risk_by_model
from designer.report.tables import link_columns, part_columns, plan_columns, worst_loss_columns
from designer.report.terminal.build_lists import first_links
from designer.report.terminal.cascades import cascade
from designer.report.terminal.layout import Lines, laid_out, line, table, titled, worst_losses
from designer.results import Optimization
from designer.results.metrics import Metric
from designer.results.optimization import Rival, Standing
from designer.results.worst import WorstAttack
from designer.topology.parts import noun

_MOST_NEW = 100
_NAMED = 8  # Nodes in a line, unless all are asked for.


def optimization(found: Optimization) -> Lines:
    """Show a plan that a search found beside those that it was to beat, and what the search gained."""
    *rivals, last = found.against  # The kept plan comes last, and may be named as a strategy is.
    is_name_taken = any(rival.name == last.name for rival in rivals)
    rivals.append(replace(last, name=f"{last.name} (kept)") if is_name_taken else last)
    plans: list[Optimization | Rival] = [found, *rivals]
    about, metric = text.description_of(found.model, found.attacks), found.metrics[0]
    columns = plan_columns(found.metrics, plans, text.distinct_decimals(plan.score for plan in plans))
    yield laid_out(columns.values())
    yield line()
    yield from titled(risk_by_model({plan.name: plan.by_model for plan in plans}))
    yield from worst_losses(worst_loss_columns(plans, found.contingency_layer))
    if found.by_attack:
        yield from _by_attack(found, metric)
    if found.added:
        yield from first_links(link_columns("new", found.added[:_MOST_NEW]), len(found.added))
        yield line(f"That is {totals(found.added)}. `designer diff` puts them in the order of building.")
    elif found.cost is not None:
        yield line(f"The links cost {amount(found.cost)}.")
    unit = f" in {metric.label}" if found.secure else ""
    if found.secure:
        yield line(text.ranked_first(found.secure, metric))
    if not (found.beyond_noise or found.out_of_time):
        yield line(f"The search gained nothing beyond noise{unit} over {found.baseline}, the best strategy.")
    yield from map(line, filter(None, (_gain(rival, metric, unit) for rival in rivals)))
    yield from (line(caution, "yellow") for caution in of_search(found))
    yield from map(line, searched(found.attacks) + about.conditions(found.basis))
    yield from map(line, text.feeders({found.name: found.costs}, len(found.plan.cyber), str))
    yield line()
    yield from (line(each.meaning, "dim") for each in found.metrics if each.key in columns)
    ending = "Stopped by Ctrl-C after" if found.interrupted else "Searched for"
    again = "" if found.out_of_time else f"; --steps {found.steps} finds the same plan again"
    yield line(f"{ending} {found.seconds:.0f} s{again}.", "dim")
    seen = [] if found.exact else ["The search never saw these trials."]
    if found.score:
        seen.append("The targets of a bounded attack were known to the search.")
    yield line(" ".join([text.trials_of(found.attacks, found.trials, found.exact), *seen]), "dim")


def _gain(rival: Rival, metric: Metric, unit: str) -> str | None:
    """Say how far the plan is ahead of a rival, or behind it, if that is beyond noise."""
    gain, before = rival.gain, rival.figure.value
    if gain.interval and gain.interval[1] < 0:
        return f"Behind {rival.name} by {metric.text(-gain.value)}{unit}."
    if not (rival.beyond_noise and gain.interval):
        return None
    share = f", or {gain.value / before:.0%}" if before else ""
    interval = "" if gain.is_point else f" ({metric.span(gain.interval, decimals(gain.value))})"
    return f"Gain{unit} over {rival.name}: {metric.text(gain.value)}{interval}{share}."


def _by_attack(found: Optimization, metric: Metric) -> Lines:
    rows = []
    for each in found.by_attack:
        lead = ("+" if each.lead.difference >= 0 else "") + metric.number(each.lead.difference)
        rows.append((each.attack, metric.number(each.figure.value), each.lead.over, lead, _noise_note(each)))
    yield table(("attack", f">{metric.heading}", "best strategy", ">lead", ""), rows)
    yield line()


def _noise_note(standing: Standing) -> str:
    if standing.attack.startswith("worst"):
        return "for the orders found"
    lead = standing.lead
    is_clear = lead.interval and (lead.is_sure or not lead.interval[0] <= 0 <= lead.interval[1])
    return "" if is_clear else "within noise"


def worst_attack(found: WorstAttack, with_all_ids: bool) -> Lines:
    """Show the worst set of targets, its cascade, and whether it is proved that no set is worse."""
    yield laid_out(part_columns(found.targets))
    yield line()
    yield from cascade(found.cascade.record, None if with_all_ids else _NAMED, found.cascade.plan)
    about, sets = text.description_of(found.cascade.model), counted(len(found.targets), noun(found.layer))
    start = f"That leaves {percent(found.share)} of {about.kept}."
    if found.proved:
        yield line(f"{start} Proved: no other choice of {sets} is worse.")
    else:
        yield line(f"{start} It is the worst set of {sets} that was found; a worse one may exist.")
        yield line(f"Searched for {found.seconds:.0f} s; --steps {found.steps} finds it again.", "dim")
        if found.proof_seconds:
            enough = math.ceil(2 * found.proof_seconds)  # The estimate is rough.
            yield line(f"With --seconds {enough}, every set would be tried.", "dim")
    yield line(about.caveat, "dim")
