"""Robustness against cost, as a table with bars."""

from __future__ import annotations

from typing import TYPE_CHECKING

from designer.report import control, text
from designer.report.cautions import searched, sizes, sparseness
from designer.report.frontier_text import knee
from designer.report.terminal.layout import Lines, line, table, with_interval

if TYPE_CHECKING:
    from designer.results.frontier import Frontier, Point

_BAR = 14


def frontier(found: Frontier) -> Lines:
    """Show the optimised plans from the cheapest up, and then the simple strategies."""
    points, options = (*found.plans, *found.strategies), found.comparison.provenance.options
    values, figure = [point.figure.value for point in points], text.figure_name(found.comparison)
    low, digits = min(values), text.figure_decimals(found.comparison)
    basis = found.comparison.basis
    has_flow, bar = bool(basis and basis.control), _BAR // 2 if basis else _BAR  # To make room for the MW.

    def gauge(point: Point) -> str:
        if has_flow:
            return f"{control.share_of_gap(point):>6}"
        return "█" * round(1 + (bar - 1) * (point.figure.value - low) / (max(values) - low or 1))

    rows = [
        (
            point.name,
            point.costs.links,
            text.kilometres(point.costs),
            *[text.amount(point.price)] * (found.by == "cost"),
            with_interval(point.figure, digits),
            *text.in_megawatts(value, basis),
            gauge(point) + " knee" * (point.name == found.knee),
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
        "of gap" if has_flow else "",
    )
    ends = [
        (
            name,
            *[""] * (len(columns) - 4),
            with_interval(each, digits),
            *text.in_megawatts(each.value, basis),
        )
        for name, each in control.bounds(found.comparison).items()
    ]
    yield table(columns, [*ends[1:], *rows[: len(found.plans)], *ends[:1], [""], *rows[len(found.plans) :]])
    yield line()
    yield line(" ".join(knee(found)))
    yield from (
        line(doubt, "yellow") for doubt in (control.doubts(found.comparison, str) if has_flow else ())
    )
    yield from map(line, sparseness(found.comparison))
    yield from map(line, searched(options.attacks) + sizes(options.attacks) + text.holds_for(basis))
    yield line()
    key = control.GAP if has_flow else f"Bars start at {low:.{digits}f}."
    yield line(f"{key} Each plan is the best found for its budget, not proved.", "dim")
    yield line(f"Measured on {options.trials:,} trials of {', '.join(options.attacks)}.", "dim")
    yield line(text.caveat(basis), "dim")
