"""Joining lines where they meet, and saying what only just did not."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from designer.errors import counted, listed, quoted
from designer.errors.options import option
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Diagnostics
from designer.sources.draft import Draft
from designer.sources.maps.layer import Layer
from designer.sources.maps.sites import Sites, Stops, at_vertices, taps
from designer.sources.maps.surface import SAME, Surface, least
from designer.sources.node_quantities import overlaid
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import components, distinct

_REACH_TIMES, _LEAST_REACH = 10, 100  # How far beyond the snapping distance a miss is a near one.
_NEIGHBOURS = 8


def join_by_place(
    lines: Layer, stations: Layer, surface: Surface, metres: float, diagnostics: Diagnostics
) -> Draft:
    """Make a node of each station and of each place where lines end. Lines that only cross stay apart."""
    snap, reach = max(metres, SAME), max(_REACH_TIMES * metres, _LEAST_REACH)
    diagnostics.note(f"Lines were joined by place, within {metres:g} m ({option('snap')}).")
    lines, stations = _drawn(lines, "line", diagnostics), _drawn(stations, "point", diagnostics)
    if not len(lines):
        way_out = f"Name the properties of its ends with {option('columns')}."
        raise lines.origin.error(f"no line has a geometry. {way_out}")
    sites = Sites(lines, stations, surface, snap, reach)
    stops = at_vertices(lines, sites)
    loose = _dead_ends(stops.edges(sites.node)[0], sites)[0]
    if (tapping := taps(lines, sites, loose, stops)) is None:
        diagnostics.warn("The lines cross too much to find ends that touch one between its vertices.")
        tapping = stops.only(loose[:0])
    stops = stops.plus(tapping.only(tapping.gaps <= snap))
    edges, parts = stops.edges(sites.node)

    gaps = np.concatenate([sites.account(diagnostics), stops.gaps[least(stops.sites, -stops.gaps)]])
    if len(gaps := gaps[gaps > SAME]):
        diagnostics.note(f"Joined {counted(len(gaps), 'line end')} across gaps of up to {gaps.max():,.2f} m.")
    if splits := len(parts) - len(distinct(parts)):
        diagnostics.note(f"Split lines at {counted(splits, 'node')} along their way.")
    if (is_pieced := np.bincount(lines.owners)[lines.owners[parts]] > 1).any():
        features = lines.owners[parts[is_pieced]]
        pieces = _bridged(edges[is_pieced], features, surface.in_space(sites.places), diagnostics)
        is_fixed = np.arange(len(sites.places)) < sites.stations
        is_fixed[edges[~is_pieced]] = True
        edges = np.concatenate([edges[~is_pieced], _seamless(*pieces, is_fixed)])
    _warn_of_misses(_misses(edges, sites, tapping), sites, diagnostics)
    return _draft(edges, sites, stations, diagnostics)


def _drawn(layer: Layer, noun: str, diagnostics: Diagnostics) -> Layer:
    is_drawn = np.bincount(layer.owners, minlength=len(layer)) > 0
    if is_drawn.all():
        return layer
    first = layer.origin.at(int(layer.numbers[is_drawn.argmin()]))
    diagnostics.warn(f"Left out {counted(int((~is_drawn).sum()), noun)} with no geometry, from {first}.")
    return layer.only(is_drawn)


def _dead_ends(edges: Ints, sites: Sites) -> tuple[Ints, Ints]:
    """List the nodes that are no station and have one neighbour, and that neighbour."""
    size = len(sites.places)
    arcs = edges[(edges >= sites.stations).any(axis=1) & (edges[:, 0] != edges[:, 1])]
    nodes, neighbours = np.divmod(distinct(np.concatenate([arcs @ (size, 1), arcs @ (1, size)])), size)
    is_dead = (nodes >= sites.stations) & (np.bincount(nodes, minlength=size)[nodes] == 1)
    return nodes[is_dead], neighbours[is_dead]


def _misses(edges: Ints, sites: Sites, tapping: Stops) -> Floats:
    """Return each site's distance from what a wider snapping would join it to, or infinity.

    That counts for a dead end if it is less than half its line's span, and for any end in a lesser component.
    """
    size, (dead, neighbours) = len(sites.places), _dead_ends(edges, sites)
    gaps, limits = np.full(size, np.inf), np.zeros(size)
    limits[dead] = sites.surface.metres(sites.places[dead], sites.places[neighbours]) / 2
    groups, is_used = components(size, edges)[sites.node], np.bincount(edges.ravel(), minlength=size) > 0
    is_doubtful = (limits[sites.node] > 0) | (groups != np.bincount(groups).argmax())
    ends = np.flatnonzero(is_doubtful & is_used[sites.node] & (sites.node >= sites.stations))
    if not len(ends):
        return gaps
    space = sites.surface.in_space(sites.places)
    found = KDTree(space).query(space[ends], _NEIGHBOURS, distance_upper_bound=sites.reach)
    distances, nearest = map(np.asarray, found)
    nearest, nodes = nearest.clip(max=size - 1), sites.node[ends]
    is_miss = (distances < limits[nodes, None]) | (groups[nearest] != groups[ends, None])
    counts = is_miss & (sites.node[nearest] != nodes[:, None])
    np.minimum.at(gaps, nodes, np.where(counts, distances, np.inf).min(axis=1))
    for near, distance in ((nodes, sites.to_area[ends]), (tapping.sites, tapping.gaps)):
        is_near = (sites.snap < distance) & (distance < limits[near])
        np.minimum.at(gaps, near[is_near], distance[is_near])
    return gaps


def _warn_of_misses(gaps: Floats, sites: Sites, diagnostics: Diagnostics) -> None:
    if len(missing := np.flatnonzero(np.isfinite(gaps))):
        nearest, widest = missing[gaps[missing].argmin()], math.ceil(gaps[missing].max())
        diagnostics.warn(
            f"Found {counted(len(missing), 'loose end')} just too far from another line or a station: "
            f"{quoted(_spelled(sites.places[nearest].tolist()))} misses by {gaps[nearest]:,.1f} m. "
            f"{option('snap', widest)} would join {'them all' if len(missing) > 1 else 'it'}."
        )


def _draft(edges: Ints, sites: Sites, stations: Layer, diagnostics: Diagnostics) -> Draft:
    """Give the nodes their ids: a station's own, if it has one to itself, and else the place."""
    is_node = np.bincount(edges.ravel(), minlength=len(sites.places)) > 0
    is_node[sites.node[: sites.stations]] = True
    nodes, places = np.flatnonzero(is_node), sites.places[is_node]
    kept = nodes[nodes < sites.stations].tolist()
    blanks = [""] * (len(nodes) - len(kept))  # For the nodes that are no station.
    columns = stations.column("id"), stations.labels("id")
    own, labels = ([texts[site] for site in kept] + blanks for texts in columns)
    if repeated := [node for node, count in Counter(own).items() if node and count > 1]:
        diagnostics.warn(f"Several stations have the ids {listed(repeated, 3)}, so they go by their places.")
    shared = {"", *repeated}
    ids = [_spelled(places[at].tolist()) if node in shared else node for at, node in enumerate(own)]
    # A station that was merged into another brings its quantities along.
    found = stations.quantities("id", diagnostics)
    at = (np.cumsum(is_node) - 1)[sites.node[: sites.stations]]
    quantities = overlaid({}, found, at.tolist(), len(ids))
    return Draft(ids, (np.cumsum(is_node) - 1)[edges], labels, places, quantities=quantities)


def _spelled(place: list[float]) -> str:
    return " ".join(map(as_text, place))


def _bridged(edges: Ints, features: Ints, space: Floats, diagnostics: Diagnostics) -> tuple[Ints, Ints]:
    """Add to each feature the shortest edges that make it connected. `space` has each node's point."""
    keys, local = np.unique(features[:, None].astype(np.int64) * len(space) + edges, return_inverse=True)
    (owners, nodes), pieces = np.divmod(keys, len(space)), components(len(keys), local.reshape(-1, 2))
    broken = np.unique(owners[1:][(owners[1:] == owners[:-1]) & (pieces[1:] != pieces[:-1])])
    spans = zip(broken, np.searchsorted(owners, broken), np.searchsorted(owners, broken + 1), strict=True)
    rows = [
        (feature, nodes[start + one], nodes[start + other])
        for feature, start, stop in spans
        for one, other in _bridges(space[nodes[start:stop]], pieces[start:stop])
    ]
    if not rows:
        return edges, features
    bridges = np.array(rows)
    widest = np.linalg.norm(space[bridges[:, 1]] - space[bridges[:, 2]], axis=1).max()
    done = f"Bridged {counted(len(rows), 'gap')} of up to {widest:,.0f} m between the parts of a line."
    diagnostics.warn(f"{done} If parts are lines of their own, split their feature.")
    return np.concatenate([edges, bridges[:, 1:]]), np.concatenate([features, bridges[:, 0]])


def _seamless(edges: Ints, features: Ints, is_fixed: Mask) -> Ints:
    """Remove the nodes at which one part of a feature merely goes on in another."""
    size, ends, others = len(is_fixed), edges.ravel(), edges[:, ::-1].ravel()
    order = np.argsort(ends, kind="stable")
    first, second = (each[ends[order[1:]] == ends[order[:-1]]] for each in (order[:-1], order[1:]))
    is_seam = np.zeros(size, dtype=bool)
    is_seam[ends[first]] = (features[first // 2] == features[second // 2]) & (others[first] != others[second])
    is_seam &= ~is_fixed & (np.bincount(ends, minlength=size) == 2)
    chains = components(size, edges[is_seam[edges].all(axis=1)])
    exits = np.flatnonzero(is_seam[ends] & ~is_seam[others])
    exits = exits[np.argsort(chains[ends[exits]], kind="stable")]
    is_seam &= np.isin(chains, chains[ends[exits]])  # A ring has no exit, and stays.
    return np.concatenate([edges[~is_seam[edges].any(axis=1)], others[exits].reshape(-1, 2)])


def _bridges(points: Floats, pieces: Ints) -> Iterator[tuple[int, int]]:
    """Grow a spanning tree over the pieces, nearest first."""
    gaps, partners = np.full(len(points), np.inf), np.zeros(len(points), dtype=np.int64)
    is_left, newest = np.ones(len(points), dtype=bool), 0
    while True:
        piece = np.flatnonzero(pieces == pieces[newest])
        is_left[piece] = False
        if not is_left.any():
            return
        distances, nearest = KDTree(points[piece]).query(points)
        partners, gaps = np.where(distances < gaps, piece[nearest], partners), np.minimum(gaps, distances)
        newest = int(np.where(is_left, gaps, np.inf).argmin())
        yield int(partners[newest]), newest
