"""The worst attacks on a plan that the optimiser keeps changing. Harmful orders are kept for reuse."""

import numpy as np

from designer.cascade.models import Model
from designer.cascade.worst.annealing import ScoredAttacks, anneal
from designer.cascade.worst.orders import POINTS, OrderProblem, initial_orders
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats
from designer.topology.parts import groups_named

RESTART_STEPS = 4  # A search of at least this many steps starts from new orders, not from the known ones.
_ORDERS_PER_CHAIN = 8  # How many orders are kept, for each chain of a population.
_TEMPERATURE = 0.02  # An order whose score is higher by this share is drawn e times less often.


def update_worst_orders(
    model: Model, target: str, known: ScoredAttacks | None, steps: int, seed: int, threads: int
) -> ScoredAttacks:
    """Return a sample of harmful orders: the `known` ones, scored on this plan, and those of a new search.

    A short search continues from the known orders, which suits a small change of the plan. A longer one
    starts from new orders, because the plan soon resists the known ones and may be weak elsewhere. Known
    orders that include links are ignored, because links have other numbers in another plan.
    """
    problem = OrderProblem(model, target, POINTS)
    if len(targets := model.parts.of(target)) < 2:
        return ScoredAttacks(targets[None], np.zeros(1))
    found = []
    if known and "links" not in groups_named(target):
        blocks = np.array_split(known.attacks, min(threads, len(known.attacks)))
        scores = np.concatenate(list(in_threads(problem.scores, blocks, threads)))
        found.append(ScoredAttacks(known.attacks, scores))
    if steps >= RESTART_STEPS or not found:
        found.append(initial_orders(problem, target, seed))
    found += anneal(problem, found[-1], [steps], seed, threads)
    return _sample(ScoredAttacks.joined(*found), _ORDERS_PER_CHAIN * problem.chains, stream(seed, "pursuit"))


def order_probabilities(found: ScoredAttacks) -> Floats:
    """Return a probability for each order, by its harm. To resist only the very worst order is not enough."""
    least = found.scores.min()
    weights = np.exp(-np.minimum((found.scores - least) / (_TEMPERATURE * least + 1e-9), 50))
    return np.asarray(weights / weights.sum())


def _sample(found: ScoredAttacks, count: int, random: np.random.Generator) -> ScoredAttacks:
    """Return up to `count` orders with distinct scores: the worst, and others by `order_probabilities`."""
    _, rows = np.unique(found.scores, return_index=True)
    keys = random.exponential(size=len(rows)) / order_probabilities(found)[rows]
    keys[0] = 0
    rows = rows[np.argsort(keys)[:count]]
    return ScoredAttacks(found.attacks[rows], found.scores[rows])
