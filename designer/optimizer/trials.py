"""The attacks that a search meets: whole curves to judge a plan, and single cascades to learn from."""

import math
import time
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from designer.attacks import Attack, Attacker
from designer.cascade import Model, ModelSpec
from designer.cascade.worst import POINTS, Scored, aimed, chances, pursued
from designer.optimizer.marginal_loss import NodeValues, marginal_losses
from designer.robustness.estimates import areas
from designer.robustness.trials import attack_levels, split
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints, Plan
from designer.topology.parts import groups_named

CUTS = 8  # The cascades that are taken from one order of attack, one in each eighth of the range of p.

_GOLDEN = (5**0.5 - 1) / 2
_MOST_STAKES = 50_000_000  # Nodes times cascades in one table.
_RUBBLE = 0.001  # Nothing is to be learnt from a cascade that leaves no more than this share.

Known = Mapping[Attack, Scored]
"""For each attack `worst`, the orders that have done harm, scored on the plan that they last met."""


class Trials:
    """Attacks made ready for many plans on the same two networks."""

    def __init__(self, attacks: Sequence[Attack], plan: Plan, model: ModelSpec, threads: int) -> None:
        self.attacks, self.model, self.threads = attacks, model, threads
        self.are_bounded = any(attack.is_bounded for attack in attacks)
        self.has_worst = any(attack.kind == "worst" for attack in attacks)
        self._fixed = {attack: Attacker(attack, plan) for attack in attacks if not attack.follows_links}
        self._points = model.points(POINTS)
        self._levels = lru_cache(len(attacks))(
            lambda attacker, seed, count: attack_levels(attacker, seed, range(count), self._points)
        )
        self._worth = NodeValues.of(model(plan))

    def pursued(self, model: Model, known: Known, seed: int, steps: int = 0) -> Known:
        """Score what each attack `worst` knows on a plan, and add what some steps of a search find."""
        return {
            attack: pursued(model, attack.layer, known.get(attack), steps, seed, self.threads)
            for attack in self.attacks
            if attack.kind == "worst"
        }

    def searched(self, plans: Sequence[Plan], seed: int) -> Known:
        """Give the orders that full searches find for some plans, as yet unscored, to be `pursued`."""
        return {
            attack: Scored(np.array(orders), np.zeros(len(orders)))
            for attack in self.attacks
            if attack.kind == "worst" and "links" not in groups_named(attack.layer)
            if (
                orders := [
                    aimed(attack, self.model(plan), seed, POINTS, self.threads).order for plan in plans
                ]
            )
        }

    def figures(self, model: Model, seed: int, count: int, known: Known | None = None) -> Floats:
        """Give the robustness and the figure by which `compare` ranks, each over attacks and trials.

        `worst` takes the harshest order that is `known`, or else searches in full as `compare` does.
        """
        return np.stack([self.under(attack, model, seed, count, known) for attack in self.attacks], axis=1)

    def under(
        self, attack: Attack, model: Model, seed: int, count: int, known: Known | None = None
    ) -> Floats:
        """Give the same under one of the attacks."""
        attacker, runs = self._attacker(attack, model.plan), count
        if attack.kind == "worst":
            order = known[attack].worst if known else aimed(attack, model, seed, POINTS, self.threads).order
            attacker, runs = attacker.taking(order), 1
        held = self._levels(attacker, seed, runs) if 1 < runs <= _MOST_STAKES // attacker.width else None

        def run(trials: range) -> Floats:
            levels = attack_levels(attacker, seed, trials, self._points) if held is None else held[trials]
            scores = model.scoring.score(model.sweep(levels, self._points) / model.scoring.totals)
            return np.array([areas(scores), scores[:, 0] if attack.is_bounded else areas(scores)])

        batches = in_threads(run, split(range(runs), model.plan.size), self.threads)
        return np.broadcast_to(np.hstack(list(batches)), (2, count))

    def marginal_losses(
        self, model: Model, known: Known, shares: Floats, orders: int, seed: int, deadline: float = math.inf
    ) -> Ints:
        """Give the stakes over nodes and cascades, with one more row that is empty.

        The attacks give their `shares` of the `orders`, and each order `CUTS` cascades, less those in which
        all is lost. Any run of the cascades is a fair sample. Raise `TimeoutError` once
        `time.monotonic()` is past the deadline.
        """
        plan, random = model.plan, stream(seed, "cuts")
        count = max(min(orders, _MOST_STAKES // (plan.size * CUTS)), 1)
        turns = np.searchsorted(np.cumsum(shares)[:-1], (np.arange(count) * _GOLDEN + random.random()) % 1)
        ready = {attack: self._attacker(attack, plan) for attack in self.attacks}
        drawn = {attack: chances(found) for attack, found in known.items()}
        attackers = [
            ready[a].taking(random.choice(known[a].attacks, p=drawn[a])) if a in known else ready[a]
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
            matters = model.scoring.exact_score(model.sweep(outcome, 1)[:, 0]) > _RUBBLE
            hit, alive = attacked[matters, : plan.size], outcome[matters, : plan.size] == 0
            return marginal_losses(model.arrays(), self._worth, np.ascontiguousarray(hit), alive)

        batches = list(in_threads(run, split(range(len(attackers)), plan.size), self.threads))
        table = np.zeros((plan.size + 1, sum(map(len, batches))), dtype=np.uint16)
        table[:-1] = np.concatenate(batches).T
        return table

    def _attacker(self, attack: Attack, plan: Plan) -> Attacker:
        return self._fixed.get(attack) or Attacker(attack, plan)
