"""Predictions, and the paper's thresholds beside ours, for a terminal of 80 columns."""

from __future__ import annotations

from typing import TYPE_CHECKING

from designer.errors import counted
from designer.report.terminal.layout import Lines, line, table

if TYPE_CHECKING:
    from designer.reproduction import Reproduction, Threshold
    from designer.reproduction.polish import Polish
    from designer.theory.forecast import Forecast, Outcome, ThresholdTarget

_SHOWN_STAGES = 12
_FORMS = {
    "er": "that of an Erdős-Rényi network",
    "scale-free": "that of a scale-free network",
    "degrees": "that of a random network with the same degrees",
    "measured": "measured on the network itself",
}


def prediction(result: Forecast) -> Lines:
    """Show the threshold, and whichever of the budget, the cascade and the curve were asked for."""
    if result.target:
        yield from _budget(result.target)
        yield line()
    links = ", ".join(f"{mean:.4g} {layer}" for layer, mean in result.mean_links.items())
    yield line(f"{result.strategy}, k = {result.k:g} (mean links a node: {links})")
    if (p_c := result.p_c) is None:
        threshold = "The pair collapses with no attack."
    else:
        threshold = f"p_c = {p_c:.4f}: the pair survives losing up to {1 - p_c:.1%} of the cyber nodes."
    yield line(threshold, "bold")
    if (limit := result.single_network_limit) is None:
        yield line("A layer has no giant component even when whole, so no links can help.")
    else:
        yield line(f"No number of links takes p_c below {limit:.4f}, that of the cyber network alone.")
    if result.outcome:
        yield line()
        yield from _cascade(result.outcome)
    if result.curve:
        yield line()
        rows = ((f"{point.p:.4f}", f"{point.cyber:.4f}", f"{point.physical:.4f}") for point in result.curve)
        yield table((">p", ">cyber", ">physical"), rows)
    yield line()
    for layer, form in result.giant.items():
        yield line(f"The {layer} layer's P(x) is {_FORMS[form]}.", "dim")
    yield line("Theory assumes large layers; `designer compare` simulates the real ones.", "dim")


def reproduction(result: Reproduction) -> Lines:
    """Show each threshold as the paper states it, as the equations give it and as simulation finds it."""
    headings = ("strategy", ">a = b", ">k", ">paper", "from its", ">theory", ">simulation", ">gap")
    yield table(headings, map(_threshold_row, result.thresholds))
    yield line()
    for row in result.thresholds:
        if (paper := row.setting).introduction:
            claim = f"{paper.introduction} for {paper.strategy} at a = b = {paper.degree}, k = {paper.k}"
            yield line(f"The introduction has {claim}; theory gives {row.theory:.3f}.")
    yield line()
    trials, pairs = counted(result.trials, "attack"), counted(result.pairs, "pair")
    yield line(f"Each simulation is {trials} on {pairs} of networks of {result.nodes:,} nodes.", "dim")
    yield line("The gap is simulation minus theory.", "dim")


def polish(result: Polish) -> Lines:
    """Show the published chance of serving over half the load beside ours, and compare the branch trips."""
    rows = []
    for each in result.outcomes:
        gap = None if each.published is None else f"{each.more_than_half - each.published:+.3f}"
        ours = f"{each.served:.4f}", f"{each.more_than_half:.3f}"
        rows.append((each.control, f"{each.failed:.1%}", each.scenarios, *ours, each.published, gap))
    yield table(("control", ">buses lost", ">outages", ">served", ">over half", ">published", ">gap"), rows)
    yield line()
    for trace in result.traces:
        trips = counted(trace.trips, "trip")
        how = f"unlike theirs from trip {trace.differs_at:,} on" if trace.differs_at else "the same as theirs"
        yield line(f"Scenario {trace.scenario}: {trips}, {how}; {trace.lost_mw:,.3f} MW lost.")
    yield line(
        "Their figures with control are not reproduced. Their code limits how fast and how far a unit can be "
        "lowered, and our operator is a best case."
    )


def _budget(target: ThresholdTarget) -> Lines:
    if target.reachable:
        whole = "" if target.k == target.whole_k else f", or {target.whole_k} if it must be whole"
        yield line(f"The smallest k that reaches p_c = {target.p_c:g} is {target.k:g}{whole}.", "bold")
    else:
        yield line(f"No k reaches p_c = {target.p_c:g}. The largest possible k gives:", "bold")


def _cascade(outcome: Outcome) -> Lines:
    rows = [[stage, layer, *(f"{share:.4f}" for share in shares)] for stage, layer, *shares in outcome.stages]
    if len(rows) > _SHOWN_STAGES:
        rows[_SHOWN_STAGES - 3 : -2] = [["...", "", "", "", ""]]
    yield table((">stage", "layer", ">unsupported", ">disconnected", ">functioning"), rows)
    yield line()
    if not outcome.settled:
        yield line("So near p_c the stages go on and on; the end is solved for directly.")
    left = f"{outcome.cyber:.2%} of cyber and {outcome.physical:.2%} of physical nodes"
    yield line(f"At p = {outcome.p:g}, {left} survive.")


def _threshold_row(row: Threshold) -> tuple[object, ...]:
    paper = row.setting
    ours = ("collapses" if p_c is None else f"{p_c:.4f}" for p_c in (row.theory, row.simulation))
    gap = None if row.simulation is None or row.theory is None else f"{row.simulation - row.theory:+.4f}"
    return paper.strategy, paper.degree, paper.k, paper.paper, paper.paper_kind, *ours, gap
