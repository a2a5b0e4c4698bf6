"""Where to draw nodes: on a map if they have coordinates, and by their connections if not.

A map has the coasts and borders around its nodes, from Natural Earth.
"""

import gzip
import json
import random
from functools import cache

import igraph
import numpy as np
from scipy.stats import rankdata

from designer.runtime.seeds import stream
from designer.sources.catalogues import DATA
from designer.topology import Floats, Ints, Network

_PIVOTS = 100
_MOST_FOR_SPRINGS = 1_000  # Kamada and Kawai's layout needs the distance of every pair.
OUTLINES_FILE = DATA / "outlines.json.gz"
STEPS_A_DEGREE = 100
CREDIT = "Coasts and borders: Natural Earth."

_MARGIN = 0.6  # Added on each side, as a share of the map's extent.
_LEAST_EXTENT = 0.7  # In degrees. On a smaller map, lines made for 1:50 million would put nodes in the sea.
_MOST_POINTS = 8_000


def is_mappable(network: Network) -> bool:
    """Tell whether enough nodes have coordinates for the rest to be put among them."""
    return bool(network.located.mean() >= 0.5)


def projected(places: Floats, around: Floats) -> Floats:
    """Return x and y for longitudes and latitudes, shape (n, 2), true to scale at the middle of `around`.

    The map is cut opposite that middle, so a network may cross the date line:

    >>> fiji = np.array([[179.0, 0.0], [-179.0, 0.0]])
    >>> projected(fiji, fiji).round(6).tolist()
    [[-1.0, 0.0], [1.0, 0.0]]
    """
    middle = np.degrees(np.angle(np.exp(1j * np.radians(around[:, 0])).mean()))
    east = (places[:, 0] - middle + 180) % 360 - 180
    return np.column_stack([east * np.cos(np.radians(around[:, 1].mean())), places[:, 1]])


def outlines(around: Floats) -> list[Floats]:
    """Return the projected lines near `around`: longitudes and latitudes in degrees, shape (n, 2).

    >>> len(outlines(np.array([[-30.0, 20.0], [-35.0, 25.0]])))  # The middle of the Atlantic.
    0
    """
    nodes = projected(around, around)
    if (extent := np.ptp(nodes, axis=0).max()) < _LEAST_EXTENT:
        return []
    places, line = _all_points()
    points = projected(places, around)
    low, high = nodes.min(axis=0) - _MARGIN * extent, nodes.max(axis=0) + _MARGIN * extent
    kept = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
    jumps = np.abs(np.diff(points[kept, 0])) > np.ptp(points[:, 0]) / 2  # Across the cut of the projection.
    is_break = (np.diff(kept) > 1) | (np.diff(line[kept]) > 0) | jumps
    parts = np.split(points[kept], np.flatnonzero(is_break) + 1)
    stride = len(kept) // _MOST_POINTS + 1
    return [np.vstack([part[:-1:stride], part[-1]]) for part in parts if len(part) > stride]


@cache
def _all_points() -> tuple[Floats, Ints]:
    """Return the longitude and latitude of all points, shape (points, 2), and each point's line number."""
    moves = json.loads(gzip.decompress(OUTLINES_FILE.read_bytes()))
    points = np.concatenate([np.reshape(line, (-1, 2)).cumsum(axis=0) for line in moves])
    return points / STEPS_A_DEGREE, np.arange(len(moves)).repeat([np.size(line) // 2 for line in moves])


def laid_out(network: Network) -> Floats:
    """Return x and y, shape (nodes, 2), that put neighbours close together. The result is repeatable."""
    size = len(network)
    # An extra node, which is not drawn, joins the components, so that every distance is finite.
    joins = [(size, first) for first in np.unique(network.components, return_index=True)[1].tolist()]
    graph = igraph.Graph(size + 1, network.edges.tolist() + joins)
    rough = _scaled_from_pivots(graph)
    if size <= _MOST_FOR_SPRINGS:
        return np.array(graph.layout_kamada_kawai(seed=(rough * size**0.5 / 4).tolist()).coords[:size])
    start = _evened(rough) * size**0.5 * 0.75  # About the radius at which the forces balance.
    igraph.set_random_number_generator(random.Random(0))
    try:
        layout = graph.layout_fruchterman_reingold(seed=start.tolist(), niter=100, start_temp=0.6)
    finally:
        igraph.set_random_number_generator(random)
    places: Floats = np.array(layout.coords[:size])
    return _evened(places) + places / float(np.abs(places).max())  # Half even spread, half true shape.


def _scaled_from_pivots(graph: igraph.Graph) -> Floats:
    """Return a rough layout with standard deviation 1, by Brandes and Pich's multidimensional scaling."""
    draws = stream(0, "drawing")
    squares = np.square(graph.distances(draws.permutation(graph.vcount())[:_PIVOTS].tolist()), dtype=float).T
    squares += squares.mean() - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True)
    vectors, values, _ = np.linalg.svd(squares, full_matrices=False)
    places = vectors[:, :2] * np.sqrt(values[:2])
    return np.asarray(places / places.std() + draws.normal(0, 0.01, places.shape))  # Part equal points.


def _evened(places: Floats) -> Floats:
    """Return the points spread over the unit disc by their rank on each axis, which opens dense areas."""
    square = 2 * rankdata(places, axis=0) / len(places) - 1
    return np.asarray(square * np.sqrt(1 - square[:, ::-1] ** 2 / 2))
