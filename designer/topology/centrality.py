"""How central each node is in its own network."""

from functools import lru_cache

import numpy as np

from designer.runtime import progress
from designer.topology import Floats, Ints, Network
from designer.topology.arrays import frozen

MEASURES = ("degree", "betweenness")

_MOST_STEPS = 500_000_000  # Sources times size. Past this, betweenness is estimated from a fixed sample.


def scores(network: Network, measure: str) -> Floats:
    """Score every node by one of `MEASURES`."""
    return network.degrees.astype(np.float64) if measure == "degree" else _betweenness(network)


def ranking(network: Network, measure: str) -> Ints:
    """List the positions, the most central first; of equals, the earliest."""
    return np.argsort(-scores(network, measure), kind="stable")


@lru_cache(maxsize=2)
def _betweenness(network: Network) -> Floats:
    """Return the share of all shortest paths that passes each node, so that layers of any size compare."""
    import igraph

    size = len(network)
    count = min(size, max(16, _MOST_STEPS // (size + len(network.edges))))
    sources = np.sort(np.random.default_rng(0).choice(size, count, replace=False))
    with progress.task(f"Finding the betweenness in {network.name}"):
        paths = igraph.Graph(n=size, edges=network.edges).betweenness(sources=sources.tolist())
    shares: Floats = 2 * np.array(paths) / (count * size)
    # Single precision hides the rounding noise that would part nodes that are truly equal.
    return frozen(shares.astype(np.float32).astype(np.float64))
