"""Making one line of a feature that is drawn in several parts."""

from collections.abc import Iterator

import numpy as np

from designer.errors import counted
from designer.sources.diagnostics import Diagnostics
from designer.topology import Floats, Ints, Mask
from designer.topology.arrays import components


def bridged(edges: Ints, features: Ints, space: Floats, diagnostics: Diagnostics) -> tuple[Ints, Ints]:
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


def seamless(edges: Ints, features: Ints, is_fixed: Mask) -> Ints:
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
    from scipy.spatial import KDTree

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
