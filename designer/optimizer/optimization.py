"""`optimize`, which checks a request, runs a search within its limits, and tests what it found."""

import time
from collections.abc import Sequence

import numpy as np

from designer.attacks import Attack, threats_to
from designer.cascade import model_named
from designer.errors.limits import allowed_seconds, check_seed
from designer.model import Network, Plan
from designer.optimizer import request, starts
from designer.optimizer.constraints import Constraints
from designer.optimizer.search import Search, State, warm_up
from designer.optimizer.trials import Trials
from designer.optimizer.verdict import verdict
from designer.results import Optimization
from designer.results.values import Costs
from designer.runtime import progress
from designer.runtime.threads import thread_count

_DEFAULT_SECONDS = 60
_JUDGING_NODES = 2_000_000  # Nodes times trials in one exact score.
_CLOSING_SCORES = 5  # About how many scores are taken after the last step.


def optimize(
    cyber: Network,
    physical: Network,
    *,
    k: float | None = None,
    links: int | None = None,
    add: int | None = None,
    keep: Plan | None = None,
    cyber_ports: int | None = None,
    physical_ports: int | None = None,
    max_km: float | None = None,
    estimate_coordinates: bool = False,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    model: str = "giant",
    seconds: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    name: str = "optimized",
    jobs: int | None = None,
) -> Optimization:
    """Search for the most robust layout of two-way links. Ctrl-C ends the search and gives the best so far.

    The same seed and number of steps give the same plan, with any number of threads.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        k: The budget, as links for each node of the larger network. Kept links count towards it.
        links: The budget as a number, likewise.
        add: The budget as a number of links beyond those kept.
        keep: A plan whose links and autonomous nodes stay.
        cyber_ports: The most links on one cyber node.
        physical_ports: The most links on one physical node.
        max_km: The longest new link.
        estimate_coordinates: Put nodes without coordinates among their neighbours.
        attacks: One attack or several. The mean of their figures in `compare` is raised.
        model: The rules of failure, as for `run_cascade`.
        seconds: The time to take; 60 unless `steps` is given.
        steps: The most steps to take.
        seed: Chooses the attacks and the moves.
        name: The plan's name.
        jobs: Threads; by default one a core.

    >>> from designer import read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> found = optimize(backbone, grid, k=2, cyber_ports=75, physical_ports=4, steps=20)
    >>> found.plan.cost, found.beyond_noise
    (1142, True)
    """
    allowed = allowed_seconds(seconds, steps, _DEFAULT_SECONDS)
    check_seed(seed)
    kept = request.kept_plan(keep, cyber, physical)
    threats = threats_to([kept], attacks)
    wanted = request.new_links(kept, k, links, add)
    constraints = Constraints.of(kept, wanted, (cyber_ports, physical_ports), max_km, estimate_coordinates)
    trials = Trials(threats, kept, model_named(model), thread_count(jobs))
    count = int(np.clip(_JUDGING_NODES // (kept.size * len(threats)), 8, 1000))
    search = Search(constraints, trials, seed, count)
    warm_up()

    began = time.monotonic()
    with progress.task("Trying the strategies"):
        layouts = [
            *starts.by_strategies(constraints, seed, estimate_coordinates),
            starts.by_regions(constraints, seed),
        ]
        scores = []
        for layout in layouts:
            tick = time.monotonic()
            scores.append(search.score(layout.pairs))
        deadline = began + allowed - _CLOSING_SCORES * (time.monotonic() - tick)
    constraints.warn_of_lonely_nodes()
    start, baseline = layouts[np.argmax(scores)].pairs, layouts[np.argmax(scores[:-1])]
    state, interrupted = search.run(State(0, start, start, max(scores)), deadline, steps)

    rivals = [constraints.plan_with(layout.pairs, layout.name) for layout in (baseline, layouts[0])]
    rivals += [kept] if len(kept.links) else []
    best, (robustness, score), against = verdict(
        constraints.plan_with(state.best), rivals, trials, seed, count
    )
    options = {
        "k": k and float(k),
        "links": links and int(links),
        "add": add and int(add),
        "keep": kept.name if len(kept.links) else None,
        "cyber_ports": cyber_ports and int(cyber_ports),
        "physical_ports": physical_ports and int(physical_ports),
        "max_km": None if max_km is None else float(max_km),
        "estimate_coordinates": bool(estimate_coordinates),
        "attacks": [str(threat) for threat in threats],
        "model": model,
        "steps": state.steps,
    }
    defaults = optimize.__kwdefaults__ or {}
    plan = Plan(
        cyber,
        physical,
        best.links,
        directions=best.directions,
        autonomous=best.autonomous,
        name=name,
        strategy="optimized",
        parameters={option: value for option, value in options.items() if value != defaults[option]},
        seed=seed,
    )
    return Optimization(
        plan=plan,
        name=name,
        costs=Costs.of(plan),
        robustness=robustness,
        baseline=against[0].name,
        gain=against[0].gain,
        beyond_noise=against[0].beyond_noise,
        against=against,
        trials=count,
        attacks=tuple(map(str, threats)),
        steps=state.steps,
        seconds=time.monotonic() - began,
        interrupted=interrupted,
        score=score,
    )
