"""The control value of each bus under a power flow: the load that remote control of it would save."""

import time
from collections.abc import Callable
from itertools import count

import numpy as np

from designer.attacks import Attacker
from designer.cascade import ModelSpec
from designer.cascade.models.flow import Flow
from designer.optimizer.training import TrainingSet
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.runtime.threads import in_threads
from designer.topology import Floats, Ints, Plan

_BATCH = 32  # The trials of one step.
_MOST_STEPS = 32  # More tell nothing new.
_PREFERENCE = 0.3  # The extra cost of acting on a MW at a bus with no control, in MW of load.
_SIGHT = 0.5  # The value of seeing a MW of overload, where acting on a MW has the value 1.
_MEMORY = 0.5  # The weight of what was learnt with fewer links.
_TIE = 1e-9  # The weight of the size of a bus. It is multiplied by this again for each link of the bus.
_ROUNDS = 12  # Of an order of building.


def has_operator(spec: ModelSpec) -> bool:
    """Tell whether links give an operator control, in place of keeping nodes alive."""
    return issubclass(spec.kind, Flow)


class ControlValue:
    """Estimates the control value of the buses from trials, each time on a plan with more links.

    In a trial, the plan falls short of ideal control by some MW. Those are shared among the buses that it
    cannot control and where an ideal operator would act, or would see an overload, in proportion to the MW.

    Attributes:
        of_buses: The MW that each bus is credited with. Ties go to a bus with no link, and then to the
            one with more load and output. With `by_size`, nothing else counts.
        reliability: For each cyber node, the share of the trials in which it would be online if it had power.
    """

    def __init__(self, training: TrainingSet, plan: Plan, seed: int, by_size: bool = False) -> None:
        self._training, self._numbers, self._by_size = training, count(), by_size
        self._seed = int(stream(seed, "worth").integers(2**63))  # So that no comparison meets these trials.
        grid = self._model(plan).grid
        outputs = np.bincount(grid.unit_buses, np.abs(grid.output), len(grid.demand))
        self._sizes = np.abs(grid.demand) + outputs
        self._credits, self.of_buses = np.zeros((2, len(plan.physical)))
        self.reliability = np.zeros(len(plan.cyber))

    def learn(self, plan: Plan, steps: int | None, deadline: float = np.inf) -> int:
        """Run some steps of trials on a plan, or those that fit the time. Return their number."""
        model, attackers = self._model(plan), [Attacker(attack, plan) for attack in self._training.attacks]

        def trial(number: int) -> tuple[Floats, Floats]:
            turn, attack = divmod(number, len(attackers))
            return _credits_of_trial(model, attackers[attack].order(self._seed, turn), self._by_size)

        found, done = [_credits_of_trial(model, np.empty(0, dtype=np.int64), self._by_size)], 0
        while done != steps and (steps is not None or done < _MOST_STEPS) and time.monotonic() < deadline:
            found += in_threads(trial, [next(self._numbers) for _ in range(_BATCH)], self._training.threads)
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
        """Return the MW that each new link would save. A router that is offline now may be online later."""
        return self.of_buses[buses] * (self.reliability[routers] + 0.01)

    def _model(self, plan: Plan) -> Flow:
        return Flow(plan, self._training.spec)


def by_control_value(
    links: Ints, prices: Floats, built: Callable[[Ints], Plan], value: ControlValue, steps: int
) -> Ints:
    """Order links for building: in each round, those that save the most load for their price."""
    order, left = np.empty(0, dtype=np.int64), np.arange(len(links))
    with progress.task("Ordering the links", len(links)) as advance:
        while len(left):
            value.learn(built(order), steps)
            ranking = np.argsort(-value.of_links(*links[left].T) / prices[left], kind="stable")
            best = left[ranking[: -(-len(links) // _ROUNDS)]]
            value.forget(links[best, 1])
            order, left = np.append(order, best), np.setdiff1d(left, best)
            advance(len(best))
    return order


def _credits_of_trial(model: Flow, attacked: Ints, by_size: bool) -> tuple[Floats, Floats]:
    """Return one trial's MW for each bus, and 1 for each router that would be online if it had power."""
    start = next(model.outage(attacked, "none").steps())
    grid, beyond = start.grid, ~start.controllability.controlled
    credit = np.zeros(len(beyond))
    if start.overloaded.any() and not by_size:
        actions = start.control_actions(start.energised)
        costs = actions.costs + _PREFERENCE * beyond[actions.buses]
        amounts = start.redispatch(actions._replace(costs=costs), start.closed)
        unseen = start.overloaded & beyond[grid.ends].all(axis=1)
        excess = np.abs(start.flows[unseen]) - grid.rating[unseen]
        credit += _SIGHT * np.bincount(grid.ends[unseen].ravel(), excess.repeat(2), len(beyond))
        credit += np.bincount(actions.buses, amounts, len(beyond)) * beyond
        if credit.any():
            ideal = start.served - (amounts * actions.costs).sum()
            shortfall = ideal - model.outage(attacked).run_to_end().served
            credit *= max(shortfall, 0) / credit.sum()
    return credit, start.controllability.online_if_powered().astype(np.float64)
