"""Plans side by side in a comparison."""

from designer.errors import counted, quoted
from designer.formatting import decimals
from designer.report import text
from designer.report.cautions import cautions, plan_notes, safer_rival, scope
from designer.report.risk_tables import risk_tables
from designer.report.tables import attack_tables, ranking_columns, worst_loss_columns
from designer.report.terminal.layout import Lines, laid_out, line, table, titled, worst_losses
from designer.results import Comparison
from designer.results.ranking import Lead, RankedPlan

_LONGEST_HEADING = 15
_MOST_EVENTS = 10
_MOST_WITH_COSTS = 3  # Metrics. With more there is no room for the kilometres and the ports.


def comparison(result: Comparison) -> Lines:
    """Show the ranking, how certain each lead is, where the ranking misleads, and what its terms mean."""
    plans, about, metrics = result.ranking, text.wording_of(result), text.metrics_of(result)
    columns = ranking_columns(result, plans)
    if len(metrics) > _MOST_WITH_COSTS:
        del columns["km"], columns["ports"]
    yield laid_out(columns.values())
    yield line()
    yield from titled(risk_tables(result, _MOST_EVENTS))
    yield from worst_losses(worst_loss_columns(plans, result.provenance.options.layer))
    yield from map(line, about.findings(result, str))
    yield from (line(_lead(result, plan, plan.lead)) for plan in plans if plan.lead)
    for plan in plans:
        if (count := plan.costs.autonomous).cyber or count.physical:
            nodes = f"{count.cyber:,} cyber and {count.physical:,} physical autonomous nodes"
            yield line(f"{plan.name} has {nodes}.")
    yield from map(line, text.worst_scenarios(result, quoted))
    if any(plan.theory is None or plan.theory for plan in plans):  # Theory was asked for.
        yield from _beside_theory(result)
    if len(result.by_attack) > 1:
        yield from _by_attack(result)
    notes = [*scope(result), *plan_notes(result, str)]
    if said := [*(line(caution, "yellow") for caution in cautions(result)), *map(line, notes)]:
        yield from (line(), *said)
    yield line()
    for metric in metrics:
        yield line(metric.meaning if metric.higher_is_better else f"{metric.meaning} Lower is better.", "dim")
    if "ports" in columns:
        yield line("Ports are the most links on one cyber/physical node.", "dim")
    yield line(text.coverage(result), "dim")
    if checks := len(result.checked_in_cypher):
        yield line(f"Replayed {counted(checks, 'cascade')} in Cypher, one a plan: the engines agree.", "dim")
    yield line(about.caveat, "dim")


def _beside_theory(result: Comparison) -> Lines:
    yield line()
    rows = []
    for plan in result.ranking:
        if theory := plan.theory:
            row = plan.robustness.value, theory.robustness, plan.p_c.value if plan.p_c else None, theory.p_c
            rows.append((plan.name, *("collapses" if value is None else f"{value:.3f}" for value in row)))
    if rows:
        yield table(("plan", ">robustness", ">in theory", ">p_c", ">in theory"), rows)
    if len(rows) < len(result.ranking):
        yield line(text.wording_of(result).theory_scope, "dim")


def _by_attack(result: Comparison) -> Lines:
    """Show the tables of plans by attacks. An attack with a long name goes by a number."""
    attacks, winner = result.by_attack, result.ranking[0].name
    names = [under.attack.removesuffix("@cyber") for under in attacks]
    keys = [name if len(name) <= _LONGEST_HEADING else f"({at})" for at, name in enumerate(names, 1)]
    yield line(f"The ranking is by the mean over {len(attacks)} attacks.")
    for title, (plans, *columns) in attack_tables(result).items():
        renamed = (column._replace(heading=key) for column, key in zip(columns, keys, strict=True))
        yield from (line(), line(f"{title}:"), laid_out([plans, *renamed], with_intervals=False))
    yield line()
    yield from (line(f"{key} {name}") for key, name in zip(keys, names, strict=True) if key != name)
    yield line("* is the best under an attack, and ~ is within noise of the best.", "dim")
    is_behind = safer_rival(result.ranking[0], result.ranking) or any(p.ahead_at for p in result.ranking)
    if len(result.ranking) > 1 and not is_behind and all(each.is_best(each.of(winner)) for each in attacks):
        yield line(f"No plan is ahead of {winner} under any of them, on average.")


def _lead(result: Comparison, plan: RankedPlan, lead: Lead) -> str:
    metric = text.metrics_of(result)[0]
    start = f"{plan.name} leads {lead.over} by {metric.text(lead.difference)}"
    if lead.interval is None:
        return f"{start}; one trial cannot tell that from noise."
    if lead.interval == (0, 0):
        return f"{plan.name} and {lead.over} end the same."
    if lead.is_sure:
        return f"{start}, {text.certainty(result, plan)}."
    interval = metric.span(lead.interval, decimals(lead.difference))
    return f"{start} ({interval}): {'beyond' if lead.beyond_noise else 'within'} noise."
