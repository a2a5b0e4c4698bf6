"""Converts the values that the Neo4j driver returns into JSON values."""

from typing import Any

from neo4j import graph, spatial, time, vector

from designer.sources.database import Node, Relationship, SpatialPoint

_TEMPORAL_TYPES = (time.Date, time.Time, time.DateTime, time.Duration)


def json_value(value: Any) -> Any:
    """Return a value of any Cypher type as text, numbers, lists and dictionaries."""
    match value:
        case None | str() | int() | float():
            return value
        case graph.Node():
            return Node(
                element_id=value.element_id, labels=sorted(value.labels), properties=json_value(dict(value))
            )
        case graph.Relationship():
            start, end = (getattr(node, "element_id", None) for node in value.nodes)
            return Relationship(
                element_id=value.element_id,
                type=value.type,
                start=start,
                end=end,
                properties=json_value(dict(value)),
            )
        case graph.Path():
            return {
                "nodes": json_value(list(value.nodes)),
                "relationships": json_value(list(value.relationships)),
            }
        case spatial.Point():
            is_geographic = isinstance(value, spatial.WGS84Point)
            axes = ("longitude", "latitude", "height") if is_geographic else "xyz"
            return SpatialPoint(srid=value.srid, **dict(zip(axes, value, strict=False)))
        case list():
            return list(map(json_value, value))
        case dict():
            return {name: json_value(each) for name, each in value.items()}
    return _as_text_or_list(value)


def _as_text_or_list(value: object) -> object:
    if isinstance(value, vector.Vector):
        return value.to_native()
    if isinstance(value, bytes | bytearray):
        return value.hex()
    return value.iso_format() if isinstance(value, _TEMPORAL_TYPES) else str(value)
