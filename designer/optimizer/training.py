"""The training set of a search: fresh cascades in each step, from which it learns where links are needed."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from designer.attacks import Attack, Attacker
from designer.cascade import Model, ModelSpec, worst
from designer.cascade.worst import POINTS, ScoredAttacks
from designer.cascade.worst.small_sets import RankedSets, ranked_sets
from designer.optimizer.loss_table import LossBatch, LossTable
from designer.optimizer.marginal_loss import NodeValues
from designer.robustness.evaluator import Evaluator
from designer.robustness.events import evaluator_for
from designer.robustness.runners import split
from designer.robustness.states import attack_levels
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Plan
from designer.topology.arrays import changed
from designer.topology.parts import groups_named

CUTS = 8  # The cascades that are taken from one order of attack, one in each eighth of the range of p.

_GOLDEN = (5**0.5 - 1) / 2
_MOST_LOSSES = 50_000_000  # Nodes times cascades in one table.
_STATES_A_TRIAL = 10  # A list is long if it has more states than this for each trial.
_COLLAPSED = 0.001  # Nothing can be learnt from a cascade that leaves no more than this share.

WorstOrders = Mapping[Attack, ScoredAttacks]
"""For each attack `worst`, the orders that have done harm, scored on the last plan that met them."""


class TrainingSet:
    """A model and its attacks, prepared for many plans on the same two networks.

    Plans are first ranked by the worst loss from 1 up to `secure` failures among the parts of `layer`.
    """

    def __init__(
        self,
        attacks: Sequence[Attack],
        plan: Plan,
        spec: ModelSpec,
        threads: int,
        secure: int = 0,
        layer: str = "cyber",
    ) -> None:
        self.attacks, self.spec, self.threads = attacks, spec, threads
        self.secure, self.layer = secure, layer
        self._worst = [attack for attack in attacks if attack.kind == "worst"]
        self.has_worst = bool(self._worst)
        self._fixed = {attack: Attacker(attack, plan) for attack in attacks if not attack.follows_links}
        self.node_values = NodeValues.of(spec(plan))

    def evaluator(self, trials: int, seed: int, is_reported: bool = True) -> Evaluator:
        """Return an evaluator for these attacks. One that only guides a search samples long lists."""
        most = math.inf if is_reported else _STATES_A_TRIAL * trials
        evaluator = evaluator_for(self.attacks)(
            self.spec, self.attacks, trials, seed, self.threads, longest_list=most, remembers=True
        )
        return replace(evaluator, contingency_layer=self.layer, contingency_size=max(self.secure, 2))

    def contingencies(self, model: Model) -> list[RankedSets]:
        """Return the most harmful sets of each size up to `secure`."""
        return ranked_sets(model, self.layer, self.secure, self.threads) if self.secure else []

    def updated(self, known: WorstOrders, model: Model, seed: int, steps: int = 0) -> WorstOrders:
        """Return the `known` orders scored on a model's plan, with those that `steps` of a search add."""
        return {
            each: worst.update_worst_orders(model, each.layer, known.get(each), steps, seed, self.threads)
            for each in self._worst
        }

    def fully_searched(self, plans: Sequence[Plan], seed: int) -> WorstOrders:
        """Return the orders that a full search finds for each of some plans. `updated` must score them."""
        known = {}
        for attack in (each for each in self._worst if "links" not in groups_named(each.layer)):
            found = (worst.with_worst_order(attack, self.spec(p), seed, POINTS, self.threads) for p in plans)
            known[attack] = ScoredAttacks(np.array([each.order for each in found]), np.zeros(len(plans)))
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
    ) -> LossTable:
        """Return each node's marginal loss in each of some fresh cascades.

        The attacks give their `shares` of the `orders`, and each order `CUTS` cascades, less those in which
        all is lost. Any run of the cascades is a fair sample. Raise `TimeoutError` once
        `time.monotonic()` is past the deadline.
        """
        plan, random = model.plan, stream(seed, "cuts")
        count = max(min(orders, _MOST_LOSSES // (plan.size * CUTS)), 1)
        turns = np.searchsorted(np.cumsum(shares)[:-1], (np.arange(count) * _GOLDEN + random.random()) % 1)
        ready = {attack: self._fixed.get(attack) or Attacker(attack, plan) for attack in self.attacks}
        drawn = {attack: worst.order_probabilities(found) for attack, found in known.items()}
        attackers = [
            ready[a].with_order(random.choice(known[a].attacks, p=drawn[a])) if a in known else ready[a]
            for a in map(self.attacks.__getitem__, turns)
        ]
        width = max(attacker.width for attacker in attackers)
        lanes = (np.arange(CUTS) + random.random((len(attackers), CUTS))) / CUTS * POINTS

        def run(trials: range) -> LossBatch:
            if time.monotonic() > deadline:
                raise TimeoutError
            levels = np.zeros((len(trials), width), dtype=np.uint16)
            for row, n in zip(levels, trials, strict=True):
                (own,) = attack_levels(attackers[n], seed, range(n, n + 1), POINTS)
                row[: len(own)] = POINTS * (own > 0) if attackers[n].attack.is_bounded else own
            attacked = (levels[:, None] > lanes[trials, :, None]).reshape(-1, width)
            return LossBatch.after(model, self.node_values, attacked, _COLLAPSED)

        return LossTable.of(
            model, list(in_threads(run, split(range(len(attackers)), plan.size), self.threads))
        )
