"""Plans side by side: a comparison, or what a search found."""

from designer.errors import counted
from designer.report import text
from designer.report.terminal.layout import Lines, line, table
from designer.report.text import Document


def comparison(result: Document, with_theory: bool = True) -> Lines:
    """Show the ranking, what each lead is worth, and what the intervals cover."""
    plans, attacks = result["plans"], result["by_attack"]
    yield table(
        ("plan", ">links", ">robustness", ">p_c", ">km", ">ports"),
        (
            (
                plan["name"],
                plan["links"],
                *_figures(plan),
                text.kilometres(plan),
                _ports(plan),
            )
            for plan in plans
        ),
    )
    yield line()
    for plan in plans[:-1]:
        yield line(text.lead(plan))
    for plan in plans:
        if any(plan["autonomous"].values()):
            counts = "{cyber:,} cyber and {physical:,} physical".format(**plan["autonomous"])
            yield line(f"{plan['name']} has {counts} autonomous nodes.")
    if with_theory and any("theory" in plan for plan in plans):
        yield from _beside_theory(plans)
    if len(attacks) > 1:
        yield line(f"That is the mean over {len(attacks)} attacks. Under each:")
        yield from _by_attack(attacks)
    yield line()
    under = f"Attack: {attacks[0]['attack']}. " if len(attacks) == 1 else ""
    yield line(f"{under}Higher robustness and lower p_c are better.", "dim")
    yield line("Ports are the most links on one cyber/physical node.", "dim")
    yield line(text.coverage(result), "dim")
    if checks := result["checked_in_cypher"]:
        yield line(
            f"Replayed {counted(len(checks), 'cascade')} in Cypher, one a plan: the engines agree.", "dim"
        )
    yield line(text.CAVEAT, "dim")


def optimization(found: Document) -> Lines:
    """Show a plan that a search found beside those that it was to beat, and what the search gained."""
    yield table(
        ("plan", ">links", ">robustness", ">km", ">ports"),
        (
            (
                plan["name"],
                plan["links"],
                _with_interval(plan, "robustness", 3),
                text.kilometres(plan),
                _ports(plan),
            )
            for plan in [found, *found["against"]]
        ),
    )
    yield line()
    if not found["beyond_noise"]:
        yield line(f"The search gained nothing beyond noise over {found['baseline']}, the best strategy.")
    for rival in found["against"]:
        if rival["beyond_noise"]:
            share = f", or {rival['gain'] / rival['robustness']:.0%}" if rival["robustness"] else ""
            gain = f"{rival['gain']:.3f} ({text.span(rival['gain_interval'])})"
            yield line(f"Gain over {rival['name']}: {gain}{share}.")
    yield line()
    ending = "Stopped by Ctrl-C after" if found["interrupted"] else "Searched for"
    steps = found["steps"]
    yield line(f"{ending} {found['seconds']:.0f} s; --steps {steps} finds the same plan again.", "dim")
    attacks = ", ".join(found["attacks"])
    yield line(f"Measured on {found['trials']:,} trials of {attacks} that the search never saw.", "dim")


def _beside_theory(plans: list[Document]) -> Lines:
    yield line()
    rows = [
        (
            plan["name"],
            f"{plan['robustness']:.3f}",
            f"{plan['theory']['robustness']:.3f}",
            *("collapses" if p_c is None else f"{p_c:.3f}" for p_c in (plan["p_c"], plan["theory"]["p_c"])),
        )
        for plan in plans
        if plan["theory"]
    ]
    if rows:
        yield table(("plan", ">robustness", ">in theory", ">p_c", ">in theory"), rows)
    if len(rows) < len(plans):
        yield line("Theory covers only the paper's three strategies, under random@cyber alone.", "dim")


def _by_attack(attacks: list[Document]) -> Lines:
    for attack in attacks:
        yield line()
        rows = ((plan["name"], *_figures(plan), _short_lead(plan["lead"])) for plan in attack["plans"])
        yield table((attack["attack"], ">robustness", ">p_c", ">lead"), rows)


def _figures(plan: Document) -> tuple[str, str]:
    p_c = "collapses" if plan["p_c"] is None else _with_interval(plan, "p_c", 2)
    return _with_interval(plan, "robustness", 3), p_c


def _with_interval(plan: Document, key: str, digits: int) -> str:
    interval = plan[f"{key}_interval"]
    ends = f" ({interval[0]:.{digits}f}-{interval[1]:.{digits}f})" if interval else ""
    return f"{plan[key]:.{digits}f}{ends}"


def _ports(plan: Document) -> str:
    return "{cyber}/{physical}".format(**plan["most_links"])


def _short_lead(lead: Document | None) -> str:
    return "" if lead is None else f"{lead['difference']:.3f}{'' if lead['beyond_noise'] else ' (noise)'}"
