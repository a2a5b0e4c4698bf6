"""Which stations and line ends are one node."""

import numpy as np

from designer.errors import InputError, counted
from designer.errors.options import option
from designer.sources.diagnostics import Diagnostics
from designer.sources.maps.layer import Layer
from designer.sources.maps.surface import SAME, Surface, least
from designer.topology import Floats, Ints
from designer.topology.arrays import components

_MOST_PAIRS = 50_000_000


class Sites:
    """The stations, and after them every other place where a line ends. One site stands for each node.

    An end joins the nearest station within `snap`. Other ends join each other, and any end that has joined
    a station. Two stations are never joined for being near, only for lying in one area.

    Attributes:
        places: Where the sites are.
        stations: How many are stations.
        at_tips: The site of each part's two ends.
        node: The site that stands for each site.
        to_area: Each site's distance from the nearest area, if that is within reach.
    """

    def __init__(self, lines: Layer, stations: Layer, surface: Surface, snap: float, reach: float) -> None:
        self._surface, self._snap = surface, snap
        self.stations = count = len(stations)
        rows = np.concatenate([stations.vertices, lines.vertices[lines.tips.ravel()]])
        _, first, inverse = np.unique(rows.view(complex).ravel(), return_index=True, return_inverse=True)
        twin = first[inverse]
        is_site = (twin == np.arange(len(rows))) | (np.arange(len(rows)) < count)
        self.places: Floats = rows[is_site]
        self.at_tips: Ints = (np.cumsum(is_site) - 1)[twin[count:]].reshape(-1, 2)
        self.node: Ints = np.arange(len(self.places))
        self.to_area = np.full(len(self.places), np.inf)

        site, area, gaps = self._near_areas(stations, reach)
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
        gaps = self._surface.metres(self.places[moved], self.places[self.node[moved]])
        return np.asarray(np.minimum(gaps, self.to_area[moved]))

    def _near_areas(self, stations: Layer, reach: float) -> tuple[Ints, Ints, Floats]:
        if not len(stations.outlines):
            return self.node[:0], self.node[:0], self.to_area[:0]
        site, area, gaps = self._surface.near(self.places, stations.moved(self._surface.flat).outlines, reach)
        return site, area + len(stations) - len(stations.outlines), gaps

    def _join_to_stations(self, site: Ints, station: Ints, gaps: Floats) -> None:
        from scipy.spatial import KDTree

        ends, space = np.arange(self.stations, len(self.places)), self._surface.in_space(self.places)
        tree = KDTree(space[: self._points])
        distances, nearest = tree.query(space[ends], distance_upper_bound=2 * self._snap)
        site, station, gaps = np.append(site, ends), np.append(station, nearest), np.append(gaps, distances)
        best = least(site, gaps)
        best = best[(site[best] >= self.stations) & (gaps[best] <= self._snap)]
        self.node[site[best]] = self.node[station[best]]

    def _join_to_each_other(self) -> None:
        from scipy.spatial import KDTree

        tree, node = KDTree(self._surface.in_space(self.places[self.stations :])), self.node[self.stations :]
        if tree.count_neighbors(tree, self._snap) > _MOST_PAIRS:
            given = option("snap", int(self._snap) if self._snap % 1 == 0 else self._snap)
            raise InputError(f"{given} would join the ends of the map wholesale. Give less.")
        pairs, is_free = tree.query_pairs(self._snap, output_type="ndarray"), node >= self.stations
        groups = components(len(node), pairs[is_free[pairs].all(axis=1)])
        leaders = node[least(groups, node)]
        free, held = np.concatenate([pairs, pairs[:, ::-1]]).T
        free, held = (each[is_free[free] & ~is_free[held]] for each in (free, held))
        best = least(groups[free], np.linalg.norm(tree.data[free] - tree.data[held], axis=1))
        leaders[groups[free[best]]] = node[held[best]]
        node[:] = leaders[groups]
