"""The base flows and the dispatch of a power case, for a terminal of 80 columns."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from designer.errors.options import option
from designer.report.terminal.layout import Lines, line, table

if TYPE_CHECKING:
    from designer.results.base_flows import BaseFlows

_MOST_ROWS = 50
_FLOWS = ("from", "to", "kind", ">MW", ">rating MW", ">loading %")
_UNITS = ("unit at bus", ">MW", ">least MW", ">most MW")


def flows(result: BaseFlows) -> Lines:
    """Show the flows and the dispatch. Of a long table, show the rows with the most MW."""
    largest = result.dispatch["mw"].abs().max()
    digits = 1 if largest >= 100 else 3 if largest >= 1 else 5  # A low-voltage grid carries kilowatts.
    for title, rows, headings, name in (
        ("DC power flow, before any redispatch", result.flows, _FLOWS, "csv"),
        ("Dispatch", result.dispatch, _UNITS, "dispatch"),
    ):
        shown = rows if len(rows) <= _MOST_ROWS else rows.loc[rows["mw"].abs().nlargest(_MOST_ROWS).index]
        columns = (
            [_text(cell, digits if key.endswith("mw") else 1) for cell in shown[key]] for key in shown.columns
        )
        yield from (line(), line(title, "bold"), table(headings, zip(*columns, strict=True)))
        if len(shown) < len(rows):
            yield line(
                f"These are the {len(shown)} largest of {len(rows):,}. {option(name, 'FILE')} writes all.",
                "dim",
            )


def _text(cell: str | float, digits: int) -> str | None:
    if isinstance(cell, str):
        return cell
    return None if math.isnan(cell) else f"{cell:z,.{digits}f}"
