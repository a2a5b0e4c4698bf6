"""Quantities as columns of a node table, which is how every export holds them."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from designer.topology.quantities import AMOUNTS, RECORDS, Quantities

CENTRE = "centre"
BATTERY = "battery_hours"
MEGAWATTS = {"load": "load_mw", "generation": "generation_mw", "shunt": "flow_shunt_mw"}
# A cell of these is JSON: a row for each unit or slack at the node, or each line from it. The record's number
# stands in place of that node, and a line's other end is an id.
LISTS = {name: f"flow_{name}" for name in RECORDS}
LINES = ("branches", "dc_lines")

Cell = float | bool | str | None


def node_columns(quantities: Quantities, ids: Sequence[str]) -> dict[str, list[Cell]]:
    """Return a column for each kind that is there.

    >>> from designer import Network
    >>> line = Network("ab", [(0, 1)], quantities=Quantities(load=[0, 4], branches=[(0, 1, 900, 50, 0)]))
    >>> node_columns(line.quantities, line.ids)
    {'load_mw': [0.0, 4.0], 'flow_branches': ['[[0,"b",900.0,50.0,0.0]]', None]}
    """
    given, columns = quantities.given(), {}
    for name, values in given.items():
        if name in AMOUNTS:
            columns[MEGAWATTS.get(name, name)] = values.tolist()
        elif name in LISTS:
            columns[LISTS[name]] = list(_lists(values.tolist(), ids, name in LINES))
        else:
            columns[CENTRE] = np.isin(np.arange(len(ids)), values).tolist()
    return columns


def _lists(records: list[Any], ids: Sequence[str], has_other_end: bool) -> Iterator[str | None]:
    at: dict[int, list[list[object]]] = {}
    for number, (node, first, *rest) in enumerate(records):
        at.setdefault(node, []).append([number, ids[first] if has_other_end else first, *rest])
    for node in range(len(ids)):
        yield json.dumps(at[node], separators=(",", ":"), ensure_ascii=False) if node in at else None
