"""The attacks that a search meets: whole curves to judge a plan, and single cascades to learn from."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from designer.attacks import Attack, Attacker
from designer.cascade import Model
from designer.cascade.worst import aimed, steps_of
from designer.model import Floats, Ints, Plan
from designer.model.wiring import Wiring
from designer.optimizer.stakes import stakes
from designer.robustness.estimates import areas
from designer.robustness.trials import attack_levels, split
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads

POINTS = 101
CUTS = 8  # The cascades that are taken from one order of attack, one in each eighth of the range of p.

_HASTE = 16  # On the way, the search for the worst attack is this many times shorter.
_WORTH = 4  # Of an ordinary node. More would round better, but overflow sooner.


class Trials:
    """Attacks made ready for many plans on the same two networks."""

    def __init__(self, attacks: Sequence[Attack], plan: Plan, model: type[Model], threads: int) -> None:
        self.are_bounded = any(attack.is_bounded for attack in attacks)
        self._model = model
        self._attacks = attacks
        self._fixed = {attack: Attacker(attack, plan) for attack in attacks if not attack.follows_links}
        self._threads = threads
        self._levels = lru_cache(len(attacks))(
            lambda attacker, seed, count: attack_levels(attacker, seed, range(count), POINTS)
        )
        self._worth = np.round(_WORTH * model(plan).scoring.worth()).astype(np.int64)

    def figures(self, plan: Plan, seed: int, count: int, is_final: bool = False) -> Floats:
        """Give two rows over `count` trials: the robustness, and the figure by which `compare` ranks.

        The worst attack is searched in full, as `compare` does with this seed, only if this `is_final`.
        """
        model = self._model(plan)
        attacks = [self._levels(each, seed, count) for each in self._aimed_at(model, seed, is_final)]
        is_bounded = np.array([attack.is_bounded for attack in self._attacks])

        def run(trials: range) -> Floats:
            outcomes = np.array([model.sweep(levels[trials], POINTS) for levels in attacks])
            ranked = np.where(is_bounded[:, None, None, None], outcomes[:, :, :1], outcomes)
            return areas(model.scoring.score(np.mean([outcomes, ranked], axis=1) / model.scoring.totals))

        return np.hstack(list(in_threads(run, split(range(count), plan.size), self._threads)))

    def stakes(self, plan: Plan, wiring: Wiring, seed: int, orders: int, deadline: float) -> Ints:
        """Give the stakes over nodes and `orders * CUTS` cascades, with one more row that is empty.

        Raise `TimeoutError` once `time.monotonic()` is past the deadline.
        """
        model = self._model(plan)
        attackers = self._aimed_at(model, seed, is_final=False)
        width = max(attacker.width for attacker in attackers)
        lanes = (np.arange(CUTS) + stream(seed, "cuts").random((orders, CUTS))) / CUTS * POINTS
        table = np.zeros((plan.size + 1, orders * CUTS), dtype=np.uint16)

        def run(trials: range) -> None:
            levels = np.zeros((len(trials), width), dtype=np.uint16)
            for row, n in zip(levels, trials, strict=True):
                attacker = attackers[n % len(attackers)]
                (own,) = attack_levels(attacker, seed, range(n, n + 1), POINTS)
                row[: len(own)] = POINTS * (own > 0) if attacker.attack.is_bounded else own
            attacked = (levels[:, None] > lanes[trials, :, None]).reshape(-1, width)
            outcome = attacked.astype(np.uint16)
            model.sweep(outcome, 1)
            hit = np.ascontiguousarray(attacked[:, : plan.size])
            columns = slice(trials.start * CUTS, trials.stop * CUTS)
            table[:-1, columns] = stakes(wiring, self._worth, hit, outcome[:, : plan.size] == 0).T

        for _ in in_threads(run, split(range(orders), plan.size), self._threads):
            if time.monotonic() > deadline:
                raise TimeoutError
        return table

    def _aimed_at(self, model: Model, seed: int, is_final: bool) -> list[Attacker]:
        def anew(attack: Attack) -> Attacker:
            if attack.kind == "worst" and not is_final:
                attack = replace(attack, steps=steps_of(attack, model.plan) // _HASTE)
            return Attacker(aimed(attack, model, seed, POINTS, self._threads), model.plan)

        return [self._fixed.get(attack) or anew(attack) for attack in self._attacks]
