"""The training set of a search: fresh cascades in each step, from which it learns where links are needed."""

import math
import time
from collections.abc import Mapping, Sequence

import numpy as np

from designer.attacks import Attack, Attacker
from designer.cascade import Model, ModelSpec
from designer.cascade.worst import (
    POINTS,
    ScoredAttacks,
    order_probabilities,
    update_worst_orders,
    with_worst_order,
)
from designer.optimizer.marginal_loss import NodeValues, marginal_losses
from designer.robustness.states import attack_levels, split
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints, Plan
from designer.topology.arrays import changed
from designer.topology.parts import groups_named

CUTS = 8  # The cascades that are taken from one order of attack, one in each eighth of the range of p.

_GOLDEN = (5**0.5 - 1) / 2
_MOST_LOSSES = 50_000_000  # Nodes times cascades in one table.
_COLLAPSED = 0.001  # Nothing can be learnt from a cascade that leaves no more than this share.

WorstOrders = Mapping[Attack, ScoredAttacks]
"""For each attack `worst`, the orders that have done harm, scored on the last plan that met them."""


class TrainingSet:
    """A model and its attacks, prepared for many plans on the same two networks."""

    def __init__(self, attacks: Sequence[Attack], plan: Plan, spec: ModelSpec, threads: int) -> None:
        self.attacks, self.spec, self.threads = attacks, spec, threads
        self.has_worst = any(attack.kind == "worst" for attack in attacks)
        self._fixed = {attack: Attacker(attack, plan) for attack in attacks if not attack.follows_links}
        self._node_values = NodeValues.of(spec(plan))

    def updated(self, known: WorstOrders, model: Model, seed: int, steps: int = 0) -> WorstOrders:
        """Return the `known` orders scored on a model's plan, with those that `steps` of a search add."""
        return {
            attack: update_worst_orders(model, attack.layer, known.get(attack), steps, seed, self.threads)
            for attack in self.attacks
            if attack.kind == "worst"
        }

    def fully_searched(self, plans: Sequence[Plan], seed: int) -> WorstOrders:
        """Return the orders that a full search finds for each of some plans. `updated` must score them."""
        known = {}
        for attack in self.attacks:
            if attack.kind == "worst" and "links" not in groups_named(attack.layer):
                orders = [
                    with_worst_order(attack, self.spec(plan), seed, POINTS, self.threads).order
                    for plan in plans
                ]
                known[attack] = ScoredAttacks(np.array(orders), np.zeros(len(orders)))
        return known

    def attacks_with(self, known: WorstOrders) -> list[Attack]:
        """Return the attacks for an evaluator, each `worst` with the most harmful of its `known` orders."""
        return [changed(each, order=known[each].worst) if each in known else each for each in self.attacks]

    def marginal_losses(
        self,
        model: Model,
        known: WorstOrders,
        shares: Floats,
        orders: int,
        seed: int,
        deadline: float = math.inf,
    ) -> Ints:
        """Return each node's marginal loss in each cascade, shape (nodes + 1, cascades). The last row is 0.

        The attacks give their `shares` of the `orders`, and each order `CUTS` cascades, less those in which
        all is lost. Any run of the cascades is a fair sample. Raise `TimeoutError` once
        `time.monotonic()` is past the deadline.
        """
        plan, random = model.plan, stream(seed, "cuts")
        count = max(min(orders, _MOST_LOSSES // (plan.size * CUTS)), 1)
        turns = np.searchsorted(np.cumsum(shares)[:-1], (np.arange(count) * _GOLDEN + random.random()) % 1)
        ready = {attack: self._fixed.get(attack) or Attacker(attack, plan) for attack in self.attacks}
        drawn = {attack: order_probabilities(found) for attack, found in known.items()}
        attackers = [
            ready[a].with_order(random.choice(known[a].attacks, p=drawn[a])) if a in known else ready[a]
            for a in map(self.attacks.__getitem__, turns)
        ]
        width = max(attacker.width for attacker in attackers)
        lanes = (np.arange(CUTS) + random.random((len(attackers), CUTS))) / CUTS * POINTS

        def run(trials: range) -> Ints:
            if time.monotonic() > deadline:
                raise TimeoutError
            levels = np.zeros((len(trials), width), dtype=np.uint16)
            for row, n in zip(levels, trials, strict=True):
                (own,) = attack_levels(attackers[n], seed, range(n, n + 1), POINTS)
                row[: len(own)] = POINTS * (own > 0) if attackers[n].attack.is_bounded else own
            attacked = (levels[:, None] > lanes[trials, :, None]).reshape(-1, width)
            outcome = attacked.astype(np.uint16)
            matters = model.scoring.exact_score(model.sweep(outcome, 1)[:, 0]) > _COLLAPSED
            hit, alive = attacked[matters, : plan.size], outcome[matters, : plan.size] == 0
            return marginal_losses(model.arrays(), self._node_values, np.ascontiguousarray(hit), alive)

        batches = list(in_threads(run, split(range(len(attackers)), plan.size), self.threads))
        table = np.zeros((plan.size + 1, sum(map(len, batches))), dtype=np.uint16)
        table[:-1] = np.concatenate(batches).T
        return table
