"""Coasts and borders from Natural Earth, around the nodes of a map."""

import gzip
import json
from functools import cache

import numpy as np

from designer.report.figures.placement import projected
from designer.sources.catalogues import DATA
from designer.topology import Floats, Ints

FILE = DATA / "outlines.json.gz"
STEPS_A_DEGREE = 100
CREDIT = "Coasts and borders: Natural Earth."

_MARGIN = 0.6  # Added on each side, as a share of the map's extent.
_LEAST_EXTENT = 0.7  # In degrees. On a smaller map, lines made for 1:50 million would put nodes in the sea.
_MOST_POINTS = 8_000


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
    moves = json.loads(gzip.decompress(FILE.read_bytes()))
    points = np.concatenate([np.reshape(line, (-1, 2)).cumsum(axis=0) for line in moves])
    return points / STEPS_A_DEGREE, np.arange(len(moves)).repeat([np.size(line) // 2 for line in moves])
