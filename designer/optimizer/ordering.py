"""The order in which to build links, so that each unit of price buys the most as soon as it can."""

from collections.abc import Callable

import numpy as np

from designer.cascade import Model
from designer.optimizer.loss_table import LossTable
from designer.optimizer.training import TrainingSet, WorstOrders
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.topology import LAYERS, Direction, Floats, Ints, Plan
from designer.topology.arrays import occurrence

_ROUND_NODES = 300_000  # A large plan's rounds take away its size over this, so that they are few.
_LEAST_SHARE = 0.15  # Of the links that are left, what a round takes away.
_BLOCK = 4_096  # Links whose losses are added up at once.

PartlyBuilt = Callable[[Ints], Plan]
"""Returns the old plan with some of the new links, which are numbered from 0."""


def by_backward_elimination(
    new: Plan,
    rows: Ints,
    prices: Floats,
    built: PartlyBuilt,
    training: TrainingSet,
    known: WorstOrders,
    orders: int,
    seed: int,
) -> Ints:
    """Order the links in `rows` of `new`: start with all, and remove those that save least for their price.

    Going backwards shows the value of links that help only together, so those are built together.
    """
    left, taken = np.arange(len(rows)), []
    share = float(np.clip(new.size / _ROUND_NODES, _LEAST_SHARE, 0.6))
    ends = new.links[rows, int(len(new.physical) > len(new.cyber))]
    equal = np.full(len(training.attacks), 1 / len(training.attacks))
    with progress.task("Ordering the links", len(rows)) as advance:
        while len(left) > 1:
            model = training.spec(built(left))
            known = training.updated(known, model, seed)
            own_seed = int(stream(seed, "undoing", len(left)).integers(2**63))
            table = training.marginal_losses(model, known, equal, orders, own_seed)
            saved = _saved(model, table, new.links[rows[left]], new.directions[rows[left]]) / prices[left]
            least = left[np.lexsort((-prices[left], saved))[: max(int(share * len(left)), 1)]]
            taken.append(least[occurrence(ends[least]) == 0])  # Two links of a node each look spare.
            left = np.setdiff1d(left, taken[-1])
            advance(len(taken[-1]))
    return np.concatenate([*taken, left])[::-1]


def by_forward_greedy(order: Ints, prices: Floats, score: Callable[[Ints], float]) -> Ints:
    """Take next, again and again, the link that gains the most for its price; of equals, the earlier."""
    order, reached = order.copy(), score(order[:0])
    for place in range(len(order) - 1):
        scores = np.array([score(np.append(order[:place], link)) for link in order[place:]])
        best = int(((scores - reached).round(12) / prices[order[place:]]).argmax())
        order[place : place + best + 1], reached = np.roll(order[place : place + best + 1], 1), scores[best]
    return order


def _saved(model: Model, table: LossTable, links: Ints, directions: Ints) -> Floats:
    """Return for each link the sum of the marginal losses of the nodes that have no other supporter."""
    at_risk, can_support = np.where(table.support_counts == 1, table.losses, 0), table.can_support > 0
    pairs, total = links + np.array([0, len(model.plan.cyber)]), np.zeros(len(links))
    for side, layer in enumerate(LAYERS):
        rows = np.flatnonzero(directions & Direction.towards(layer))
        for block in np.split(rows, range(_BLOCK, len(rows), _BLOCK)):
            total[block] += (at_risk[pairs[block, side]] * can_support[pairs[block, 1 - side]]).sum(axis=1)
    return total
