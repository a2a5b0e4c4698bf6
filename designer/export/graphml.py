"""GraphML, written a line at a time."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path

from designer.errors import InputError
from designer.export.files import replacing
from designer.sources.tables.conventions import as_written
from designer.topology import LAYERS, Network, Plan
from designer.topology.node_columns import CENTRE, LISTS

_NETWORK_KEYS = [("node", "label", "string"), ("node", "longitude", "double"), ("node", "latitude", "double")]
_PLAN_KEYS = [("node", "layer", "string"), ("node", "autonomous", "boolean")]
_PLAN_KEYS += [("edge", "direction", "string"), ("edge", "along", "string")]
_TYPES = {CENTRE: "boolean", **dict.fromkeys(LISTS.values(), "string")}
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)


def write_graphml(value: Network | Plan, path: Path) -> list[Path]:
    """Write a network, or a plan with both its layers, whose ids become `cyber:ID` and `physical:ID`."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"{line}\n" for line in _document(value))
    return [path]


def _document(value: Network | Plan) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for owner, name, kind in _keys(value):
        yield f'  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
    yield '  <graph edgedefault="undirected">'
    yield from _plan(value) if isinstance(value, Plan) else _network(value)
    yield "  </graph>"
    yield "</graphml>"


def _keys(value: Network | Plan) -> list[tuple[str, str, str]]:
    networks = [value.cyber, value.physical] if isinstance(value, Plan) else [value]
    names = dict.fromkeys(name for network in networks for name in network.columns())
    keys = _NETWORK_KEYS + [("node", name, _TYPES.get(name, "double")) for name in names]
    return keys + _PLAN_KEYS if isinstance(value, Plan) else keys


def _nodes(network: Network, prefix: str, more_data: list[str] | None = None) -> Iterator[str]:
    ids, columns = _ids(network, prefix), network.columns(prefix)
    for position, (longitude, latitude) in enumerate(as_written(network.coordinates).tolist()):
        data = more_data[position] if more_data else ""
        if label := network.labels[position]:
            data += _datum("label", label)
        if not math.isnan(longitude):
            data += _datum("longitude", repr(longitude)) + _datum("latitude", repr(latitude))
        for name, cells in columns.items():
            if (cell := cells[position]) is not None:
                data += _datum(name, cell if isinstance(cell, str) else json.dumps(cell))
        yield f'    <node id="{ids[position]}">{data}</node>'


def _network(network: Network) -> Iterator[str]:
    yield from _nodes(network, "")
    ids = _ids(network, "")
    for one, other in network.edges.tolist():
        yield f'    <edge source="{ids[one]}" target="{ids[other]}"/>'


def _plan(plan: Plan) -> Iterator[str]:
    for layer in LAYERS:
        data = [_datum("layer", layer)] * len(plan.network(layer))
        for position in plan.autonomous[layer].tolist():
            data[position] += _datum("autonomous", "true")
        yield from _nodes(plan.network(layer), f"{layer}:", data)
    ids = _ids(plan.cyber, "cyber:") + _ids(plan.physical, "physical:")
    for one, other, facts in plan.all_edges():
        edge_data = "".join(_datum(key, text) for key, text in facts.items())
        yield f'    <edge source="{ids[one]}" target="{ids[other]}">{edge_data}</edge>'


def _ids(network: Network, prefix: str) -> list[str]:
    return [prefix + _escaped(node) for node in network.ids]


def _datum(key: str, text: str) -> str:
    space = "" if text == text.strip() else ' xml:space="preserve"'
    return f'<data key="{key}"{space}>{_escaped(text)}</data>'


def _escaped(text: str) -> str:
    if _NOT_IN_XML.search(text):
        raise InputError(f"{text!a} holds a character that XML cannot. Export as CSV instead.")
    return text.translate(_ESCAPES)
