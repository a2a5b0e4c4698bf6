"""The steps of a search. What a step does depends on the seed and on its number, never on the clock."""

import math
import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from designer.attacks import Attack
from designer.cascade import model_named
from designer.model import Ints, Network, Plan, geography
from designer.model.wiring import Rows, Wiring
from designer.optimizer.constraints import Constraints
from designer.optimizer.moves import Board, Room, move_links
from designer.optimizer.trials import CUTS, Trials
from designer.runtime import progress
from designer.runtime.seeds import stream

_TRIES_A_LINK = 12
_LEAST_TRIES = 3_000
_MOVING_SHARE = 0.25
_NEARBY = 32
_MOST_STAKES = 50_000_000  # Nodes times cascades in a step.


class State(NamedTuple):
    """Where a search stands. It is replaced whole, so Ctrl-C never leaves half a step."""

    steps: int
    pairs: Ints
    best: Ints
    best_score: float


class Search:
    """Stochastic ascent: each step learns from fresh cascades, so no set of attacks is overfitted.

    Early steps take few cascades, and their noise shakes the plan out of poor local optima. Later ones take
    more and more, and the plan settles. Now and then it is scored exactly, and the best so far is kept.
    """

    def __init__(self, constraints: Constraints, trials: Trials, seed: int, judging_trials: int) -> None:
        self._constraints = constraints
        self._trials = trials
        self._seed = seed
        self._judging_trials = judging_trials
        self._room = _room(constraints)

    def score(self, pairs: Ints) -> float:
        """Give the mean figure over trials that are the same for every plan, and that no step learns from."""
        seed = int(stream(self._seed, "judging").integers(2**63))
        plan = self._constraints.plan_with(pairs)
        return float(self._trials.figures(plan, seed, self._judging_trials)[1].mean())

    def run(self, state: State, deadline: float, steps: int | None) -> tuple[State, bool]:
        """Step until either limit, dropping a step that is cut short. Also tell whether Ctrl-C came first."""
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
        return self.judged(state), interrupted

    def step(self, state: State, deadline: float = math.inf) -> State:
        """Run fresh cascades on the present plan, and move links by what they show; or time out."""
        random = stream(self._seed, "step", state.steps)
        plan, pairs = self._constraints.plan_with(state.pairs), state.pairs.astype(np.int64)
        wiring = Wiring.of(plan)
        stakes = self._trials.stakes(
            plan, wiring, int(random.integers(2**63)), _orders(state.steps, plan.size), deadline
        )
        links_at = Rows.of(pairs.ravel(), np.arange(len(pairs)).repeat(2), plan.size)
        board = Board(pairs, links_at, np.bincount(pairs.ravel(), minlength=plan.size), stakes)
        tries, most = max(_TRIES_A_LINK * len(pairs), _LEAST_TRIES), math.ceil(_MOVING_SHARE * len(pairs))
        move_links(wiring, self._room, board, tries, most, random)
        state = state._replace(steps=state.steps + 1, pairs=pairs)
        return self.judged(state) if _is_checkpoint(state.steps) else state

    def judged(self, state: State) -> State:
        """Take the present plan as the best, if it is."""
        score = self.score(state.pairs)
        return state._replace(best=state.pairs, best_score=score) if score > state.best_score else state


def warm_up() -> None:
    """Compile what a search runs, or load it from the cache, so that the time is not taken from a search."""
    node = Network(["a"], [])
    plan, link = Plan(node, node, []), np.array([[0, 1]])
    trials = Trials([Attack()], plan, model_named("giant"), 1)
    search = Search(Constraints.of(plan, 1, (None, None), None, False), trials, 0, 1)
    with progress.task("Compiling the search"):
        search.step(State(0, link, link, 0))


def _orders(step: int, size: int) -> int:
    """Give the orders of attack in a step. A large plan gets fewer steps, so it starts less noisily."""
    first = min(max(size // 64, 16), 64)
    return max(min(first + first * step // 24, _MOST_STAKES // (size * CUTS)), 1)


def _is_checkpoint(steps: int) -> bool:
    """Choose every fourth step at first, and later four in each doubling."""
    return steps % max(4, (1 << steps.bit_length()) // 8) == 0


def _room(constraints: Constraints) -> Room:
    kept = constraints.kept
    points, chord, arcs = np.zeros((kept.size, 3)), math.inf, np.empty((0, 2), dtype=np.int64)
    if constraints.places is not None:
        points = geography.unit_vectors(constraints.places)
        # A hair short, so that rounding never lets a link past the limit.
        chord = 2 * math.sin(constraints.max_km / (2 * geography.EARTH_RADIUS_KM)) * (1 - 1e-12)
        pairs = np.concatenate([constraints.nearest(index, _NEARBY) for index in range(2)])
        arcs = np.concatenate([pairs, pairs[:, ::-1]])
    nearby = Rows.of(arcs[:, 0], arcs[:, 1], kept.size)
    codes = constraints.codes(constraints.pairs_of(kept))
    return Room(constraints.spare_ports, constraints.served(), codes, points, chord, nearby)
