"""P(x): the giant component's share of what remains when a random share x of a network is kept."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from designer.allocator.distribution import mean_of
from designer.theory.bracket import boundary
from designer.theory.degrees import Reach, poisson, weighted
from designer.topology import Floats, Mask, Network
from designer.topology.standing import least_standing

# Where the formulas are tabulated. Interpolating between these points is good to about 1e-6.
_EDGE_CHANCES = np.union1d(np.geomspace(1e-9, 1, 4096), np.linspace(0, 1, 4096)[1:])


@dataclass(frozen=True, eq=False)
class GiantShare:
    """The function P, as a table that never falls.

    Attributes:
        form: The name of the way in which it was found.
        kept: Values of x, rising.
        shares: P at each.
        floor: The least share of the whole layer that counts as a giant component. A finite network needs
            one, since some component is always the largest.

    >>> giant = erdos_renyi(4)
    >>> giant(np.array([0.2, 0.5, 1])).round(4).tolist(), round(giant.onset, 6)
    ([0.0, 0.7968, 0.9802], 0.25)
    """

    form: str
    kept: Floats
    shares: Floats
    floor: float = 0

    def __call__(self, x: Floats) -> Floats:
        """Return P(x)."""
        return np.interp(x, self.kept, self.shares)

    def size(self, x: Floats) -> Floats:
        """Return the giant component's share of the whole layer."""
        return x * self(x)

    def stands(self, x: Floats) -> Mask:
        """Tell whether there is a giant component."""
        size = self.size(x)
        return (size > 0) & (size >= self.floor)

    @cached_property
    def onset(self) -> float | None:
        """The network's own percolation threshold; None if it has no giant component even when whole."""
        whole = np.ones(())
        return float(boundary(self.stands, inside=whole, outside=0 * whole)) if self.stands(whole) else None


def erdos_renyi(degree: float) -> GiantShare:
    """Return P for an Erdős-Rényi network: `1 - f`, where `f = exp(degree x (f - 1))`."""
    return _tree_like("er", poisson(degree), poisson(degree))


def from_degrees(probabilities: Floats, form: str = "degrees") -> GiantShare:
    """Return P for a large random network whose nodes have degree j with probability `probabilities[j]`."""
    edge_ends = probabilities * np.arange(len(probabilities))
    further_edges = edge_ends[1:] / (mean_of(probabilities) or 1)
    return _tree_like(form, weighted(probabilities), weighted(further_edges))


def measured(network: Network, min_share: float) -> GiantShare:
    """Return P as measured on the network itself, by site percolation.

    When only a few nodes are left, the largest component is a large share of them again. That is no giant
    component, so P is not allowed to rise as x falls.
    """
    from designer.theory.percolation import largest_components  # Numba is slow to import.

    counts, largest = largest_components(network)
    shares = np.minimum.accumulate((largest / counts)[::-1])[::-1]
    least = least_standing(len(network), min_share)
    return GiantShare("measured", counts / len(network), shares, least / len(network))


def _tree_like(form: str, node: Reach, edge: Reach) -> GiantShare:
    """Tabulate P for a network without short loops.

    Let w be the chance that an edge leads to the giant component. Then `w = x edge(w)` and `P = node(w)`,
    so running over w gives both x and P, and nothing has to be solved.
    """
    onward = edge(_EDGE_CHANCES)
    if onward[0] <= _EDGE_CHANCES[0]:  # Even at x = 1, an edge leads on to one more edge at most.
        return GiantShare(form, np.array([0.0, 1.0]), np.zeros(2))
    shares = node(_EDGE_CHANCES)
    shares[0] = 0
    return GiantShare(form, np.maximum.accumulate(_EDGE_CHANCES / onward), shares)
