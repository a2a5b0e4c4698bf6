"""GeoJSON for a map: a point for each node, and a straight line for each edge and each link."""

import json
import logging
import math
from collections.abc import Container, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from designer.errors import InputError, counted, quoted
from designer.errors.options import option
from designer.export.files import replacing
from designer.export.tables import in_json
from designer.sources.tables.conventions import as_written
from designer.topology import LAYERS, Network, Plan

_log = logging.getLogger(__name__)

_Feature = dict[str, Any]


class _Node(NamedTuple):
    id: str
    place: list[float] | None


def write_geojson(value: Network | Plan, path: Path) -> list[Path]:
    """Write a network, or a plan with both its layers. What has no place gets a null geometry."""
    features = _plan(value) if isinstance(value, Plan) else _network(value)
    _write(features, value, path)
    return [path]


def write_links(plan: Plan, rows: Iterable[dict[str, Any]], path: Path) -> None:
    """Write a line for each row, between the nodes of a plan that its keys `cyber` and `physical` name."""
    nodes = {layer: {node.id: node for node in _nodes(plan.network(layer), "")} for layer in LAYERS}
    ends = ((nodes["cyber"][row["cyber"]], nodes["physical"][row["physical"]], row) for row in rows)
    _write((_feature("LineString", _path(one, other), row) for one, other, row in ends), plan, path)


def check_mappable(value: Network | Plan) -> list[Network]:
    """Return the networks of a value, or refuse it if none has coordinates."""
    networks = [value.cyber, value.physical] if isinstance(value, Plan) else [value]
    if not any(network.located.any() for network in networks):
        raise InputError(
            f"{quoted(value.name)} has no coordinates to put on a map. Write another format, such as .csv, "
            f"or load it with a node table ({option('nodes')}) that gives longitudes and latitudes."
        )
    return networks


def _write(features: Iterable[_Feature], value: Network | Plan, path: Path) -> None:
    networks = check_mappable(value)
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for index, feature in enumerate(features):
            file.write((",\n" if index else "\n") + json.dumps(feature))
        file.write("\n]}\n")
    if unplaced := sum(int((~network.located).sum()) for network in networks):
        nodes = counted(unplaced, "node")
        _log.warning("A map will not show the %s with no coordinates, or their lines.", nodes)


def _plan(plan: Plan) -> Iterator[_Feature]:
    nodes = [node for layer in LAYERS for node in _nodes(plan.network(layer), f"{layer}:")]
    for layer in LAYERS:
        autonomous = set(plan.autonomous[layer].tolist())
        yield from _points(plan.network(layer), nodes[plan.span(layer)], layer, autonomous)
    for one, other, facts in plan.all_edges():
        group = "link" if "direction" in facts else LAYERS[one >= len(plan.cyber)]
        yield _line(nodes[one], nodes[other], {"layer": group} | facts)


def _network(network: Network) -> Iterator[_Feature]:
    yield from _points(network, nodes := _nodes(network, ""))
    yield from (_line(nodes[one], nodes[other], {}) for one, other in network.edges.tolist())


def _points(
    network: Network, nodes: list[_Node], layer: str | None = None, autonomous: Container[int] = ()
) -> Iterator[_Feature]:
    columns = network.columns(f"{layer}:" if layer else "")
    for position, (node, label) in enumerate(zip(nodes, network.labels, strict=True)):
        facts = {"layer": layer, "autonomous": position in autonomous} if layer else {}
        own = {name: in_json(cells[position]) for name, cells in columns.items()}
        yield _feature("Point", node.place, {"id": node.id, "label": label} | facts | own)


def _nodes(network: Network, prefix: str) -> list[_Node]:
    places = (None if math.isnan(place[0]) else place for place in as_written(network.coordinates).tolist())
    return [_Node(prefix + node, place) for node, place in zip(network.ids, places, strict=True)]


def _line(one: _Node, other: _Node, facts: dict[str, str]) -> _Feature:
    return _feature("LineString", _path(one, other), {"source": one.id, "target": other.id} | facts)


def _path(one: _Node, other: _Node) -> list[list[float]] | None:
    return [one.place, other.place] if one.place and other.place else None


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> _Feature:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}
