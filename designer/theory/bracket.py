"""The two searches behind every answer. Both only narrow a bracket, so neither can fail to converge."""

from collections.abc import Callable

import numpy as np

from designer.topology import Floats, Mask

_HALVINGS = 42  # From a bracket of width 1 to one of 2e-13.
_ZOOMS = 4
_ZOOM_POINTS = 65


def boundary(holds: Callable[[Floats], Mask], *, inside: Floats, outside: Floats) -> Floats:
    """Bisect many brackets at once, and give the last point of each at which a condition holds.

    >>> boundary(lambda x: x**2 <= [0.25, 0.81], inside=np.zeros(2), outside=np.ones(2)).round(9).tolist()
    [0.5, 0.9]
    """
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        good = holds(middle)
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    return inside


def lowest(function: Callable[[Floats], Floats], grid: Floats) -> tuple[float, float]:
    """Return the place and the value of a function's minimum, by ever finer grids around the best point.

    The function may have kinks and be infinite in places, as long as `grid` is fine enough to find the
    right valley.

    >>> place, value = lowest(lambda x: abs(x - 0.123) + 2, np.linspace(0, 1, 11))
    >>> round(place, 6), round(value, 6)
    (0.123, 2.0)
    """
    best = int(np.argmin(values := function(grid)))
    for _ in range(_ZOOMS):
        around = grid[max(best - 1, 0) : best + 2]
        grid = np.union1d(around, np.linspace(around[0], around[-1], _ZOOM_POINTS))
        best = int(np.argmin(values := function(grid)))
    return float(grid[best]), float(values[best])
