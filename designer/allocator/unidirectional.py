"""The paper's System 3: one-way links, the full number in each direction."""

import numpy as np

from designer.allocator.request import LinkRequest, draw_degrees, repeated
from designer.topology import Direction, Ints


def lay_out(request: LinkRequest) -> tuple[Ints, Ints]:
    """Let each node draw its number of supporters, and pick them uniformly from the other layer."""
    cyber, physical = request.sizes
    to_cyber, to_physical = _supporters(request, cyber, physical), _supporters(request, physical, cyber)
    directions = np.repeat([Direction.towards("cyber"), Direction.towards("physical")], request.links)
    return np.concatenate([to_cyber, to_physical[:, ::-1]]), directions


def _supporters(request: LinkRequest, size: int, other_size: int) -> Ints:
    """Return rows of a node and one of its supporters."""
    degrees = draw_degrees(request, size, other_size)
    nodes = np.repeat(np.arange(size), degrees)
    picks = request.random.integers(other_size, size=len(nodes))
    stops = np.cumsum(degrees)
    for node in np.flatnonzero(2 * degrees > other_size):  # These would take long to finish by redrawing.
        count = degrees[node]
        picks[stops[node] - count : stops[node]] = request.random.permutation(other_size)[:count]
    while (again := repeated(nodes * other_size + picks)).any():
        picks[again] = request.random.integers(other_size, size=again.sum())
    return np.column_stack([nodes, picks])
