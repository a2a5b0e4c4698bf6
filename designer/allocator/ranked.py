"""Two-way links between nodes of like rank: the most central to the most central."""

import numpy as np

from designer.allocator.request import LinkRequest
from designer.topology import Direction, Ints, centrality


def lay_out(measure: str, request: LinkRequest) -> tuple[Ints, Direction]:
    """Link each node of the larger layer to the node at the same relative rank in the smaller.

    Further links go to the next ranks down, and from the last rank round to the first. Links left over
    from a whole round go to the most central nodes.
    """
    larger, smaller = max(request.sizes), min(request.sizes)
    turn, rank = np.divmod(np.arange(request.links), larger)
    ranks = [rank, (rank * smaller // larger + turn) % smaller]
    if len(request.cyber) < len(request.physical):
        ranks.reverse()
    cyber, physical = (centrality.ranking(network, measure) for network in (request.cyber, request.physical))
    return np.column_stack([cyber[ranks[0]], physical[ranks[1]]]), Direction.BOTH
