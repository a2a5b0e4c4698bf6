"""GeoJSON: lines are edges, and the points and the places where lines end are nodes."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from designer.errors import counted, listed, quoted
from designer.sources.attributes import LABELS, as_text, plain
from designer.sources.document import Document
from designer.sources.draft import Draft
from designer.sources.findings import Findings, Origin
from designer.sources.formats.geojson_features import Feature, Place, features
from designer.sources.records import Records
from designer.sources.tables.ends import usual_pairs
from designer.sources.tables.headings import IDS

_GEOGRAPHIC = re.compile(r"CRS:?8[34]|\b(?:4326|4258|4269|4283|4979)\b")  # WGS 84, or within metres of it.


def read_geojson(document: Document, findings: Findings) -> Draft:
    """Join lines by the ids in their properties if most lines have two, and else where they meet."""
    points: list[Feature] = []
    lines: list[Feature] = []
    for feature in features(document):
        is_line = feature.kind == "line" or (not feature.kind and _end_keys(feature))
        (lines if is_line else points).append(feature)
    graph = _Graph(Origin(document.origin.name, "feature"), findings)
    findings.raise_faults()
    if not lines and not any("id" in point.properties for point in points):
        raise document.origin.error("there are no lines in it. An edge is a LineString.")
    if keys := _naming(lines, points):
        graph.join_by_name(points, lines, *keys)
    else:
        graph.join_by_place(points, lines)
    return graph.draft(_why_not_degrees(document, graph.places))


class _Graph:
    """The nodes and edges of the features. `places` has each node's place, if that is known."""

    def __init__(self, origin: Origin, findings: Findings) -> None:
        self.places: list[Place | None] = []
        self._records, self._findings = Records(origin), findings

    def join_by_name(
        self, points: list[Feature], lines: list[Feature], source: str, target: str, key: str
    ) -> None:
        """Make an edge of each line. With no points, a node is where most of its lines end."""
        self._findings.notes.append(f"Edges come from the properties {quoted(source)} and {quoted(target)}.")
        seen_at: dict[str, list[tuple[int, Place | None]]] = defaultdict(list)
        for line in lines:
            one, other = as_text(line.properties.get(source)), as_text(line.properties.get(target))
            self._records.edges.add(line.number, one, other)
            if not points:
                seen_at[one].append((line.number, line.paths[0][0] if line.paths else None))
                seen_at[other].append((line.number, line.paths[-1][-1] if line.paths else None))
        for point in points:
            self._add(point.number, as_text(point.properties.get(key)), point.place, point.label(key))
        scattered = []
        for node, sightings in seen_at.items():
            places = Counter(place for _, place in sightings if place)
            if node:
                self._add(sightings[0][0], node, max(places, key=places.__getitem__, default=None))
            if len(places) > 1:
                scattered.append(node)
        if scattered:
            self._findings.warnings.append(
                f"The lines of {listed(scattered, 3)} end in different places, and the commonest was taken. "
                "Add a Point for each node to settle it."
            )

    def join_by_place(self, points: list[Feature], lines: list[Feature]) -> None:
        """Make a node of each point and each line's end, and split a line wherever it has a vertex at one."""
        self._findings.notes.append(
            "Lines were joined where they end on a vertex of another line, or a point."
        )
        nodes: dict[Place, str] = {}
        for point in points:
            if point.place and point.place not in nodes:
                nodes[point.place] = as_text(point.properties.get("id")) or _spelled(point.place)
                self._add(point.number, nodes[point.place], point.place, point.label("id"))
        if lost := len(points) - len(nodes):
            self._findings.warnings.append(f"Left out {counted(lost, 'point')} with no place of its own.")
        paths = [(line.number, path) for line in lines for path in line.paths]
        for number, path in paths:
            for place in (path[0], path[-1]):
                if place not in nodes:
                    nodes[place] = _spelled(place)
                    self._add(number, nodes[place], place)
        for number, path in paths:
            for one, other in pairwise(nodes[place] for place in path if place in nodes):
                self._records.edges.add(number, one, other)
        if splits := len(self._records.edges) - len(paths):
            self._findings.notes.append(f"Split lines at {counted(splits, 'node')} along their way.")
        for line in lines:
            if not line.paths:
                self._findings.fault(self._records.origin, line.number, "the line has no geometry.")

    def draft(self, why_not_degrees: str | None) -> Draft:
        """Give the nodes their places, unless those are planar."""
        if why_not_degrees:
            self._findings.warnings.append(
                f"Left out the coordinates as planar: {why_not_degrees}. To keep them, save in WGS 84."
            )
        else:
            for position, place in enumerate(self.places):
                for name, value in zip(("longitude", "latitude"), place or (), strict=False):
                    self._records.describe(position, name, repr(value))
        return self._records.draft(self._findings)

    def _add(self, number: int, node: str, place: Place | None, label: dict[str, str] | None = None) -> None:
        self._records.add_node(number, node, label or {})
        self.places.append(place)


def _end_keys(feature: Feature) -> list[tuple[str, str]]:
    keys = list(feature.properties)
    return [(keys[one], keys[other]) for one, other in usual_pairs(keys)]


def _naming(lines: list[Feature], points: list[Feature]) -> tuple[str, str, str] | None:
    """Find the two properties by which most lines name their ends, and the one by which points answer."""
    if not lines:
        return "source", "target", "id"
    names = {name: None for point in points for name in point.properties}
    keys = [name for wanted in IDS + LABELS for name in names if plain(name) == wanted]
    fits: dict[tuple[str, str, str], int] = {}
    for source, target in _end_keys(lines[0]):
        named = [as_text(line.properties.get(end)) for line in lines for end in (source, target)]
        if not points and named.count("") < len(lines):
            fits[source, target, ""] = len(named) - named.count("")
        for key in keys:
            ids = {as_text(point.properties.get(key)) for point in points} - {""}
            if (found := sum(node in ids for node in named)) >= len(lines):
                fits[source, target, key] = found
    return max(fits, key=fits.__getitem__, default=None)


def _why_not_degrees(document: Document, places: list[Place | None]) -> str | None:
    """GeoJSON is in degrees by definition, but older files name another system, and some just use one."""
    system = as_text(document.json.get("crs") or "")
    if system and not _GEOGRAPHIC.search(system):
        return "the file names a system other than WGS 84"
    known = [place for place in places if place]
    if sum(abs(x) > 180 or abs(y) > 90 for x, y in known) > len(known) / 2:
        return "they are beyond the range of degrees"
    return None


def _spelled(place: Place) -> str:
    return " ".join(map(as_text, place))
