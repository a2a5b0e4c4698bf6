"""The nodes along each line: at its ends, at its vertices, and where another line ends on it."""

from typing import NamedTuple

import numpy as np

from designer.sources.maps.layer import Layer
from designer.sources.maps.sites import Sites
from designer.sources.maps.surface import Surface, least
from designer.topology import Floats, Ints, Mask

_CHUNK = 50_000
_MOST_TRIES = 30_000_000  # Pairs of a loose end and a line whose box holds it.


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
        """Give the nodes that follow each other, and their parts. Only a whole part can be a loop."""
        order = np.lexsort((self.along, self.parts))
        parts, nodes = self.parts[order], node[self.sites[order]]
        is_whole = np.bincount(parts)[parts[1:]] == 2
        is_edge = (parts[1:] == parts[:-1]) & ((nodes[1:] != nodes[:-1]) | is_whole)
        return np.column_stack([nodes[:-1], nodes[1:]])[is_edge], parts[1:][is_edge]


def at_vertices(lines: Layer, sites: Sites, surface: Surface, snap: float) -> Stops:
    """Stop at both ends of each part, and at any vertex between that is within `snap` of another node."""
    from scipy.spatial import KDTree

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


def taps(
    lines: Layer, sites: Sites, loose: Ints, stops: Stops, surface: Surface, reach: float
) -> Stops | None:
    """Find for each loose node the nearest line within reach that does not stop at it.

    None means that the lines are too long and too many to search, as in a drawing of a random graph.
    """
    import shapely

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
        place, part, gaps = surface.near(places, shapes, reach)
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
