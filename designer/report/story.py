"""A cascade's record for people to read: a table of what fails, and a sentence for each stage."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from designer.errors import counted, listed
from designer.formatting import percent, quantity
from designer.report.risk_tables import hours_of
from designer.report.text import description_of

if TYPE_CHECKING:
    import pandas as pd

    from designer.results.cascade import Cascade, CascadeRecord, StageRecord
    from designer.results.timeline import Step


def failure_table(cascade: Cascade) -> pd.DataFrame:
    """List the nodes that fail: `stage, layer, cause, id, label`, and its `load_mw` if the model counts load.

    For a cascade with a timeline, or for an event, return its steps or periods with their ids.
    """
    import pandas as pd

    from designer.results.cascade import failures

    if cascade.timeline or cascade.periods is not None:
        return cascade.record.table_with_ids
    rows = []
    for stage, layer, cause, ids in failures(cascade.record):
        network = cascade.plan.network(layer)
        for node, at in zip(ids, map(network.position, ids), strict=True):
            load = network.quantities.load[at] if layer == "physical" else 0.0
            rows.append((stage, layer, cause, node, network.labels[at], load))
    table = pd.DataFrame(rows, columns=["stage", "layer", "cause", "id", "label", "load_mw"])
    return table if cascade.basis else table.drop(columns="load_mw")


def cuts(record: CascadeRecord) -> dict[str, tuple[str, ...]]:
    """Return the ids of the edges and links that the attack takes, for each group that has any."""
    groups = groupby(record.cut, lambda part: part.layer)
    return {group: tuple(part.id for part in parts) for group, parts in groups}


def captions(record: CascadeRecord) -> list[str]:
    """Return a sentence for each stage, from 0."""
    from designer.topology.parts import noun

    groups = [*record.attacked.items(), *cuts(record).items()]
    hit = [counted(len(ids), noun(group)) for group, ids in groups if ids]
    attack = f"The attack takes out {' and '.join(hit) or 'nothing'}."
    if record.timeline:
        *steps, last = map(_step_caption, record.timeline, record.tripped_by_step)
        return [attack, *steps, f"{last} {why_it_ends(record)}"]
    stages = [_caption(stage, record) for stage in record.stages[:-1]]
    return [attack, *stages, f"Nothing more fails. {survival(record)} {service(record)}".strip()]


def why_it_ends(record: CascadeRecord) -> str:
    """Return a sentence on why a cascade under a power flow ends."""
    if count := record.timeline[-1].overloaded:
        branches = counted(count, "branch", "branches")
        return f"No more trips within 30 minutes, with {branches} still overloaded."
    return "No branch is left overloaded."


def shed_and_lost(record: CascadeRecord) -> str:
    """Say how many branches trip in a timeline, and how much load is shed and lost."""
    shed = quantity(sum(step.shed_mw for step in record.timeline))
    lost = quantity(sum(step.lost_mw for step in record.timeline))
    trips = counted(len(record.tripped or ()), "branch", "branches")
    return f"The relays tripped {trips}. The operator shed {shed} MW, and {lost} MW were lost."


def survival(record: CascadeRecord) -> str:
    """Say how many nodes are left in the end."""
    sizes = record.nodes
    left = (f"{len(ids):,} of {sizes[layer]:,} {layer}" for layer, ids in record.survivors.items())
    return f"{' and '.join(left)} nodes survive."


def service(record: CascadeRecord) -> str:
    """Return a sentence on the load that is served in the end, or "" if the model counts no load."""
    if not record.basis:
        return ""
    amounts = " of ".join(map(quantity, (record.served_mw or 0, record.basis.load_mw)))
    return f"{amounts} MW are served, or {percent(record.served or 0)} of the load."


def energy_lost(record: CascadeRecord) -> str:
    """Return a sentence on the energy that an event leaves unserved, or "" under any other threat."""
    if not record.periods:
        return "" if record.periods is None else "Nothing fails in this trial of the event."
    hours = record.periods[-1].to_hour
    return f"The event leaves {quantity(record.unserved_mwh or 0)} MWh unserved in {hours:,.6g} hours."


def worst_hours(record: CascadeRecord) -> str:
    """Return the hours of the period whose cascade an event's record has."""
    return hours_of(min(record.periods or (), key=lambda period: period.served_mw))


def _step_caption(step: Step, tripped: list[str]) -> str:
    events = {
        f"At {step.seconds:,.1f} s, relays open {listed(tripped, most=3)}.": tripped,
        f"Power fails at {counted(len(step.blacked_out), 'bus', 'buses')}.": step.blacked_out,
        f"{counted(len(step.dark), 'router goes', 'routers go')} dark.": step.dark,
        f"{quantity(step.lost_mw)} MW are lost.": step.lost_mw > 0,
        f"The operator sheds {quantity(step.shed_mw)} MW.": step.shed_mw > 0,
        f"{quantity(step.served_mw)} MW are served in {counted(step.islands, 'island')}.": True,
    }
    return " ".join(filter(events.get, events))


def _caption(stage: StageRecord, record: CascadeRecord) -> str:
    source = description_of(record.model).source_of(stage.layer, record.basis)
    causes = {"for lack of support": stage.unsupported, f"cut off from {source}": stage.disconnected}
    losses = [f"{counted(count, 'node')} {words}" for words, count in causes.items() if count]
    served = "" if stage.served_mw is None else f" {quantity(stage.served_mw)} MW are served."
    return f"The {stage.layer} layer loses {', and '.join(losses) or 'no node'}.{served}"
