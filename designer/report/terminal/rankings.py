"""Plans side by side: a comparison, or what a search found."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.errors import counted
from designer.report import text
from designer.report.terminal.layout import Lines, line, table

if TYPE_CHECKING:
    from designer.results import Comparison, Optimization
    from designer.results.optimization import Rival
    from designer.results.ranking import AttackRanking, Lead, Placing, RankedPlan
    from designer.results.values import Costs, Estimate


def comparison(result: Comparison, with_theory: bool = True) -> Lines:
    """Show the ranking, what each lead is worth, and what the intervals cover."""
    plans, attacks = result.ranking, result.by_attack
    rows = ((plan.name, plan.costs.links, *_figures(plan), *_cable_and_ports(plan.costs)) for plan in plans)
    yield table(("plan", ">links", ">robustness", ">p_c", ">km", ">ports"), rows)
    yield line()
    yield from (line(_lead(plan.name, plan.lead)) for plan in plans if plan.lead)
    for plan in plans:
        if (count := plan.costs.autonomous).cyber or count.physical:
            counts = f"{count.cyber:,} cyber and {count.physical:,} physical"
            yield line(f"{plan.name} has {counts} autonomous nodes.")
    if with_theory and any(plan.theory is None or plan.theory for plan in plans):  # It was asked for.
        yield from _beside_theory(plans)
    if len(attacks) > 1:
        yield line(f"That is the mean over {len(attacks)} attacks. Under each:")
        yield from _by_attack(attacks)
    yield line()
    under = f"Attack: {attacks[0].attack}. " if len(attacks) == 1 else ""
    yield line(f"{under}Higher robustness and lower p_c are better.", "dim")
    yield line("Ports are the most links on one cyber/physical node.", "dim")
    yield line(text.coverage(result), "dim")
    if checks := result.checked_in_cypher:
        yield line(
            f"Replayed {counted(len(checks), 'cascade')} in Cypher, one a plan: the engines agree.", "dim"
        )
    yield line(text.CAVEAT, "dim")


def optimization(found: Optimization) -> Lines:
    """Show a plan that a search found beside those that it was to beat, and what the search gained."""
    plans: list[Optimization | Rival] = [found, *found.against]
    rows = (
        (plan.name, plan.costs.links, _with_interval(plan.robustness, 3), *_cable_and_ports(plan.costs))
        for plan in plans
    )
    yield table(("plan", ">links", ">robustness", ">km", ">ports"), rows)
    yield line()
    if not found.beyond_noise:
        yield line(f"The search gained nothing beyond noise over {found.baseline}, the best strategy.")
    for rival in found.against:
        if rival.beyond_noise:
            gain, before = rival.gain, rival.robustness.value
            share = f", or {gain.value / before:.0%}" if before else ""
            yield line(f"Gain over {rival.name}: {gain.value:.3f} ({text.span(gain.interval)}){share}.")
    yield line()
    ending = "Stopped by Ctrl-C after" if found.interrupted else "Searched for"
    yield line(f"{ending} {found.seconds:.0f} s; --steps {found.steps} finds the same plan again.", "dim")
    attacks = ", ".join(found.attacks)
    yield line(f"Measured on {found.trials:,} trials of {attacks} that the search never saw.", "dim")


def _beside_theory(plans: Sequence[RankedPlan]) -> Lines:
    yield line()
    rows = [
        (
            plan.name,
            f"{plan.robustness.value:.3f}",
            f"{plan.theory.robustness:.3f}",
            "collapses" if plan.p_c is None else f"{plan.p_c.value:.3f}",
            "collapses" if plan.theory.p_c is None else f"{plan.theory.p_c:.3f}",
        )
        for plan in plans
        if plan.theory
    ]
    if rows:
        yield table(("plan", ">robustness", ">in theory", ">p_c", ">in theory"), rows)
    if len(rows) < len(plans):
        yield line("Theory covers only the paper's three strategies, under random@cyber alone.", "dim")


def _by_attack(attacks: Sequence[AttackRanking]) -> Lines:
    for attack in attacks:
        yield line()
        rows = ((plan.name, *_figures(plan), _short_lead(plan.lead)) for plan in attack.ranking)
        yield table((attack.attack, ">robustness", ">p_c", ">lead"), rows)


def _figures(plan: RankedPlan | Placing) -> tuple[str, str]:
    return _with_interval(plan.robustness, 3), _with_interval(plan.p_c, 2) if plan.p_c else "collapses"


def _with_interval(figure: Estimate, digits: int) -> str:
    ends = f" ({figure.interval[0]:.{digits}f}-{figure.interval[1]:.{digits}f})" if figure.interval else ""
    return f"{figure.value:.{digits}f}{ends}"


def _cable_and_ports(costs: Costs) -> tuple[str, str]:
    return text.kilometres(costs), f"{costs.most_links.cyber}/{costs.most_links.physical}"


def _lead(name: str, lead: Lead) -> str:
    start = f"{name} leads {lead.over} by {lead.difference:.3f}"
    if lead.interval is None:
        return f"{start}; one trial cannot tell that from noise."
    return f"{start} ({text.span(lead.interval)}): {'beyond' if lead.beyond_noise else 'within'} noise."


def _short_lead(lead: Lead | None) -> str:
    return "" if lead is None else f"{lead.difference:.3f}{'' if lead.beyond_noise else ' (noise)'}"
