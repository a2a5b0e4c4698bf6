"""Plans side by side in a comparison."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.errors import counted, quoted
from designer.report import control, text
from designer.report.cautions import cautions, scope
from designer.report.terminal.layout import Lines, cable_and_ports, line, table, with_interval

if TYPE_CHECKING:
    from rich.table import Table

    from designer.results import Comparison
    from designer.results.ranking import AttackRanking, Lead, RankedPlan

_LONGEST_HEADING = 15


def comparison(result: Comparison, with_theory: bool = True) -> Lines:
    """Show the ranking, what each lead is worth, where it misleads, and what the intervals cover."""
    plans, figure = result.ranking, text.figure_name(result)
    basis, has_flow = result.basis, bool(plans[0].served)
    yield _under_flow(result) if has_flow else _ranking(result)
    yield line()
    yield from map(line, control.worth(result, str))
    yield from (line(_lead(result, plan, plan.lead)) for plan in plans if plan.lead)
    for plan in plans:
        if (count := plan.costs.autonomous).cyber or count.physical:
            counts = f"{count.cyber:,} cyber and {count.physical:,} physical"
            yield line(f"{plan.name} has {counts} autonomous nodes.")
    yield from map(line, text.worst_scenarios(result, quoted))
    if (
        with_theory and not has_flow and any(plan.theory is None or plan.theory for plan in plans)
    ):  # It was asked for.
        yield from _beside_theory(plans)
    if len(result.by_attack) > 1:
        yield line(f"That is the mean over {len(result.by_attack)} attacks. Under each:")
        yield from _by_attack(plans, result.by_attack)
    if said := [*(line(caution, "yellow") for caution in cautions(result)), *map(line, scope(result))]:
        yield from (line(), *said)
    yield line()
    better = "Higher robustness and lower p_c are better."
    yield line(text.meaning(figure, basis) if basis or plans[0].score else better, "dim")
    ports = "Ports are the most links on one cyber/physical node."
    yield line(control.COLUMNS if has_flow else ports, "dim")
    yield from [line(control.GAP, "dim")] * bool(plans[0].no_control)
    yield line(text.coverage(result), "dim")
    if checks := result.checked_in_cypher:
        yield line(
            f"Replayed {counted(len(checks), 'cascade')} in Cypher, one a plan: the engines agree.", "dim"
        )
    yield line(text.caveat(basis), "dim")


def _ranking(result: Comparison) -> Table:
    plans = result.ranking
    digits = text.figure_decimals(result)
    rows = (
        (
            plan.name,
            plan.costs.links,
            with_interval(plan.figure, digits),
            *(text.in_megawatts(plan.figure.value, plan.basis) or _p_c(plan)),
            *cable_and_ports(plan.costs),
        )
        for plan in plans
    )
    beside = [">MW"] if result.basis else [] if plans[0].score else [">p_c"]
    return table(("plan", ">links", f">{text.figure_name(result)}", *beside, ">km", ">ports"), rows)


def _under_flow(result: Comparison) -> Table:
    """Show the plans between the two bounds."""
    digits = text.figure_decimals(result)
    rows = [
        (
            plan.name,
            plan.costs.links,
            with_interval(plan.figure, digits),
            *text.in_megawatts(plan.figure.value, plan.basis),
            control.share_of_gap(plan),
            text.percent(plan.more_than_half.value if plan.more_than_half else 0),
            f"{plan.worst_5_percent:.3f}",
        )
        for plan in result.ranking
    ]
    ends = [
        (name, "", with_interval(figure, digits), *text.in_megawatts(figure.value, result.basis))
        for name, figure in control.bounds(result).items()
    ]
    columns = ("plan", ">links", f">{text.SERVED}", ">MW", ">of gap", ">over half", ">worst 5%")
    return table(columns, [*ends[:1], *rows, *ends[1:]])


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
    if plans[0].basis:
        yield line(text.NO_THEORY, "dim")
    elif len(rows) < len(plans):
        yield line("Theory covers only the paper's three strategies, under random@cyber alone.", "dim")


def _by_attack(plans: Sequence[RankedPlan], attacks: Sequence[AttackRanking]) -> Lines:
    """Show one table of plans by attacks. An attack with a long name goes by a number."""
    names = [under.attack.removesuffix("@cyber") for under in attacks]
    keys = [name if len(name) <= _LONGEST_HEADING else f"({at})" for at, name in enumerate(names, 1)]
    rows = ((plan.name, *(_cell(under, plan.name) for under in attacks)) for plan in plans)
    yield line()
    yield table(("plan", *(f">{key}" for key in keys)), rows)
    yield line()
    yield from (line(f"{key} {name}") for key, name in zip(keys, names, strict=True) if key != name)
    yield line("* is the best under an attack, and ~ is within noise of the best.", "dim")
    if len(plans) > 1 and all(under.is_best(under.of(plans[0].name)) for under in attacks):
        yield line(f"No plan is ahead of {plans[0].name} under any of them.")


def _cell(under: AttackRanking, name: str) -> str:
    own = under.of(name)
    mark = "*" if under.is_best(own) else "~" if own.gap and not own.gap.beyond_noise else ""
    return f"{mark}{own.figure.value:.{text.outcome_decimals(plan.outcome for plan in under.ranking)}f}"


def _p_c(plan: RankedPlan) -> list[str]:
    """Give the threshold's cell. It has none under a bounded attack, which has one size."""
    return [] if plan.score else [with_interval(plan.p_c, 2) if plan.p_c else "collapses"]


def _lead(result: Comparison, plan: RankedPlan, lead: Lead) -> str:
    digits = text.decimals(lead.difference)
    start = f"{plan.name} leads {lead.over} by {lead.difference:.{digits}f}"
    if lead.interval is None:
        return f"{start}; one trial cannot tell that from noise."
    if lead.interval == (0, 0):
        return f"{plan.name} and {lead.over} end the same."
    if lead.is_sure:
        return f"{start}, {text.sureness(result, plan)}."
    return (
        f"{start} ({text.span(lead.interval, digits)}): {'beyond' if lead.beyond_noise else 'within'} noise."
    )
