"""The steps of a search. What a step does depends on the seed and on its number, never on the clock."""

import math
import time
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from designer.cascade import Model
from designer.cascade.worst import RESTART_STEPS
from designer.optimizer.constraints import Constraints
from designer.optimizer.initial_solutions import InitialSolutions
from designer.optimizer.loss_table import LossTable
from designer.optimizer.moves import move_links
from designer.optimizer.objective import Objective
from designer.optimizer.search_state import LinkLimits, SearchState, StepLimits, min_z_score_for
from designer.optimizer.security import Penalties, Pressure, Security, security_of
from designer.optimizer.training import WorstOrders
from designer.optimizer.validation import SHORT_SEARCH, Solution, ValidationSet
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints

# A plan meets a short search for `worst`, and a second one if it then seems the best. For each of the two,
# these are its steps at first, and the steps that it gains with each step of the plan's search.
_WORST_SEARCHES = ((RESTART_STEPS, 1 / 16), (0, 1 / 3))
_MOST_WORST_STEPS = 64
_HEAD_START = 0.025
_ROUNDS = 8  # The most rounds of moves in one step for a secure plan.


class Progress(NamedTuple):
    """Where a search stands. It is replaced whole, so Ctrl-C never leaves half a step."""

    steps: int
    links: Ints  # The present new links, shape (links, 3).
    best: Solution
    known: WorstOrders
    weights: Floats  # Shape (attacks,).
    rate: float = 0.05  # As in `StepLimits`.
    security: Security = ()  # Of `links`.
    pressure: Pressure = Pressure()


class Search:
    """Stochastic ascent: each step learns from fresh cascades, so no set of attacks is overfitted.

    Early steps take few cascades, and their noise shakes the plan out of poor local optima. Later ones take
    more and more, and the plan settles. Now and then it is validated, and the best so far is kept.
    """

    def __init__(self, constraints: Constraints, validation: ValidationSet, objective: Objective) -> None:
        self._constraints, self._validation, self._objective = constraints, validation, objective
        self._training, self._plan = validation.training, constraints.candidates.plan_with

    def run(self, starts: InitialSolutions, deadline: float, steps: int | None) -> tuple[Progress, bool]:
        """Step until either limit, dropping a step that is cut short. Also tell whether Ctrl-C ended it."""
        state = self._start(starts)
        began, shown, interrupted = time.monotonic(), 0.0, False
        try:
            with progress.task("Searching", 1) as advance, suppress(TimeoutError):
                while state.steps != steps and time.monotonic() < deadline:
                    state = self.step(state, deadline)
                    by_steps = (state.steps / steps) ** 2 if steps else 0  # Steps grow longer.
                    done = max((time.monotonic() - began) / (deadline - began), by_steps)
                    advance(done - shown)
                    shown = done
        except KeyboardInterrupt:
            interrupted = True
        return state if self._is_checkpoint(state.steps) else self._validated(state), interrupted

    def step(self, state: Progress, deadline: float = math.inf) -> Progress:
        """Run fresh cascades, and move links by what they show. Raise `TimeoutError` after `deadline`."""
        training, random = self._training, stream(self._validation.seed, "step", state.steps)
        model, seed = training.spec(self._plan(state.links)), _seed(random)
        known = training.updated(state.known, model, seed, 0 if state.known else SHORT_SEARCH)
        orders = _orders(state.steps, model.plan.size, len(training.attacks))
        shares = self._objective.shares(state.weights)
        table = training.marginal_losses(model, known, shares, orders, seed, deadline)
        if training.secure:
            state = self._secured(state, model, table, random, deadline)
        else:
            state = self._moved(state, model, table, Penalties.none(model.plan.size), random)
        state = state._replace(steps=state.steps + 1, known=known)
        is_due = self._is_checkpoint(state.steps) or state.security > state.best.security
        return self._validated(state) if is_due else state

    def _moved(
        self,
        state: Progress,
        model: Model,
        table: LossTable,
        penalties: Penalties,
        random: np.random.Generator,
        only_secures: bool = False,
    ) -> Progress:
        """Run one round of moves on the plan of `model`, by the marginal losses in `table`."""
        limits = StepLimits.of(self._constraints, state.links, table.losses, state.rate)._replace(
            only_secures=only_secures
        )
        moving = SearchState.of(state.links, table, limits.is_open)
        rate = move_links(model.arrays(), self._link_limits, moving, limits, penalties, random)
        links = moving.links[moving.links[:, 0] >= 0]
        return state._replace(links=links, rate=max(math.sqrt(rate * state.rate), 0.8 * state.rate))

    def _secured(
        self, state: Progress, model: Model, table: LossTable, random: np.random.Generator, deadline: float
    ) -> Progress:
        """Move links under penalties, and in further rounds only to meet the targets. Keep the best."""
        training, pressure, rounds = self._training, state.pressure, list[Progress]()
        ranked, targets = training.contingencies(model), pressure.targets(state.best.security)
        while len(rounds) < _ROUNDS:
            if time.monotonic() > deadline:
                raise TimeoutError
            penalties, before = Penalties.of(training, model, ranked, targets, pressure), state.links
            state = self._moved(state, model, table, penalties, random, only_secures=bool(rounds))
            ranked = training.contingencies(model := training.spec(self._plan(state.links)))
            pressure = pressure.after_round(ranked, targets)
            rounds.append(state._replace(security=security_of(ranked)))
            if (rounds[-1].security >= targets).all() or np.array_equal(before, state.links):
                break
        best = max(reversed(rounds), key=lambda each: each.security)
        return best._replace(rate=state.rate, pressure=pressure.after_step(best.security >= targets))

    def _validated(self, state: Progress) -> Progress:
        """Take the present plan as the best, if it still is after a new search for `worst`."""
        training, known, best = self._training, state.known, state.best
        random = stream(self._validation.seed, "challenge", state.steps)
        if known:  # What `worst` has learnt since may harm the best plan too.
            model = training.spec(self._plan(best.links))
            scores = self._validation.scores(model, training.updated(known, model, _seed(random)))
            best = best._replace(scores=np.minimum(best.scores, scores))
        model = training.spec(self._plan(state.links))
        for first, growth in _WORST_SEARCHES:
            steps = min(first + int(growth * state.steps), _MOST_WORST_STEPS)
            known = training.updated(known, model, _seed(random), steps)
            now = Solution("optimized", state.links, self._validation.scores(model, known), state.security)
            if not known or self._objective.best([now, best]) is best:
                break
        weights = self._objective.reweighted(state.weights, now.scores)
        return state._replace(best=self._objective.best([now, best]), known=known, weights=weights)

    def _start(self, starts: InitialSolutions) -> Progress:
        """Start from the best solution. A large plan favours `nearest`, from which few steps gain most."""
        solutions = [each for each in starts.solutions if self._constraints.fit(each.links)]
        favour = 1 + _HEAD_START * min_z_score_for(self._constraints.kept.size)
        start = self._objective.best(
            each._replace(scores=each.scores * favour) if each.name.endswith("nearest") else each
            for each in solutions
        )
        weights = np.ones(len(start.scores)) / len(start.scores)
        return Progress(0, start.links, self._objective.best(solutions), {}, weights, security=start.security)

    def _is_checkpoint(self, steps: int) -> bool:
        """Validate every fourth step; if neither weights nor `worst` learn from it, four in each doubling."""
        learns = self._objective.to_beat is not None or self._training.has_worst
        return steps % (4 if learns else max(4, (1 << steps.bit_length()) // 8)) == 0

    @cached_property
    def _link_limits(self) -> LinkLimits:
        return LinkLimits.of(self._constraints)


def _seed(random: np.random.Generator) -> int:
    return int(random.integers(2**63))


def _orders(step: int, size: int, attacks: int) -> int:
    """Return the number of attack orders in a step. A large plan gets fewer steps, but larger ones."""
    first = min(max(size // 64, 16), 64)
    return first * attacks + first * (attacks + 1) * step // 48
