"""The attack `worst`: the order with the least robustness that a search finds for one plan."""

from functools import lru_cache
from itertools import chain

import numpy as np

from designer.attacks import Attack
from designer.cascade.models import Model, ModelSpec
from designer.cascade.worst.annealing import MOVES_PER_STEP, POPULATIONS, ScoredAttacks, anneal, best_starts
from designer.cascade.worst.curves import RobustnessCache
from designer.cascade.worst.moves import TargetGraph, mutate_orders
from designer.cascade.worst.reinsertion import PartNodes, reinsert
from designer.cascade.worst.separators import separators
from designer.cascade.worst.starts import joined, starts
from designer.runtime import progress
from designer.topology import Floats, Ints, Plan
from designer.topology.arrays import changed, frozen
from designer.topology.parts import Parts, groups_named

POINTS = 101  # The number of values of p on a curve.

_DEFAULT_WORK = 160_000_000  # Parts times orders tried, in a search of the default length.
_MAX_STEPS_PER_TARGET = 3  # A small number of targets has few orders to try.
_MAX_STEPS = 150
_PARTS_PER_POPULATION = 100_000
_MAX_CHAINS = 32
_REINSERTION_SCALE = 150  # With this many targets, half of the moves include a reinsertion.


def with_worst_order(
    attack: Attack, model: Model, seed: int, points: int = POINTS, threads: int = 1
) -> Attack:
    """Return the attack `worst` with the order that a search finds. Return any other attack unchanged."""
    if attack.kind != "worst" or attack.order is not None:
        return attack
    arguments = attack, model.plan, model.spec, seed, points
    if not (cached := _order_cache(arguments)):
        cached.append(_search(*arguments, threads))
    return changed(attack, order=cached[0])


def search_steps(attack: Attack, plan: Plan) -> int:
    """Return the number of annealing steps. The default takes about the same work for a plan of any size."""
    if attack.steps is not None:
        return attack.steps
    parts, targets = (len(Parts(plan).of(each)) for each in ("any", attack.layer))
    work_per_step = parts * _chain_count(parts) * POPULATIONS * MOVES_PER_STEP
    return min(_DEFAULT_WORK // work_per_step, _MAX_STEPS_PER_TARGET * targets, _MAX_STEPS)


@lru_cache(maxsize=16)
def _order_cache(arguments: object) -> list[Ints]:
    """Return the list that caches a search's order. The key omits the threads, so a report can reuse it."""
    return []


def _search(attack: Attack, plan: Plan, spec: ModelSpec, seed: int, points: int, threads: int) -> Ints:
    steps = search_steps(attack, plan)
    if len(targets := Parts(plan).of(attack.layer)) < 2:
        return targets
    with progress.task(f"Searching for the worst attack on {plan.name}", steps) as advance:
        problem = OrderProblem(spec(plan), attack.layer, points)
        best = initial = initial_orders(problem, attack.layer, seed)
        for best in anneal(problem, initial, [steps], seed, threads):  # noqa: B007
            advance(1)
    return frozen(best.worst)


def initial_orders(problem: "OrderProblem", target: str, seed: int) -> ScoredAttacks:
    """Return the most harmful of the starting orders, and of orders that begin with a minimum cut."""
    initial = best_starts(problem, starts(problem.model, target, seed))
    max_cut = int(initial.scores[0] * initial.attacks.shape[1]) + 1  # About how many parts cause collapse.
    cuts_first = (joined(cut, initial.worst) for cut in separators(problem.model.plan, target, max_cut, seed))
    return best_starts(problem, chain(initial.attacks, cuts_first))


def _chain_count(parts: int) -> int:
    return min(max(_PARTS_PER_POPULATION // parts, 1), _MAX_CHAINS)


class OrderProblem:
    """The `AttackProblem` whose attacks are orders of all targets, and whose score is the robustness."""

    def __init__(self, model: Model, target: str, points: int) -> None:
        self.model = model
        self.chains = _chain_count(model.parts.span("any").stop)
        self._graph = TargetGraph.of(model, target)
        self._target_count = len(model.parts.of(target))
        self._groups = [PartNodes.of(model.plan, group) for group in groups_named(target) if group != "links"]
        self._cache = RobustnessCache(model, target, points)

    def scores(self, attacks: Ints) -> Floats:
        """Return the area under each order's curve, shape (orders,)."""
        return self._cache.robustness(attacks)

    def mutate(self, attacks: Ints, scores: Floats, random: np.random.Generator) -> Ints:
        """Return the orders with one part moved in each, and a stretch of some rearranged by reinsertion."""
        spans = 2 + 1.6 * scores * self._target_count  # Little survives beyond this many parts.
        orders = mutate_orders(self._graph, attacks, spans, random)
        share = self._target_count / (self._target_count + _REINSERTION_SCALE) if self._groups else 0
        for row in np.flatnonzero(random.random(len(attacks)) < share):
            group = self._groups[random.integers(len(self._groups))]
            window, tries = (int(most ** random.random()) + 1 for most in (self._target_count, 32))
            high = int(2 * spans[row] * random.random() + window)
            low = int(high * random.random() ** 2)
            reinsert(group, orders[row], low, high, window, tries, int(random.integers(2**47)))
        return orders
