"""The marginal losses of many cascades, laid out so that the gain of a link is a sum along a few rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from designer.cascade import Model
from designer.optimizer.marginal_loss import NodeValues, has_one_way_links, marginal_losses
from designer.runtime.compiled import compiled
from designer.topology import Ints, Mask
from designer.topology.plan_arrays import PlanArrays


class LossBatch(NamedTuple):
    """Some cascades, one in each row."""

    losses: Ints  # Shape (cascades, nodes).
    alive: Mask  # Shape (cascades, nodes).
    cut: Mask  # Shape (cascades, edges + links), or (cascades, 0) if only nodes were attacked.

    @classmethod
    def after(cls, model: Model, values: NodeValues, attacked: Mask, least: float = -1) -> "LossBatch":
        """Run a cascade for each row of parts in `attacked`. Keep those whose score is above `least`."""
        levels, size = attacked.astype(np.uint16), model.plan.size
        matters = model.scoring.exact_score(model.sweep(levels, 1)[:, 0]) > least
        alive, cut = levels[matters, :size] == 0, levels[matters, size:] > 0  # With what runs along lines.
        return cls(
            marginal_losses(model.arrays(), values, np.hstack([attacked[matters, :size], cut]), alive),
            alive,
            cut,
        )


class LossTable(NamedTuple):
    """Three arrays of shape (nodes + 1, cascades). The last row stands for no node, and is 0."""

    losses: Ints  # The marginal losses.
    can_support: Ints  # Above 0 where the node can support another. See `marginal_loss.py`.
    support_counts: Ints  # The number of such supporters whose link is intact. Autonomy counts as one.

    @classmethod
    def of(cls, model: Model, batches: Sequence[LossBatch]) -> "LossTable":
        """Return the table of some `batches` of cascades on the plan of `model`."""

        def by_node(rows: Sequence[Ints | Mask]) -> Ints:
            table = np.zeros((model.plan.size + 1, sum(map(len, rows))), dtype=np.uint16)
            table[:-1] = np.concatenate(rows).T
            return table

        losses, alive, cuts = zip(*batches, strict=True)
        arrays, table = model.arrays(model.plan.size + cuts[0].shape[1]), by_node(losses)
        can_support = by_node(alive) if has_one_way_links(arrays) else table
        return cls(table, can_support, _count_supporters(arrays, can_support, np.concatenate(cuts)))


@compiled
def _count_supporters(arrays: PlanArrays, can_support: Ints, cut: Mask) -> Ints:
    (start, supporters), size = arrays.supporters, len(arrays.autonomous)
    counts = np.zeros(can_support.shape, dtype=np.uint16)
    for node in range(size):
        counts[node] = arrays.autonomous[node]
        for index in range(start[node], start[node + 1]):
            offers = can_support[supporters[index]]
            for cascade in range(len(cut)):
                counts[node, cascade] += offers[cascade] > 0
            for cascade in range(len(cut) if cut.shape[1] else 0):
                counts[node, cascade] -= (
                    offers[cascade] > 0 and cut[cascade, arrays.supporter_links[index] - size]
                )
    return counts
