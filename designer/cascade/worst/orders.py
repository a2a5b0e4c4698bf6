"""The attack `worst`: the order with the least robustness that a search finds for one plan."""

from functools import lru_cache
from itertools import chain

import numpy as np

from designer.attacks import Attack
from designer.cascade.models import Model, ModelSpec
from designer.cascade.worst.annealing import ISLANDS, ROUNDS, Scored, anneal, scored
from designer.cascade.worst.curves import Curves
from designer.cascade.worst.moves import Ground, moved_orders
from designer.cascade.worst.regrowth import Growth, regrow
from designer.cascade.worst.separators import separators
from designer.cascade.worst.starts import joined, starts
from designer.runtime import progress
from designer.topology import Floats, Ints, Plan
from designer.topology.arrays import changed, frozen
from designer.topology.parts import Parts, groups_named

POINTS = 101

_WORK = 160_000_000  # Parts times orders tried, in a search of the default length.
_STEPS_A_TARGET = 3  # At most; a few targets have few orders.
_MOST_STEPS = 150
_ROUND_PARTS = 100_000
_MOST_CHAINS = 32
_REGROWN = 150  # With this many targets, half the moves are regrowths.


def aimed(attack: Attack, model: Model, seed: int, points: int = POINTS, threads: int = 1) -> Attack:
    """Give `worst` with its order for a model's plan, and any other attack as it is."""
    if attack.kind != "worst" or attack.order is not None:
        return attack
    question = attack, model.plan, model.spec, seed, points
    if not (found := _found(question)):
        found.append(_search(*question, threads))
    return changed(attack, order=found[0])


def steps_of(attack: Attack, plan: Plan) -> int:
    """Give the length of a search. The default is about the same work whatever the plan's size."""
    if attack.steps is not None:
        return attack.steps
    parts, targets = (len(Parts(plan).of(each)) for each in ("any", attack.layer))
    return min(_WORK // (parts * _chains(parts) * ISLANDS * ROUNDS), _STEPS_A_TARGET * targets, _MOST_STEPS)


@lru_cache(maxsize=16)
def _found(question: object) -> list[Ints]:
    """Give the place for an answer. A report replays what its comparison found, on whatever threads."""
    return []


def _search(attack: Attack, plan: Plan, spec: ModelSpec, seed: int, points: int, threads: int) -> Ints:
    steps = steps_of(attack, plan)
    if len(targets := Parts(plan).of(attack.layer)) < 2:
        return targets
    with progress.task(f"Searching for the worst attack on {plan.name}", steps) as advance:
        problem = Orders(spec(plan), attack.layer, points)
        best = first = first_orders(problem, attack.layer, seed)
        for best in anneal(problem, first, [steps], seed, threads):  # noqa: B007
            advance(1)
    return frozen(best.worst)


def first_orders(problem: "Orders", target: str, seed: int) -> Scored:
    """Give the harshest of the orders that need no search, and of those with a minimum cut put first."""
    first = scored(problem, starts(problem.model, target, seed))
    reach = int(first.scores[0] * first.attacks.shape[1]) + 1  # About where the best has done its harm.
    parted = (joined(cut, first.worst) for cut in separators(problem.model.plan, target, reach, seed))
    return scored(problem, chain(first.attacks, parted))


def _chains(parts: int) -> int:
    return min(max(_ROUND_PARTS // parts, 1), _MOST_CHAINS)


class Orders:
    """Scores an order by its robustness."""

    def __init__(self, model: Model, target: str, points: int) -> None:
        self.model, parts = model, model.parts
        self.chains = _chains(parts.span("any").stop)
        self._ground = Ground.of(model, target)
        self._size = len(parts.of(target))
        self._growths = [Growth.of(model.plan, group) for group in groups_named(target) if group != "links"]
        self._curves = Curves(model, target, points)

    def scores(self, attacks: Ints) -> Floats:
        """Give the area under each curve."""
        return self._curves.areas(attacks)

    def moved(self, attacks: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """Move one part in each order, and regrow a stretch of some."""
        reaches = 2 + 1.6 * scores * self._size
        moved = moved_orders(self._ground, attacks, reaches, random)
        share = self._size / (self._size + _REGROWN) if self._growths else 0
        for row in np.flatnonzero(random.random(len(attacks)) < share):
            growth = self._growths[random.integers(len(self._growths))]
            window, tries = (int(most ** random.random()) + 1 for most in (self._size, 32))
            high = int(2 * reaches[row] * random.random() + window)
            regrow(
                growth,
                moved[row],
                int(high * random.random() ** 2),
                high,
                window,
                tries,
                int(random.integers(2**47)),
            )
        return moved
