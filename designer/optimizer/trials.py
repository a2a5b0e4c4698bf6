"""The attacks that a search meets: whole curves to judge a plan, and single cascades to learn from."""

import time
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from designer.attacks import Attack, Attacker
from designer.cascade import Model
from designer.model import Floats, Ints, Plan
from designer.model.wiring import Wiring
from designer.optimizer.stakes import stakes
from designer.robustness.estimates import areas
from designer.robustness.trials import attack_levels, split
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads

POINTS = 101
CUTS = 8  # The cascades that are taken from one order of attack, one in each eighth of the range of p.

_WORTH = 4  # Of an ordinary node. More would round better, but overflow sooner.


class Trials:
    """Attacks made ready for many plans on the same two networks."""

    def __init__(self, attacks: Sequence[Attack], plan: Plan, model: type[Model], threads: int) -> None:
        self._model = model
        self._attackers = [Attacker(attack, plan) for attack in attacks]
        self._threads = threads
        self._levels = lru_cache(len(attacks))(
            lambda attacker, seed, count, size: attack_levels(attacker, seed, range(count), POINTS, size)
        )
        self._worth = np.round(_WORTH * model(plan).scoring.worth()).astype(np.int64)

    def robustness(self, plan: Plan, seed: int, count: int) -> Floats:
        """Give the robustness in each of `count` trials, as `compare` finds it with this seed."""
        model, wiring = self._model(plan), Wiring.of(plan)
        attacks = [self._levels(each, seed, count, plan.size) for each in self._aimed_at(plan)]

        def run(trials: range) -> Floats:
            outcomes = [model.sweep(wiring, levels[trials], POINTS) for levels in attacks]
            return areas(model.scoring.score(np.mean(outcomes, axis=0) / model.scoring.totals))

        return np.concatenate(list(in_threads(run, split(range(count), plan.size), self._threads)))

    def stakes(self, plan: Plan, wiring: Wiring, seed: int, orders: int, deadline: float) -> Ints:
        """Give the stakes over nodes and `orders * CUTS` cascades, with one more row that is empty.

        Raise `TimeoutError` once `time.monotonic()` is past the deadline.
        """
        model, attackers = self._model(plan), self._aimed_at(plan)
        lanes = (np.arange(CUTS) + stream(seed, "cuts").random((orders, CUTS))) / CUTS * POINTS
        table = np.zeros((plan.size + 1, orders * CUTS), dtype=np.uint16)

        def run(trials: range) -> None:
            levels = np.concatenate(
                [
                    attack_levels(attackers[n % len(attackers)], seed, range(n, n + 1), POINTS, plan.size)
                    for n in trials
                ]
            )
            attacked = (levels[:, None] > lanes[trials, :, None]).reshape(-1, plan.size)
            outcome = attacked.astype(np.uint16)
            model.sweep(wiring, outcome, 1)
            columns = slice(trials.start * CUTS, trials.stop * CUTS)
            table[:-1, columns] = stakes(wiring, self._worth, attacked, outcome == 0).T

        for _ in in_threads(run, split(range(orders), plan.size), self._threads):
            if time.monotonic() > deadline:
                raise TimeoutError
        return table

    def _aimed_at(self, plan: Plan) -> list[Attacker]:
        return [
            Attacker(each.attack, plan) if each.attack.kind == "inter-links" else each
            for each in self._attackers
        ]
