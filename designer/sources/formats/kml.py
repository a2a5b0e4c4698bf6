"""KML's placemarks. GDAL cannot be held to its KML driver for a text file, so they are parsed here."""

import re
from collections.abc import Sequence
from typing import Any

from designer.errors import counted
from designer.sources.document import Document
from designer.sources.formats.xml_parser import Attributes, XmlParser
from designer.sources.json_text import Object
from designer.sources.maps.collecting import Collector
from designer.sources.maps.layer import Layer


def read_kml(document: Document, chosen: Sequence[str]) -> list[Layer]:
    """Read the placemarks of all folders together. Their names, ids and extended data are properties."""
    parser = _KmlParser(document, Collector(document.origin, chosen, document.diagnostics))
    if links := sum(document.path.parent / link not in (document.archive or ()) for link in parser.links):
        skipped = counted(links, "link")
        document.diagnostics.warn(f"Did not follow {skipped} to other files in {document.path}.")
    return parser.collector.layers()


class _KmlParser(XmlParser):
    def __init__(self, document: Document, collector: Collector) -> None:
        self.collector = collector
        self.links: list[str] = []
        self._first_line = 0
        self._properties: Object = {}
        self._shapes: list[Object] = []
        self._rings: list[Any] = []
        self._track: list[object] = []
        super().__init__(document, "kml")

    def _start(self, parent: str, tag: str, attributes: Attributes) -> None:
        if tag == "Placemark":
            self._first_line, self._shapes, self._rings = self._line, [], []
            self._properties = {"id": attributes.get("id")}

    def _end(self, parent: str, tag: str, attributes: Attributes) -> None:
        match parent, tag:
            case "Point", "coordinates":
                self._shapes += [{"type": "Point", "coordinates": at} for at in self._positions()[:1]]
            case "LinearRing", "coordinates" if self._open[-2][0].endswith("BoundaryIs"):
                self._rings.append(self._positions())
            case "LineString" | "LinearRing", "coordinates":
                self._shapes.append({"type": "LineString", "coordinates": self._positions()})
            case "Track", "coord" if numbers := self._content({}).split():  # An empty one is a missed fix.
                self._track.append(_position(",".join(numbers)))
            case _, "Track":
                if len(self._track) > 1 or parent != "MultiTrack":
                    self._shapes.append({"type": "LineString", "coordinates": self._track})
                self._track = []
            case _, "Polygon":
                self._shapes.append({"type": "Polygon", "coordinates": self._rings})
                self._rings = []
            case ("Placemark", "name") | (_, "SimpleData"):
                self._properties[attributes.get("name", tag)] = self._content(attributes)
            case "Data", "value":
                self._properties[self._open[-1][1].get("name", "")] = self._content(attributes)
            case "Link" | "Url", "href" if self._open[-2][0] == "NetworkLink":
                self.links.append(self._content(attributes))
            case _, "Placemark":
                several = {"type": "GeometryCollection", "geometries": self._shapes}
                shape = several if len(self._shapes) > 1 else next(iter(self._shapes), None)
                self.collector.add(self._first_line, self._properties, shape)

    def _positions(self) -> list[object]:
        """Split at blanks that are not beside a comma. What is no position stays text, and is a fault."""
        text = self._content({})
        return list(map(_position, re.split(r"(?<![,\s])\s++(?!,)", text))) if text else []


def _position(text: str) -> object:
    try:
        numbers = list(map(float, text.split(",")))
    except ValueError:
        return text
    return numbers[:2] if len(numbers) in (2, 3) else text
