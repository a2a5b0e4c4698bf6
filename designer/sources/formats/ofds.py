"""The Open Fibre Data Standard, as JSON and as tables. Its GeoJSON is read as any other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from designer.sources.attributes import as_text
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document
from designer.sources.json_text import Object, members
from designer.sources.maps.collecting import Collector
from designer.sources.maps.layer import Layer
from designer.sources.tables.table import Row, Table

_HEADING = re.compile(
    r"(?i)(?:networks/0/)?(?:nodes|spans)/0/(id|name|start|end|status|location)(?:/coordinates)?"
)


def is_ofds(top: Object) -> bool:
    """Tell a package of networks, or one network, by its spans."""
    return any("spans" in network for network in _networks(top))


def read_ofds(document: Document, chosen: Sequence[str]) -> list[Layer]:
    """Read nodes and spans. An id holds within its network, so with several it is NETWORK/ID."""
    networks, numbers = _networks(members(document.json)), count(1)
    collector = Collector(Origin(document.origin.name, "item"), chosen, document.diagnostics)
    for index, network in enumerate(networks, 1):
        prefix = f"{as_text(network.get('id')) or index}/" if len(networks) > 1 else ""
        for node in _objects(network.get("nodes")):
            collector.add(next(numbers), node | _prefixed(node, prefix, "id"), node.get("location"))
        for span in _objects(network.get("spans")):
            collector.add(next(numbers), span | _prefixed(span, prefix, "start", "end"), span.get("route"))
    return collector.layers()


def is_ofds_table(table: Table) -> bool:
    """Tell the table of nodes or of spans, whose headings are paths such as `spans/0/start`."""
    return len(list(filter(_HEADING.fullmatch, table.header))) > 1


def ofds_tables(tables: list[Table], diagnostics: Diagnostics) -> tuple[list[Table], list[Table]]:
    """Return the spans and the nodes under plain headings."""
    plain = [replace(table, rows=partial(_rows, table, diagnostics), headed=True) for table in tables]
    spans = [each for each in plain if "start" in each.header]
    return spans, [each for each in plain if "start" not in each.header]


def _rows(table: Table, diagnostics: Diagnostics) -> Iterator[Row]:
    headings = map(_HEADING.fullmatch, table.header)
    names = {at: found[1].lower() for at, found in enumerate(headings) if found}
    yield table.head[0][0], [name.replace("location", "geometry") for name in names.values()]
    for line, cells in table.under_header(diagnostics):
        for at, name in names.items():
            if name == "location" and ";" in cells[at]:  # Before version 0.3, which has WKT.
                cells[at] = f"[{cells[at].replace(';', ' ')}]"
        yield line, [cells[at] for at in names]


def _networks(top: Object) -> list[Object]:
    return _objects(top.get("networks", [top]))


def _objects(value: Any) -> list[Object]:
    return list(map(members, value)) if isinstance(value, list) else []


def _prefixed(item: Object, prefix: str, *keys: str) -> Object:
    return {key: as_text(item.get(key)) and prefix + as_text(item[key]) for key in keys}
