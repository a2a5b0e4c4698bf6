"""The steps of a search. What a step does depends on the seed and on its number, never on the clock."""

import math
import time
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from designer.cascade.worst import AFRESH
from designer.optimizer.constraints import Constraints
from designer.optimizer.initial_solutions import InitialSolutions
from designer.optimizer.moves import move_links
from designer.optimizer.objective import Objective
from designer.optimizer.search_state import LinkLimits, SearchState, StepLimits, doubt_at
from designer.optimizer.trials import Known
from designer.optimizer.validation import BRIEF, Layout, ValidationSet
from designer.runtime import progress
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints

# A plan meets a short search for `worst`, and another if it then seems the best. These are their steps at
# first, what they gain with each of ours, and the most.
_CHALLENGES, _LONGEST = ((AFRESH, 1 / 16), (0, 1 / 3)), 64
_HEAD_START = 0.025


class State(NamedTuple):
    """Where a search stands. It is replaced whole, so Ctrl-C never leaves half a step."""

    steps: int
    pairs: Ints
    best: Layout
    known: Known
    weights: Floats  # Of the attacks.
    rate: float = 0.05  # As in `StepLimits`.


class Search:
    """Stochastic ascent: each step learns from fresh cascades, so no set of attacks is overfitted.

    Early steps take few cascades, and their noise shakes the plan out of poor local optima. Later ones take
    more and more, and the plan settles. Now and then it is scored exactly, and the best so far is kept.
    """

    def __init__(self, constraints: Constraints, judge: ValidationSet, objective: Objective) -> None:
        self._constraints, self._judge, self._objective = constraints, judge, objective
        self._trials, self._plan = judge.trials, constraints.candidates.plan_with

    def run(self, starts: InitialSolutions, deadline: float, steps: int | None) -> tuple[State, bool]:
        """Step until either limit, dropping a step that is cut short. Also tell whether Ctrl-C came first."""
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
        return state if self._is_checkpoint(state.steps) else self.judged(state), interrupted

    def step(self, state: State, deadline: float = math.inf) -> State:
        """Run fresh cascades on the present plan, and move links by what they show; or time out."""
        random, trials, constraints = (
            stream(self._judge.seed, "step", state.steps),
            self._trials,
            self._constraints,
        )
        model, seed = trials.model(self._plan(state.pairs)), _seed(random)
        known = trials.pursued(model, state.known, seed, 0 if state.known else BRIEF)
        orders = _orders(state.steps, model.plan.size, len(trials.attacks))
        stakes = trials.marginal_losses(
            model, known, self._objective.shares(state.weights), orders, seed, deadline
        )
        terms = StepLimits.of(constraints, state.pairs, stakes, state.rate)
        board = SearchState.of(state.pairs, stakes, terms.is_open)
        rate = move_links(model.arrays(), self._room, board, terms, random)
        state = state._replace(
            steps=state.steps + 1,
            pairs=board.pairs[board.pairs[:, 0] >= 0],
            known=known,
            rate=max(math.sqrt(rate * state.rate), 0.8 * state.rate),
        )
        return self.judged(state) if self._is_checkpoint(state.steps) else state

    def judged(self, state: State) -> State:
        """Take the present plan as the best, if it still is after `worst` has tried it afresh."""
        trials, known, best = self._trials, state.known, state.best
        random = stream(self._judge.seed, "challenge", state.steps)
        if known:  # What `worst` has learnt since may harm the best plan too.
            model = trials.model(self._plan(best.pairs))
            figures = self._judge.figures(model, trials.pursued(model, known, _seed(random)))
            best = best._replace(figures=np.minimum(best.figures, figures))
        model = trials.model(self._plan(state.pairs))
        for least, share in _CHALLENGES:
            known = trials.pursued(
                model, known, _seed(random), min(least + int(share * state.steps), _LONGEST)
            )
            now = Layout("optimized", state.pairs, self._judge.figures(model, known))
            if not known or self._objective.best([now, best]) is best:
                break
        weights = self._objective.reweighted(state.weights, now.figures)
        return state._replace(best=self._objective.best([now, best]), known=known, weights=weights)

    def _start(self, starts: InitialSolutions) -> State:
        """Start from the best layout. A large plan favours `nearest`, from which few steps gain most."""
        layouts = [each for each in starts.layouts if self._constraints.fit(each.pairs)]
        favour = 1 + _HEAD_START * doubt_at(self._constraints.kept.size)
        start = self._objective.best(
            each._replace(figures=each.figures * favour) if each.name.endswith("nearest") else each
            for each in layouts
        )
        return State(
            0,
            start.pairs,
            self._objective.best(layouts),
            {},
            np.ones(len(start.figures)) / len(start.figures),
        )

    def _is_checkpoint(self, steps: int) -> bool:
        """Choose every fourth step; if neither weights nor `worst` learn from it, four in each doubling."""
        learns = self._objective.bars is not None or self._trials.has_worst
        return steps % (4 if learns else max(4, (1 << steps.bit_length()) // 8)) == 0

    @cached_property
    def _room(self) -> LinkLimits:
        return LinkLimits.of(self._constraints)


def _seed(random: np.random.Generator) -> int:
    return int(random.integers(2**63))


def _orders(step: int, size: int, attacks: int) -> int:
    """Give the orders of attack in a step. A large plan gets fewer steps, so it starts less noisily."""
    first = min(max(size // 64, 16), 64)
    return first * attacks + first * (attacks + 1) * step // 48
