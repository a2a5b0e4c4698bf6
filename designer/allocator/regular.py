"""The paper's System 1: two-way links, spread as evenly as the sizes allow."""

import math

import numpy as np

from designer.allocator.request import LinkRequest
from designer.topology import Direction, Ints


def lay_out(request: LinkRequest) -> tuple[Ints, Direction]:
    """Walk round both layers in step, one link a step, so that inter-degrees differ by one at most.

    The walk would repeat itself after lcm(sizes) steps, so there the physical side skips one node. With
    equal sizes this is the paper's ring: node n to nodes n, n + 1, ..., n + k - 1.
    """
    cyber, physical = request.sizes
    step = np.arange(request.links)
    ends = [step % cyber, (step + step // math.lcm(cyber, physical)) % physical]
    if not request.ordered:
        ends = [request.random.permutation(size)[end] for size, end in zip(request.sizes, ends, strict=True)]
    return np.column_stack(ends), Direction.BOTH
