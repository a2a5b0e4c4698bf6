"""When a finite layer counts as standing. Simulation and theory go by the same rule."""

import math


def least_standing(size: int, min_share: float) -> int:
    """Return the fewest survivors with which a layer stands: `min_share` of its nodes, and two at least.

    A product that is a hair above a whole number, as 0.07 * 100 is, does not cost another node:

    >>> least_standing(100, 0.07), least_standing(101, 0.07), least_standing(10, 0.05)
    (7, 8, 2)
    """
    return max(math.ceil(min_share * size - 1e-9), 2)
