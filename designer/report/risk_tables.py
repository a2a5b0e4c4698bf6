"""The tables of risk under events, which the terminal and the page share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from designer.errors import listed
from designer.formatting import quantity
from designer.report.tables import Cell, Column

if TYPE_CHECKING:
    from designer.results import Comparison
    from designer.results.risk import Period, Risk
    from designer.results.values import Estimate

_SIZES = 5  # The powers of ten in a table of exceedance.
_NAMED = 3  # Parts in one cell.


def risk_tables(comparison: Comparison, most_events: int) -> dict[str, list[Column]]:
    """Return a comparison's tables of risk by their titles, or none if it has no events."""
    plans, under = comparison.ranking, f"under {comparison.model}"
    if not (events := plans[0].events):
        return {}
    which = f"The {most_events:,} largest risks of {len(events):,}" if len(events) > most_events else "Risks"
    return risk_by_model({plan.name: plan.by_model for plan in plans}) | {
        f"{which} {under}, in MWh a year": event_columns(comparison, most_events),
        f"Times a year that one event leaves more MWh unserved, {under}": _exceedance_columns(comparison),
    }


def risk_by_model(plans: Mapping[str, Sequence[Risk]]) -> dict[str, list[Column]]:
    """Return tables with a row for each plan and model, by their titles: one of energy, and one of money."""
    rows = [(rank, name, risk) for rank, name in enumerate(plans) for risk in plans[name]]
    risks = [risk for _, _, risk in rows]

    def column(heading: str, values: Sequence[Estimate | None]) -> Column:
        cells = []
        for value in filter(None, values):
            ends = () if value.is_point else value.interval or ()
            cells.append(Cell(quantity(value.value), tuple(map(quantity, ends))))
        return Column(heading, cells)

    names = Column("plan", [Cell(name, rank=rank) for rank, name, _ in rows], "text")
    start, tables = [names, Column.of("model", [risk.model for risk in risks], "text")], {}
    if risks:
        tables["Unserved energy, in MWh a year"] = [
            *start,
            column("in all", [risk.unserved_mwh for risk in risks]),
            column("ideal", [risk.ideal_mwh for risk in risks]),
            column("due to communication", [risk.communication_mwh for risk in risks]),
        ]
    if any(risk.unserved_cost for risk in risks):
        tables["Its cost in a year"] = [
            *start,
            column("in all", [risk.unserved_cost for risk in risks]),
            column("due to communication", [risk.communication_cost for risk in risks]),
        ]
    return tables


def event_columns(comparison: Comparison, most: int) -> list[Column]:
    """Return the `most` events with the largest risk under any plan, with a column for each plan."""
    risks = {plan.name: {row.event: row.unserved_mwh for row in plan.events} for plan in comparison.ranking}
    rows = comparison.ranking[0].events
    shown = sorted(rows, key=lambda row: -max(own[row.event] for own in risks.values()))[:most]
    return [
        Column.of("event", [row.event for row in shown], "text"),
        Column.of("times a year", [quantity(row.frequency) for row in shown]),
        Column.of("hours", [quantity(row.hours) for row in shown]),
        Column.of("ideal", [quantity(row.ideal_mwh) for row in shown]),
        *(Column.of(name, [quantity(own[row.event]) for row in shown]) for name, own in risks.items()),
    ]


def _exceedance_columns(comparison: Comparison) -> list[Column]:
    plans = comparison.ranking
    sizes = {point.event_mwh for plan in plans for point in plan.exceedance if point.frequency}
    shown = [0, *sorted(size for size in sizes if f"{size:e}".startswith("1.0"))[-_SIZES:]]
    columns = [Column.of("more than", [quantity(size) for size in shown])]
    for plan in plans:
        rates = (min(at.frequency for at in plan.exceedance if at.event_mwh <= size) for size in shown)
        columns.append(Column.of(plan.name, list(map(quantity, rates))))
    return columns


def period_columns(periods: Sequence[Period]) -> list[Column]:
    """Return one event hour by hour."""
    return [
        Column.of("hours", [hours_of(period) for period in periods]),
        Column.of("MW served", [quantity(period.served_mw) for period in periods]),
        Column.of("MW lost", [quantity(period.lost_mw) for period in periods]),
        Column.of("MWh lost", [quantity(period.unserved_mwh) for period in periods]),
        Column.of("at the start", list(map(changes_of, periods)), "text"),
    ]


def hours_of(period: Period) -> str:
    """Return the hours of a period, as in `8 to 24`."""
    return f"{period.from_hour:,.6g} to {period.to_hour:,.6g}"


def changes_of(period: Period) -> str:
    """Say what is repaired at the start of a period, and which batteries run out."""
    changes = {"Repaired": period.repaired, "Battery empty": period.drained}
    said = [f"{what}: {listed(names, _NAMED)}." for what, names in changes.items() if names]
    return " ".join(said) or "The event begins."
