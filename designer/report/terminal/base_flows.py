"""The base flows and the dispatch of a power case, for a terminal of 80 columns."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from designer.errors.options import option
from designer.report.terminal.layout import Lines, line, table

if TYPE_CHECKING:
    from designer.results.base_flows import BaseFlows

_MOST_ROWS = 50


def flows(result: BaseFlows) -> Lines:
    """Show the flows and the dispatch. Of a long table, show the rows with the most MW."""
    flow_headings = ("from", "to", "kind", ">MW", ">rating MW", ">loading %")
    for title, rows, headings, writer in (
        ("DC power flow, before any redispatch", result.flows, flow_headings, "csv"),
        ("Dispatch", result.dispatch, ("unit at bus", ">MW", ">least MW", ">most MW"), "dispatch"),
    ):
        shown = rows if len(rows) <= _MOST_ROWS else rows.loc[rows["mw"].abs().nlargest(_MOST_ROWS).index]
        digits = 1 if rows["mw"].abs().max() >= 100 else 4  # A distribution grid carries kilowatts.
        yield line()
        yield line(title, "bold")
        yield table(
            headings, ([_text(cell, digits) for cell in row] for row in shown.itertuples(index=False))
        )
        if len(shown) < len(rows):
            yield line(
                f"These are the largest {len(shown)} of {len(rows):,}. {option(writer)} writes all.", "dim"
            )


def _text(cell: str | float, digits: int) -> str | None:
    if isinstance(cell, str):
        return cell
    return None if math.isnan(cell) else f"{cell:z,.{digits}f}"
