"""The paper's equations for its three systems, and their solution.

x and y are the shares of the cyber and the physical layer that the attack and the loss of support have left.
One round of the cascade takes x to y, and y to a new x. That map rises with both x and p, so the cascade
stops at the largest x that a round does not lower, and p_c is the least p at which any giant component has
such an x. Both are found by bracketing, since iterating takes ever longer as p nears p_c.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from designer.allocator import PAPER_STRATEGIES, STRATEGIES
from designer.errors import InputError, unknown_choice
from designer.theory.bracket import boundary, lowest
from designer.theory.degrees import Reach, even, poisson, pooled, weighted
from designer.theory.giant import GiantShare
from designer.theory.layers import Pair
from designer.topology import LAYERS, Floats, Layer, Mask


class StageShares(NamedTuple):
    """The shares of a layer that fail in one stage, by cause, and the share that functions after it."""

    stage: int
    layer: Layer
    unsupported: float
    disconnected: float
    functioning: float


@dataclass(frozen=True)
class System:
    """Two layers, the reach of each one's inter-degree, and whether links carry support both ways."""

    cyber: GiantShare
    physical: GiantShare
    cyber_links: Reach
    physical_links: Reach
    two_way: bool

    @classmethod
    def of(cls, pair: Pair, strategy: str, k: float, weights: Floats | None = None) -> System:
        """Link two layers as `allocate` would. `k` and `weights` describe the larger one."""
        if weights is not None:
            cyber, physical = (pooled(weighted(weights), ratio) for ratio in pair.ratios)
        else:
            family = even if strategy == "regular" else poisson
            cyber, physical = (family(k * ratio) for ratio in pair.ratios)
        return cls(pair.cyber, pair.physical, cyber, physical, two_way=strategy != "unidirectional")

    def physical_kept(self, x: Floats, p: Floats | float) -> Floats:
        """Return the physical share y. A two-way link supports its own far end, which need only be spared."""
        return self.physical_links((p if self.two_way else x) * self.cyber(x))

    def cyber_kept(self, y: Floats, p: Floats | float) -> Floats:
        """Return the next cyber share x, from the physical share y."""
        return p * self.cyber_links((1 if self.two_way else y) * self.physical(y))

    def stages(self, p: float) -> Iterator[StageShares]:
        """Follow the recursion without end. Cyber nodes with no link at all fail in stage 1."""
        functioning, kept_before = [p, 1.0], [p, 1.0]
        kept = p * self.cyber_links(np.ones(()))
        for stage in count(1):
            side = (stage - 1) % 2
            before = functioning[side]
            supported = before * min(float(kept) / kept_before[side], 1) if before else 0.0
            after = min(float((self.cyber, self.physical)[side].size(kept)), supported)
            yield StageShares(stage, LAYERS[side], before - supported, supported - after, after)
            functioning[side], kept_before[side] = after, float(kept)
            kept = self.cyber_kept(kept, p) if side else self.physical_kept(kept, p)

    def steady_state(self, p: Floats) -> tuple[Floats, Floats]:
        """Return x and y at the end of the cascade, for each of an array of p."""
        grid = np.union1d(self._grid, self._tangent[0])  # Just above p_c, only the tangent point holds.
        last = np.array([np.flatnonzero(self._holds(grid, each))[-1] for each in p])
        beyond = np.minimum(last + 1, len(grid) - 1)
        x = boundary(lambda x: self._holds(x, p), inside=grid[last], outside=grid[beyond])
        return x, self.physical_kept(x, p)

    @property
    def p_c(self) -> float | None:
        """The least p at which both layers keep a giant component; None if they do not even at p = 1."""
        return p if (p := self._tangent[1]) <= 1 else None

    @cached_property
    def _tangent(self) -> tuple[float, float]:
        """Return x and p where the curve p(x) of all solutions turns: the paper's tangent condition."""
        return lowest(self._least_p, self._grid)

    @cached_property
    def _grid(self) -> Floats:
        """Return values of x, crowded above the cyber layer's onset, where a large k puts the tangent."""
        onset = self.cyber.onset or 0
        return np.union1d(np.linspace(0, 1, 1025), onset + (1 - onset) * np.geomspace(1e-8, 1, 256))

    def _least_p(self, x: Floats) -> Floats:
        """Return the least p at which the pair stands with each x; infinity where none will do."""

        def stands(p: Floats) -> Mask:
            y = self.physical_kept(x, p)
            return (self.cyber_kept(y, p) >= x) & self.physical.stands(y)

        whole = np.ones_like(x)
        least = boundary(stands, inside=whole, outside=x)
        return np.where(stands(whole) & self.cyber.stands(x), least, np.inf)

    def _holds(self, x: Floats, p: Floats | float) -> Mask:
        return self.cyber_kept(self.physical_kept(x, p), p) >= x


def check_strategy(strategy: str) -> None:
    """Refuse a strategy that the equations do not describe."""
    if strategy in PAPER_STRATEGIES:
        return
    if strategy not in STRATEGIES:
        raise unknown_choice("strategy", strategy, PAPER_STRATEGIES)
    raise InputError(
        f"theory cannot predict {strategy}, whose links depend on the networks' layout. Choose from "
        f"{', '.join(PAPER_STRATEGIES)}, or simulate it with `compare`."
    )
