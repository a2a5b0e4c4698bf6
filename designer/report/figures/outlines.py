"""Coasts and borders from Natural Earth, around the nodes of a map."""

import gzip
import json
from functools import cache

import numpy as np

from designer.report.figures.placement import projected
from designer.sources.catalogues import DATA
from designer.topology import Floats

FILE = DATA / "outlines.json.gz"
STEPS_A_DEGREE = 100
CREDIT = "Coasts and borders: Natural Earth."

_MARGIN = 0.6  # Of a map's extent, on each side.
_LEAST_EXTENT = 0.7  # In degrees. On a smaller map, lines made for 1:50 million would put nodes in the sea.
_MOST_POINTS = 8_000


def outlines(around: Floats) -> list[Floats]:
    """Give the lines near some longitudes and latitudes, projected as those are.

    >>> len(outlines(np.array([[-30.0, 20.0], [-35.0, 25.0]])))  # The middle of the Atlantic.
    0
    """
    nodes = projected(around, around)
    if (extent := np.ptp(nodes, axis=0).max()) < _LEAST_EXTENT:
        return []
    places, line = _all()
    points = projected(places, around)
    is_near = (
        (points >= nodes.min(axis=0) - _MARGIN * extent) & (points <= nodes.max(axis=0) + _MARGIN * extent)
    ).all(axis=1)
    kept = np.flatnonzero(is_near)
    leaps = np.abs(np.diff(points[kept, 0])) > np.ptp(points[:, 0]) / 2  # Across the cut of the projection.
    parts = np.split(
        points[kept], np.flatnonzero((np.diff(kept) > 1) | (np.diff(line[kept]) > 0) | leaps) + 1
    )
    stride = len(kept) // _MOST_POINTS + 1
    return [np.vstack([part[:-1:stride], part[-1]]) for part in parts if len(part) > stride]


@cache
def _all() -> tuple[Floats, Floats]:
    """Give the places of all lines, one after another, and the line that each is in."""
    lines = [
        np.reshape(moves, (-1, 2)).cumsum(axis=0) for moves in json.loads(gzip.decompress(FILE.read_bytes()))
    ]
    return np.concatenate(lines) / STEPS_A_DEGREE, np.arange(len(lines), dtype=float).repeat(
        list(map(len, lines))
    )
