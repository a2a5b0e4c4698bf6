"""Measuring in metres on a map, and picking the least of each group."""

import numpy as np

from designer.sources.maps.layer import Shapes
from designer.topology import Floats, Ints
from designer.topology.geography import EARTH_RADIUS_KM, unit_vectors

SAME = 1e-3  # Metres. Nearer places differ only by rounding, as in turning them from another system.


class Surface:
    """The Earth if coordinates are degrees, and else a plane whose unit is taken for a metre."""

    def __init__(self, in_degrees: bool, vertices: Floats) -> None:
        self.in_degrees = in_degrees
        self._scale, self._stretch = np.ones(2), 1.0
        if in_degrees and len(vertices):
            widths = np.cos(np.radians(vertices[:: 1 + len(vertices) // 10_000, 1])).clip(0.05)
            self._scale = np.radians(1000 * EARTH_RADIUS_KM) * np.array([np.median(widths), 1])
            self._stretch = 1.01 * float(np.median(widths) / widths.min())

    def in_space(self, places: Floats) -> Floats:
        """Return points between which a short straight distance is the true one."""
        return 1000 * EARTH_RADIUS_KM * unit_vectors(places) if self.in_degrees else places

    def flat(self, places: Floats) -> Floats:
        """Return points in a plane that has about the true scale, and keeps a map's lines straight."""
        return places * self._scale

    def metres(self, one: Floats, other: Floats) -> Floats:
        """Measure between places."""
        return np.asarray(np.linalg.norm(self.in_space(one) - self.in_space(other), axis=-1))

    def near(self, places: Floats, shapes: Shapes, reach: float) -> tuple[Ints, Ints, Floats]:
        """Pair places with the `flat` shapes within reach, and give their distances; 0 inside a polygon."""
        import shapely

        points = np.asarray(shapely.points(self.flat(places)))
        shape, place = shapely.STRtree(points).query(shapes, "dwithin", reach * self._stretch)
        nearest = shapely.get_coordinates(shapely.shortest_line(shapes[shape], points[place]))[::2]
        gaps = self.metres(nearest / self._scale, places[place])
        return place[gaps <= reach], shape[gaps <= reach], gaps[gaps <= reach]


def least(groups: Ints, values: Floats | Ints) -> Ints:
    """Return the index of the least value in each group, the earliest of equals, group by group.

    >>> least(np.array([7, 3, 7, 3]), np.array([2, 5, 1, 5])).tolist()
    [1, 2]
    """
    order = np.lexsort((values, groups))
    return order[np.diff(groups[order], prepend=-1) > 0]
