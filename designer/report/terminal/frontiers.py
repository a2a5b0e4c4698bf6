"""Robustness against cost, as a table with bars."""

from __future__ import annotations

from typing import TYPE_CHECKING

from designer.report import text
from designer.report.cautions import searched
from designer.report.terminal.layout import Lines, line, table, with_interval
from designer.report.tradeoff import knee

if TYPE_CHECKING:
    from designer.results.frontier import Frontier

_BAR = 14


def frontier(found: Frontier) -> Lines:
    """Show the optimised plans from the cheapest up, and then the simple strategies."""
    points, options = (*found.plans, *found.strategies), found.comparison.provenance.options
    values, figure = [point.figure.value for point in points], text.figure_name(found.comparison)
    low, digits = min(values), text.outcome_decimals(point.score for point in points)
    basis = found.comparison.basis
    bar = _BAR // 2 if basis else _BAR  # To make room for the MW.
    rows = [
        (
            point.name,
            point.costs.links,
            text.kilometres(point.costs),
            *[text.amount(point.price)] * (found.by == "cost"),
            with_interval(point.figure, digits),
            *text.in_megawatts(value, basis),
            "█" * round(1 + (bar - 1) * (value - low) / (max(values) - low or 1))
            + " knee" * (point.name == found.knee),
        )
        for point, value in zip(points, values, strict=True)
    ]
    columns = (
        "plan",
        ">links",
        ">km",
        *[">cost"] * (found.by == "cost"),
        f">{figure}",
        *[">MW"] * bool(basis),
        "",
    )
    yield table(columns, [*rows[: len(found.plans)], [""] * len(columns), *rows[len(found.plans) :]])
    yield line()
    yield line(" ".join(knee(found)))
    yield from map(line, searched(options.attacks) + text.holds_for(basis))
    yield line()
    yield line(
        f"Bars start at {low:.{digits}f}. Each plan is the best found for its budget, not proved.", "dim"
    )
    yield line(f"Measured on {options.trials:,} trials of {', '.join(options.attacks)}.", "dim")
    yield line(text.caveat(basis), "dim")
