"""From features as GeoJSON has them, one at a time, to layers."""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from designer.errors import quoted
from designer.sources.attributes import LABELS, as_text, plain
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.json_text import Object, members
from designer.sources.maps.layer import Kind, Layer, matters
from designer.sources.maps.shapes import from_shapes
from designer.sources.node_quantities import is_quantity
from designer.sources.tables.ends import usual_pairs
from designer.sources.tables.headings import IDS

_RARE = ("Polygon", "MultiPolygon", "MultiPoint", "GeometryCollection")
_MOST_COLUMNS = 50  # Beyond these only what we read is kept: OpenStreetMap has thousands of rare tags.


class Collector:
    """Takes in points and lines without making an object of each. Shapely makes sense of other shapes."""

    def __init__(self, origin: Origin, chosen: Sequence[str], diagnostics: Diagnostics) -> None:
        self._origin, self._diagnostics = origin, diagnostics
        self._lines, self._points, self._ends, self._others = (_Features() for _ in range(4))
        self._shapes: list[object] = []
        self._seen: set[tuple[str, str]] = set()
        self._matters = cache(lambda name: matters(name, chosen))
        self._names_ends = cache(lambda *names: bool(usual_pairs(list(names))))

    def add(self, number: int, properties: Object, geometry: object) -> None:
        """Add a feature. One whose geometry is malformed is a fault."""
        kind, at = members(geometry).get("type"), members(geometry).get("coordinates")
        try:
            if kind == "LineString" or (geometry is None and self._names_ends(*properties)):
                self._add_line(number, properties, [] if at == [] or geometry is None else [at])
            elif kind == "Point" or geometry is None:
                self._points.add(number, properties, [] if at == [] or geometry is None else [[at]])
            elif kind == "MultiLineString" and isinstance(at, list):
                self._add_line(number, properties, [path for path in at if path != []])
            elif kind == "MultiPoint" and isinstance(at, list) and len(at) < 2:
                self._points.add(number, properties, [at] if at else [])
            else:
                self._shapes.append(_shape(geometry))
                self._others.add(number, properties, [])
        except ValueError as error:
            self._diagnostics.fault(self._origin, number, str(error))

    def layers(self, system: str = "") -> list[Layer]:
        """Return all that was added."""
        kinds: dict[Kind, _Features] = {"lines": self._lines, "points": self._points, "ends": self._ends}
        layers = [each.layer(kind, self._origin, system) for kind, each in kinds.items()]
        if self._shapes:
            others, shapes = self._others.layer("areas", self._origin, ""), np.fromiter(self._shapes, object)
            numbers, properties = others.numbers, others.properties
            layers += from_shapes(self._origin, numbers, shapes, properties, system, self._diagnostics)
        return layers

    def _add_line(self, number: int, properties: Object, paths: list[Any]) -> None:
        for path in paths:
            if not isinstance(path, list) or len(path) < 2:
                raise ValueError("a line needs two positions or more.")
        kept = {name: value for name, value in properties.items() if self._matters(name)}
        for name, value in kept.items():
            if isinstance(value, dict):
                kept[name] = self._add_end(number, value)
        self._lines.add(number, kept, paths)

    def _add_end(self, number: int, end: Object) -> str:
        """Keep a station that a line describes, as in OFDS, and give its id."""
        node, at = as_text(end.get("id", end.get("name"))), members(end.get("location")).get("coordinates")
        if node and (sighting := (node, repr(at))) not in self._seen:
            self._seen.add(sighting)
            self._ends.add(number, end | {"id": node}, [[at]] if at else [])
        return node


class _Features:
    def __init__(self) -> None:
        self._numbers, self._sizes, self._owners = array("i"), array("i"), array("i")
        self._vertices = array("d")
        self._columns: dict[str, list[str]] = {}
        self._texts: dict[str, str] = {}  # Each is kept once, however many lines name it.

    def add(self, number: int, properties: Object, paths: list[Any]) -> None:
        row, vertices = len(self._numbers), self._vertices
        before, position = len(vertices), None
        try:
            for path in paths:
                for position in path:
                    vertices.append(position[0])
                    vertices.append(position[1])
        except (TypeError, LookupError, OverflowError):
            del vertices[before:]
            raise ValueError(f"a position is two numbers, not {quoted(as_text(position)[:40])}.") from None
        self._numbers.append(number)
        for path in paths:
            self._sizes.append(len(path))
            self._owners.append(row)
        for name, value in properties.items():
            has_room = len(self._columns) < _MOST_COLUMNS or name in self._columns
            is_wanted = has_room or plain(name) in IDS + LABELS or is_quantity(name)
            if is_wanted and not isinstance(value, (dict, list)):
                column, text = self._columns.setdefault(name, []), as_text(value)
                if len(column) < row:
                    column += [""] * (row - len(column))
                column.append(self._texts.setdefault(text, text))

    def layer(self, kind: Kind, origin: Origin, system: str) -> Layer:
        for column in self._columns.values():
            column += [""] * (len(self._numbers) - len(column))
        numbers, sizes, owners = (np.asarray(each) for each in (self._numbers, self._sizes, self._owners))
        vertices = np.asarray(self._vertices).reshape(-1, 2)
        return Layer(kind, origin, numbers, self._columns, vertices, sizes, owners, system)


def _shape(geometry: object) -> object:
    import shapely

    if members(geometry).get("type") in _RARE:
        malformed = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
        with suppress(shapely.errors.ShapelyError, *malformed):
            return shapely.geometry.shape(members(geometry))
    raise ValueError("the feature has no sound point, line or polygon as its geometry.")
