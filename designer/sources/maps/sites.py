"""The nodes of a map: which stations and line ends are one node, and where along each line they lie."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from designer.errors import InputError, counted
from designer.errors.options import option
from designer.sources.diagnostics import Diagnostics
from designer.sources.maps.layer import Layer
from designer.sources.maps.surface import SAME, Surface, least
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import components

_MOST_PAIRS = 50_000_000
_CHUNK = 50_000
_MOST_TRIES = 30_000_000  # Pairs of a loose end and a line whose box holds it.


class Sites:
    """The stations, and after them every other place where a line ends. One site stands for each node.

    An end joins the nearest station within `snap`. Other ends join each other, and any end that has joined
    a station. Two stations are never joined for being near, only for lying in one area.

    Attributes:
        snap: The metres within which ends are joined.
        reach: The metres within which an end that is not joined counts as a near miss.
        places: Where the sites are.
        stations: How many are stations.
        at_tips: The site of each part's two ends.
        node: The site that stands for each site.
        to_area: Each site's distance from the nearest area, if that is within reach.
    """

    def __init__(self, lines: Layer, stations: Layer, surface: Surface, snap: float, reach: float) -> None:
        self.surface, self.snap, self.reach = surface, snap, reach
        self.stations = count = len(stations)
        rows = np.concatenate([stations.vertices, lines.vertices[lines.tips.ravel()]])
        _, first, inverse = np.unique(rows.view(complex).ravel(), return_index=True, return_inverse=True)
        twin = first[inverse]
        is_site = (twin == np.arange(len(rows))) | (np.arange(len(rows)) < count)
        self.places: Floats = rows[is_site]
        self.at_tips: Ints = (np.cumsum(is_site) - 1)[twin[count:]].reshape(-1, 2)
        self.node: Ints = np.arange(len(self.places))
        self.to_area = np.full(len(self.places), np.inf)

        site, area, gaps = self._near_areas(stations)
        np.minimum.at(self.to_area, site, gaps)
        inside = np.column_stack([site, area])[(site < count) & (gaps <= SAME)]
        in_one_place = np.column_stack([self.node[:count], twin[:count]])
        groups = components(count, np.concatenate([inside, in_one_place]))
        has_no_id = np.array(stations.column("id"), dtype=object) == ""
        has_no_label = np.array(stations.labels("id"), dtype=object) == ""
        self.node[:count] = least(groups, 2 * has_no_id + has_no_label)[groups]
        self._points = count - len(stations.outlines)
        if len(self.places) > count:
            self._join_to_stations(site, area, gaps)
            self._join_to_each_other()

    def account(self, diagnostics: Diagnostics) -> Floats:
        """Say what areas and shared places have joined. Give the gap that snapping closed at each end."""
        ends = self.at_tips.ravel()
        if inside := np.count_nonzero(self.to_area[ends] <= SAME):
            diagnostics.note(f"Joined {counted(int(inside), 'line end')} inside the area of a station.")
        doubles = np.flatnonzero(self.node[: self._points] != np.arange(self._points))
        if lost := np.count_nonzero(self.to_area[doubles] > SAME):
            diagnostics.warn(f"Left out {counted(int(lost), 'point')} with no place of its own.")
        if housed := len(doubles) - lost:
            diagnostics.note(f"Merged {counted(int(housed), 'point')} into the station around them.")
        moved = ends[(ends >= self.stations) & (self.node[ends] != ends)]
        gaps = self.surface.metres(self.places[moved], self.places[self.node[moved]])
        return np.asarray(np.minimum(gaps, self.to_area[moved]))

    def _near_areas(self, stations: Layer) -> tuple[Ints, Ints, Floats]:
        if not len(stations.outlines):
            return self.node[:0], self.node[:0], self.to_area[:0]
        outlines = stations.moved(self.surface.flat).outlines
        site, area, gaps = self.surface.near(self.places, outlines, self.reach)
        return site, area + len(stations) - len(stations.outlines), gaps

    def _join_to_stations(self, site: Ints, station: Ints, gaps: Floats) -> None:
        ends, space = np.arange(self.stations, len(self.places)), self.surface.in_space(self.places)
        tree = KDTree(space[: self._points])
        distances, nearest = tree.query(space[ends], distance_upper_bound=2 * self.snap)
        site, station, gaps = np.append(site, ends), np.append(station, nearest), np.append(gaps, distances)
        best = least(site, gaps)
        best = best[(site[best] >= self.stations) & (gaps[best] <= self.snap)]
        self.node[site[best]] = self.node[station[best]]

    def _join_to_each_other(self) -> None:
        tree, node = KDTree(self.surface.in_space(self.places[self.stations :])), self.node[self.stations :]
        if tree.count_neighbors(tree, self.snap) > _MOST_PAIRS:
            given = option("snap", int(self.snap) if self.snap % 1 == 0 else self.snap)
            raise InputError(f"{given} would join the ends of the map wholesale. Give less.")
        pairs, is_free = tree.query_pairs(self.snap, output_type="ndarray"), node >= self.stations
        groups = components(len(node), pairs[is_free[pairs].all(axis=1)])
        leaders = node[least(groups, node)]
        free, held = np.concatenate([pairs, pairs[:, ::-1]]).T
        free, held = (each[is_free[free] & ~is_free[held]] for each in (free, held))
        best = least(groups[free], np.linalg.norm(tree.data[free] - tree.data[held], axis=1))
        leaders[groups[free[best]]] = node[held[best]]
        node[:] = leaders[groups]


class Stops(NamedTuple):
    """Sites on parts of lines. `along` orders those of a part, and `gaps` says how far off they lie."""

    parts: Ints
    along: Floats
    sites: Ints
    gaps: Floats

    def only(self, which: Ints | Mask) -> "Stops":
        """Pick some."""
        return Stops(self.parts[which], self.along[which], self.sites[which], self.gaps[which])

    def plus(self, *others: "Stops") -> "Stops":
        """Add more."""
        return Stops(*map(np.concatenate, zip(self, *others, strict=True)))

    def edges(self, node: Ints) -> tuple[Ints, Ints]:
        """Return the nodes that follow each other, and their parts. Only a whole part can be a loop."""
        order = np.lexsort((self.along, self.parts))
        parts, nodes = self.parts[order], node[self.sites[order]]
        is_whole = np.bincount(parts)[parts[1:]] == 2
        is_edge = (parts[1:] == parts[:-1]) & ((nodes[1:] != nodes[:-1]) | is_whole)
        return np.column_stack([nodes[:-1], nodes[1:]])[is_edge], parts[1:][is_edge]


def at_vertices(lines: Layer, sites: Sites) -> Stops:
    """Stop at both ends of each part, and at any vertex between that is within `snap` of another node."""
    surface, snap = sites.surface, sites.snap
    parts = np.arange(len(lines.sizes))
    along = np.tile([-np.inf, np.inf], len(parts))
    ends = Stops(parts.repeat(2), along, sites.at_tips.ravel(), np.zeros(2 * len(parts)))
    inner = np.delete(np.arange(len(lines.vertices)), lines.tips.ravel())
    if not len(inner):
        return ends
    tree = KDTree(surface.in_space(sites.places))
    gaps, nearest = tree.query(surface.in_space(lines.vertices[inner]), distance_upper_bound=2 * snap)
    run = np.cumsum(np.linalg.norm(np.diff(surface.flat(lines.vertices), axis=0, prepend=0), axis=1))
    owners = parts.repeat(lines.sizes)[inner]
    found = Stops(owners, run[inner] - run[lines.tips[owners, 0]], np.asarray(nearest), np.asarray(gaps))
    found = found.only(found.gaps <= snap)
    is_own_end = (sites.node[found.sites] == sites.node[sites.at_tips[found.parts]].T).any(axis=0)
    return ends.plus(found.only(~is_own_end | (found.gaps == 0)))


def taps(lines: Layer, sites: Sites, loose: Ints, stops: Stops) -> Stops | None:
    """Find for each loose node the nearest line within reach that does not stop at it.

    None means that the lines are too long and too many to search, as in a drawing of a random graph.
    """
    surface = sites.surface
    found, size = stops.only(loose[:0]), len(sites.places)
    if not len(loose):
        return found
    flat, places = surface.flat(lines.vertices), sites.places[loose]
    if _tries(flat, lines.tips[:, 0], surface.flat(places)) > _MOST_TRIES:
        return None
    for start in range(0, len(lines.sizes), _CHUNK):
        sizes, tips = lines.sizes[start : start + _CHUNK], lines.tips[start : start + _CHUNK]
        indices = np.arange(len(sizes)).repeat(sizes)
        shapes = np.asarray(shapely.linestrings(flat[tips[0, 0] : tips[-1, 1] + 1], indices=indices))
        place, part, gaps = surface.near(places, shapes, sites.reach)
        along = shapely.line_locate_point(shapes[part], shapely.points(surface.flat(places[place])))
        found = found.plus(Stops(part + start, np.asarray(along), loose[place], gaps))
    known = stops.parts * size + sites.node[stops.sites]
    found = found.only(~np.isin(found.parts * size + found.sites, known))
    return found.only(least(found.sites, found.gaps))


def _tries(vertices: Floats, starts: Ints, places: Floats) -> float:
    """Estimate how many places lie in the parts' boxes, from how many do along each axis."""
    low, high = np.minimum.reduceat(vertices, starts), np.maximum.reduceat(vertices, starts)
    xs, ys = np.sort(places, axis=0).T
    across = np.searchsorted(xs, high[:, 0]) - np.searchsorted(xs, low[:, 0])
    up = np.searchsorted(ys, high[:, 1]) - np.searchsorted(ys, low[:, 1])
    return float((across * up).sum() / len(places))
