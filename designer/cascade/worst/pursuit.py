"""An attacker that follows a changing plan. It remembers the orders that did harm."""

import numpy as np

from designer.cascade.models import Model
from designer.cascade.worst.annealing import Scored, anneal
from designer.cascade.worst.orders import POINTS, Orders, first_orders
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats
from designer.topology.parts import groups_named

AFRESH = 4  # From this many steps on.
_REMEMBERED = 8  # Orders, for each chain of an island.
_SOFTNESS = 0.02  # An order that is milder by this share is drawn e times less often.


def pursued(model: Model, target: str, known: Scored | None, steps: int, seed: int, threads: int) -> Scored:
    """Score the `known` orders on a plan, and add what a search of some steps finds.

    A short search goes on from the known orders, which follows a small change well. A longer one starts
    afresh, since a plan soon learns those orders and may have a weakness of another kind. Orders of links
    mean nothing on another plan, so they are not remembered.
    """
    problem, random = Orders(model, target, POINTS), stream(seed, "pursuit")
    if len(targets := model.parts.of(target)) < 2:
        return Scored(targets[None], np.zeros(1))
    found = []
    if known and "links" not in groups_named(target):
        parts = np.array_split(known.attacks, min(threads, len(known.attacks)))
        found.append(Scored(known.attacks, np.concatenate(list(in_threads(problem.scores, parts, threads)))))
    if steps >= AFRESH or not found:
        found.append(first_orders(problem, target, seed))
    found += anneal(problem, found[-1], [steps], seed, threads)
    return _sample(Scored.joined(*found), _REMEMBERED * problem.chains, random)


def chances(found: Scored) -> Floats:
    """Weigh orders by their harm. A plan that braces against the very worst alone falls to the next."""
    least = found.scores.min()
    weights = np.exp(-np.minimum((found.scores - least) / (_SOFTNESS * least + 1e-9), 50))
    return np.asarray(weights / weights.sum())


def _sample(found: Scored, most: int, random: np.random.Generator) -> Scored:
    """Draw orders by their chances, and always the worst. Those with the same score count as one."""
    rows = np.unique(found.scores, return_index=True)[1]
    waits = random.exponential(size=len(rows)) / chances(found)[rows]
    waits[0] = 0
    rows = rows[np.argsort(waits)[:most]]
    return Scored(found.attacks[rows], found.scores[rows])
