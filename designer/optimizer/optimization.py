"""`optimize`, which checks a request, runs a search within its limits, and tests what it found."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.attacks import Attack
from designer.cascade import model_spec
from designer.errors import InputError
from designer.errors.limits import allowed_seconds
from designer.optimizer.holdout import Holdout
from designer.optimizer.initial_solutions import initial_solutions
from designer.optimizer.objective import Objective
from designer.optimizer.request import Ports, Request
from designer.optimizer.search import Search
from designer.optimizer.validation import ValidationSet
from designer.results import Optimization
from designer.results.build_list import Link
from designer.results.values import Costs
from designer.runtime import progress
from designer.topology import Network, Plan, Quantities

if TYPE_CHECKING:
    from designer.sources.tables.table import TableSource

DEFAULT_SECONDS = 60


def optimize(
    cyber: Network,
    physical: Network,
    *,
    k: float | None = None,
    links: int | None = None,
    add: int | None = None,
    total_km: float | None = None,
    candidates: TableSource | None = None,
    budget: float | None = None,
    keep: Plan | None = None,
    cyber_ports: Ports = None,
    physical_ports: Ports = None,
    max_km: float | None = None,
    estimate_coordinates: bool = False,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    objective: str = "mean",
    model: str = "giant",
    centres: Sequence[str] = (),
    seconds: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    name: str = "optimized",
    jobs: int | None = None,
    encoding: str | None = None,
) -> Optimization:
    """Search for the most robust layout of two-way links. Ctrl-C ends the search and gives the best so far.

    The same seed and number of steps give the same plan, with any number of threads.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        k: The number of links, for each node of the larger network. Kept links count towards it.
        links: The number itself, likewise.
        add: The number of links beyond those kept. With `total_km` or `budget`, all three may be left out.
        total_km: The most cable in the plan. Kept links count towards it.
        candidates: A table of the only pairs that may be linked: `cyber, physical` and perhaps `cost`.
        budget: The most that the new links may cost, by that table.
        keep: A plan whose links and autonomous nodes stay.
        cyber_ports: The most links on one cyber node, or a node table with a column `ports`.
        physical_ports: Likewise for the physical nodes.
        max_km: The longest new link.
        estimate_coordinates: Put nodes without coordinates among their neighbours.
        attacks: One attack or several.
        objective: `mean` raises the mean of their figures in `compare`. `regret` raises the least lead, over
            the attacks, on the best simple strategy under each.
        model: The rules of failure, as for `run_cascade`.
        centres: The control centres, likewise.
        seconds: The time to take; 60 unless `steps` is given.
        steps: The most steps to take.
        seed: Chooses the attacks and the moves.
        name: The plan's name.
        jobs: Threads; by default one a core.
        encoding: That of the tables, if it is guessed wrongly.

    >>> from designer import read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> found = optimize(backbone, grid, k=2, cyber_ports=75, physical_ports=4, steps=20)
    >>> found.plan.cost, found.beyond_noise
    (1142, True)
    """
    request = Request(**locals())
    if model_spec(model).kind.has_power_flow:
        raise InputError(
            "the model flow judges plans, and is too slow to search with. Optimise with --model supply and "
            "compare with --model flow, or find how few links will do with `designer frontier --model flow`."
        )
    allowed, constraints = allowed_seconds(seconds, steps, DEFAULT_SECONDS), request.constraints()
    if constraints.wanted is None and constraints.budget == math.inf:
        raise InputError("give the budget: --k, --links or --add for links, or --total-km or --budget.")
    pairs_allowed, judge = constraints.candidates, ValidationSet(request.trials, request.kept.size, seed)
    warm_up(request)

    began = time.monotonic()
    with progress.task("Trying the strategies"):
        starts = initial_solutions(constraints, judge, began + allowed)
        goal = Objective.named(objective, starts.simple)
        verdict, tick = Holdout(constraints, judge, goal, starts.simple), time.monotonic()
        verdict.figures(verdict.rivals[0])
    now = time.monotonic()
    # Still to be measured: the other rivals, the plan, the end of a step, and perhaps another strategy.
    deadline = began + allowed - (len(verdict.rivals) + 1.5) * (now - tick)
    if request.trials.has_worst:  # Or its searches would take it all.
        deadline = max(deadline, now + allowed / 3)
    constraints.warn_of_lonely_nodes()
    search = Search(constraints, judge, goal)
    state, interrupted = search.run(starts, deadline if starts.is_whole else now, steps)

    pairs = verdict.better(state.best.pairs)
    plan = request.signed(pairs_allowed.plan_with(pairs, name), "optimized", steps=state.steps)
    robustness, score = verdict.own(plan)
    against = tuple(verdict.against(plan, rival) for rival in verdict.rivals)
    added = (
        Link.lacking(plan, request.kept, request.quotes) if len(request.kept.links) or request.quotes else ()
    )
    basis = request.trials.model(plan).basis
    return Optimization(
        plan=plan,
        name=name,
        costs=Costs.of(plan),
        robustness=robustness,
        baseline=against[0].name,
        gain=against[0].gain,
        beyond_noise=against[0].beyond_noise,
        against=against,
        by_attack=verdict.standings(plan),
        trials=judge.count,
        attacks=tuple(map(str, request.trials.attacks)),
        steps=state.steps,
        seconds=time.monotonic() - began,
        interrupted=interrupted,
        score=score,
        out_of_time=not (state.steps or steps == 0 or interrupted),
        cost=Link.total_cost(added),
        added=added if len(request.kept.links) else (),
        served_mw=basis.megawatts((score or robustness).value) if basis else None,
        basis=basis,
    )


def warm_up(asked: Request) -> None:
    """Compile what a search runs, or load it from the cache, so that the time is not taken from a search."""
    megawatts = Quantities(load=[0, 1], generation=[1, 0])
    pair = Network("ab", [(0, 1)], coordinates=[(0, 0), (0, 1)], quantities=megawatts)
    attack = "worst" if asked.trials.has_worst else "random"
    request = Request(pair, pair, links=2, total_km=1, attacks=attack, model=asked.model, jobs=1)
    constraints, judge = request.constraints(), ValidationSet(request.trials, 1_000_000, 0)
    with progress.task("Compiling the search"):
        Search(constraints, judge, Objective()).run(
            initial_solutions(constraints, judge, math.inf), math.inf, 1
        )
