"""What control at each bus is worth under a power flow, given the links that there are."""

import time
from collections.abc import Callable
from itertools import count

import numpy as np

from designer.attacks import Attacker
from designer.cascade.models.flow import Flow
from designer.optimizer.trials import Trials
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints, Plan

_BATCH = 32  # The trials of one step.
_MOST_STEPS = 32  # More tell nothing new.
_PREFERENCE = 0.3  # What a MW costs extra at a bus that is out of reach, in MW of load.
_SIGHT = 0.5  # What seeing a MW of overload counts for, beside acting on a MW.
_MEMORY = 0.5  # Of what was learnt with fewer links.
_TIE = 1e-9  # What the size of a bus counts for, and again with each link that it has.
_ROUNDS = 12  # Of an order of building.


class ControlValue:
    """Learns from trials, each time on more links.

    In a trial, the plan falls short of ideal control by some MW. Those are shared among the buses out of its
    reach at which an ideal operator would act, or would see an overload, in proportion to the MW.

    Attributes:
        of_buses: The MW that each bus is credited with. Ties go to a bus with no link, and then to the
            one with more load and output. With `by_size`, nothing else counts.
        reliability: For each cyber node, the share of the trials in which it would be online if it had power.
    """

    def __init__(self, trials: Trials, plan: Plan, seed: int, by_size: bool = False) -> None:
        self._trials, self._numbers, self._by_size = trials, count(), by_size
        self._seed = int(stream(seed, "worth").integers(2**63))  # So that no comparison meets these trials.
        grid = self._model(plan).grid
        self._sizes = np.abs(grid.demand) + np.bincount(grid.buses, np.abs(grid.output), len(grid.demand))
        self._credits, self.of_buses = np.zeros((2, len(plan.physical)))
        self.reliability = np.zeros(len(plan.cyber))

    def learn(self, plan: Plan, steps: int | None, deadline: float = np.inf) -> int:
        """Run some steps of trials on a plan, or those that fit the time. Give their number."""
        model, attackers = self._model(plan), [Attacker(attack, plan) for attack in self._trials.attacks]

        def trial(number: int) -> tuple[Floats, Floats]:
            turn, attack = divmod(number, len(attackers))
            return _blame(model, attackers[attack].order(self._seed, turn), self._by_size)

        found, done = [_blame(model, np.empty(0, dtype=np.int64), self._by_size)], 0
        while done != steps and (steps is not None or done < _MOST_STEPS) and time.monotonic() < deadline:
            found += in_threads(trial, [next(self._numbers) for _ in range(_BATCH)], self._trials.threads)
            done += 1
        credits, self.reliability = (np.mean(each, axis=0) for each in zip(*found, strict=True))
        ties = _TIE ** (1 + plan.inter_degrees("physical").clip(max=9)) * self._sizes
        self._credits = _MEMORY * self._credits + credits
        self.of_buses = self._credits + ties
        return done

    def forget(self, buses: Ints) -> None:
        """Start anew for buses that have just been given a link."""
        self._credits[buses] = 0

    def of_links(self, routers: Ints, buses: Ints) -> Floats:
        """Give what some more links are worth, each alone. One that reaches no centre yet may do so later."""
        return self.of_buses[buses] * (self.reliability[routers] + 0.01)

    def _model(self, plan: Plan) -> Flow:
        return Flow(plan, self._trials.model)


def by_control_value(
    links: Ints, prices: Floats, built: Callable[[Ints], Plan], worth: ControlValue, steps: int
) -> Ints:
    """Order links for building: in each round, those that are worth the most for their price."""
    order, left = np.empty(0, dtype=np.int64), np.arange(len(links))
    with progress.task("Ordering the links", len(links)) as advance:
        while len(left):
            worth.learn(built(order), steps)
            ranking = np.argsort(-worth.of_links(*links[left].T) / prices[left], kind="stable")
            best = left[ranking[: -(-len(links) // _ROUNDS)]]
            worth.forget(links[best, 1])
            order, left = np.append(order, best), np.setdiff1d(left, best)
            advance(len(best))
    return order


def _blame(model: Flow, attacked: Ints, by_size: bool) -> tuple[Floats, Floats]:
    """Give one trial's credit to each bus, and mark the cyber nodes that are within reach in it."""
    start = next(model.outage(attacked, "none").unfold())
    grid, beyond = start.grid, ~start.controllability.controlled
    credit = np.zeros(len(beyond))
    if start.overloaded.any() and not by_size:
        actions = start.control_actions(start.energised)
        amounts = start.redispatch(
            actions._replace(costs=actions.costs + _PREFERENCE * beyond[actions.buses]), start.closed
        )
        unseen = start.overloaded & beyond[grid.ends].all(axis=1)
        excess = np.abs(start.flows[unseen]) - grid.rating[unseen]
        credit += _SIGHT * np.bincount(grid.ends[unseen].ravel(), excess.repeat(2), len(beyond))
        credit += np.bincount(actions.buses, amounts, len(beyond)) * beyond
        if credit.any():
            shortfall = start.served - (amounts * actions.costs).sum() - model.outage(attacked).ended().served
            credit *= max(shortfall, 0) / credit.sum()
    return credit, start.controllability.within_reach().astype(np.float64)
