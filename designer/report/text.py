"""Numbers and sentences that the terminal and the page share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from designer.errors import counted

if TYPE_CHECKING:
    from designer.results import Comparison
    from designer.results.values import Costs

CAVEAT = (
    "The model knows connectivity only: no power flow, capacity or repair. "
    "A model with power flow can rank plans differently."
)


def printable(text: str) -> str:
    r"""Spell out control characters, so that the user's text cannot steer a terminal or break a line.

    >>> print(printable("Köln\x1b[2J\n"))
    Köln\x1b[2J\n
    """
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else ascii(c)[1:-1] for c in text)


def span(interval: tuple[float, float] | None, digits: int = 3) -> str:
    """Write an interval as `low to high`, or nothing if there is none."""
    return f"{interval[0]:.{digits}f} to {interval[1]:.{digits}f}" if interval else ""


def kilometres(costs: Costs) -> str:
    """Write a plan's total length; `>` marks one that leaves out links with an end of unknown place."""
    if costs.kilometres is None:
        return "-"
    return f"{'>' if costs.links_without_length else ''}{costs.kilometres:,.0f}"


def coverage(comparison: Comparison) -> str:
    """Say what the intervals of a comparison cover."""
    options = comparison.provenance.options
    start = f"Intervals are 95% and cover the luck of {counted(options.trials, 'attack')}"
    if "layouts" in comparison.intervals_cover:
        return f"{start} and of {options.layouts} layouts of each randomised plan."
    return f"{start} on these very layouts, not that of drawing a layout (see --layouts)."
