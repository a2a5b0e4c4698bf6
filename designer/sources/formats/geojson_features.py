"""The features of a GeoJSON file, reduced to points and lines."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from designer.errors import counted, quoted
from designer.sources.attributes import LABELS, as_text, plain
from designer.sources.document import Document
from designer.sources.findings import Origin
from designer.sources.json_text import Object, members

Place = tuple[float, float]


class Feature(NamedTuple):
    """A feature, counted from 1. Its `id` is among its properties, and it has no kind if it has no geometry.

    A point has one path of one place.
    """

    number: int
    kind: Literal["point", "line", ""]
    paths: list[list[Place]]
    properties: Object

    @property
    def place(self) -> Place | None:
        """Where a point is."""
        return self.paths[0][0] if self.paths else None

    def label(self, id_key: str) -> dict[str, str]:
        """Give the properties that may be the label."""
        facts = self.properties
        return {key: as_text(facts[key]) for key in facts if key != id_key and plain(key) in LABELS}


def is_geojson(top: Object) -> bool:
    """Tell a collection of features, a feature or a bare line by its type."""
    return top.get("type") in ("FeatureCollection", "Feature", "LineString", "MultiLineString")


def features(document: Document) -> Iterator[Feature]:
    """Give the points and the lines. Other shapes are skipped with a warning; a malformed one is a fault."""
    origin, findings = Origin(document.origin.name, "feature"), document.findings
    skipped: Counter[str] = Counter()
    for number, feature in enumerate(map(members, _listed(document)), 1):
        properties = members(feature.get("properties"))
        if "id" in feature and properties.get("id") is None:
            properties["id"] = feature["id"]
        try:
            match feature.get("geometry", "absent"):
                case None:
                    yield Feature(number, "", [], properties)
                case {"type": "Point", "coordinates": at} | {"type": "MultiPoint", "coordinates": [at]}:
                    yield Feature(number, "point", [[_place(at)]], properties)
                case {"type": "LineString", "coordinates": path}:
                    yield Feature(number, "line", [_path(path)], properties)
                case {"type": "MultiLineString", "coordinates": [_, *_] as paths}:
                    yield Feature(number, "line", list(map(_path, paths)), properties)
                case {"type": "Polygon" | "MultiPolygon" | "MultiPoint" | "GeometryCollection" as shape}:
                    skipped[shape] += 1
                case _:
                    raise ValueError("the feature has no point or line as its geometry.")
        except ValueError as error:
            findings.fault(origin, number, str(error))
    findings.warnings += [
        f"Skipped {counted(count, 'feature')} of the type {shape}: only points and lines are read."
        for shape, count in skipped.items()
    ]


def _listed(document: Document) -> list[Any]:
    match document.json:
        case {"features": list(listed)}:
            return listed
        case {"type": "Feature"} as feature:
            return [feature]
        case {"type": "LineString" | "MultiLineString"} as geometry:
            return [{"geometry": geometry}]
    raise document.origin.error('this is not GeoJSON: it has no list "features".')


def _path(positions: object) -> list[Place]:
    if not isinstance(positions, list) or len(positions) < 2:
        raise ValueError("a line needs two positions or more.")
    return list(map(_place, positions))


def _place(position: object) -> Place:
    match position:
        case [float() | int() as x, float() | int() as y, *_] if abs(x) < 1e300 and abs(y) < 1e300:
            return float(x), float(y)
    raise ValueError(f"a position is two numbers, not {quoted(as_text(position)[:40])}.")
