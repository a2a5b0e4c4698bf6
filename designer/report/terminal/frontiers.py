"""A frontier of robustness against cost, as a table with bars."""

from designer.formatting import amount
from designer.report import text
from designer.report.cautions import of_plan, plan_notes, searched, sizes
from designer.report.frontier_text import knee
from designer.report.risk_tables import risk_by_model
from designer.report.tables import Cell, Column, ranking_columns, worst_loss_columns
from designer.report.terminal.layout import Lines, laid_out, line, titled, worst_losses
from designer.results.frontier import Frontier

_MOST_WITH_BARS = 6  # Columns. With more there is no room for bars.


def frontier(found: Frontier) -> Lines:
    """Show the optimised plans from the cheapest up, and then the other plans."""
    comparison, points = found.comparison, (*found.plans, *found.strategies)
    about, attacks = text.wording_of(comparison), comparison.provenance.options.attacks
    columns, metrics = ranking_columns(comparison, points), text.metrics_of(comparison)
    del columns["ports"]
    if found.by == "cost":
        columns["cost"] = Column.of("cost", [amount(point.price) for point in points])
    values = [metrics[0].sign * point.figure.value for point in points]
    lengths = [(value - min(values)) / (max(values) - min(values) or 1) for value in values]
    notes = ["knee" if point.name == found.knee else "" for point in points]
    bars = [Cell(note, bar=length) for note, length in zip(notes, lengths, strict=True)]
    has_bars = len(columns) < _MOST_WITH_BARS
    yield laid_out([*columns.values(), Column("", bars, "bar" if has_bars else "text")])
    yield line()
    yield from titled(risk_by_model({point.name: point.by_model for point in points}))
    yield from worst_losses(worst_loss_columns(points, comparison.provenance.options.layer))
    yield line(" ".join(knee(found)))
    for caution in (*of_plan(comparison, found.knee, str), *about.cautions(comparison, str)):
        yield line(caution, "yellow")
    yield from map(line, searched(attacks) + sizes(attacks) + about.conditions(comparison.basis))
    yield from map(line, plan_notes(comparison, str))
    yield line()
    yield from (line(metric.meaning, "dim") for metric in metrics if metric.key in columns)
    start = "The shortest bar is that of the worst plan. " if has_bars else ""
    yield line(f"{start}Each plan is the best found for its budget, not proved.", "dim")
    is_exact = all(plan.exact for plan in comparison.ranking)
    yield line(text.trials_of(attacks, comparison.provenance.options.trials, is_exact), "dim")
    yield line(about.caveat, "dim")
