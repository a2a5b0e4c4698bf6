"""Two-way links between nodes that lie close together."""

import numpy as np

from designer.allocator.request import LinkRequest, repeated
from designer.topology import Direction, Ints, geography


def lay_out(request: LinkRequest) -> tuple[Ints, Direction]:
    """Link every node to its nearest in the other layer, then the larger layer's to their next nearest.

    Within a round the shortest links come first, and of equals those of the earliest nodes.
    """
    networks = (request.cyber, request.physical)
    places = [geography.full_coordinates(network, request.estimate_coordinates) for network in networks]
    flip = 1 if len(request.cyber) >= len(request.physical) else -1
    larger, smaller = places[::flip]
    rounds = -(-request.links // len(larger))
    node, turn = np.divmod(np.arange(len(larger) * rounds), rounds)
    node = np.concatenate([node, geography.nearest(smaller, larger, 1).ravel()])
    partner = np.concatenate([geography.nearest(larger, smaller, rounds).ravel(), np.arange(len(smaller))])
    turn = np.concatenate([turn, np.zeros(len(smaller), dtype=np.int64)])
    order = np.lexsort((partner, node, geography.kilometres(larger[node], smaller[partner]).round(6), turn))
    chosen = order[~repeated((node * len(smaller) + partner)[order])][: request.links]
    return np.column_stack([node[chosen], partner[chosen]][::flip]), Direction.BOTH
