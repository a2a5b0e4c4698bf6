"""The jobs of `optimize` and `frontier`: the best plan for one budget, or for each of several."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from designer.attacks import Attack
from designer.errors import InputError
from designer.errors.limits import MAX_FRONTIER_PLANS, check_count, check_trials
from designer.errors.options import option
from designer.jobs.compare import CompareJob
from designer.jobs.inputs import ModelChoice, Threats
from designer.jobs.search import Ports, SearchRequest
from designer.jobs.workspace import Workspace
from designer.optimizer.frontiers import frontier_plans, kept_plan
from designer.optimizer.optimization import best_plan
from designer.results import Optimization
from designer.results.frontier import STRATEGY, Frontier
from designer.sources.tables.table import TableSource
from designer.topology import Network, Plan


@dataclass(frozen=True)
class OptimizeJob:
    """A search for one plan, which is stored as `name`."""

    request: SearchRequest
    name: str
    replace: bool = False

    def run(self, workspace: Workspace) -> Optimization:
        """Search, and store the plan."""
        spec = self.request.model.spec()
        if spec.kind.is_slow:
            raise InputError(
                f"the model {spec.name} is too slow to search with. Use {option('model', 'supply')} and then "
                f"compare, or find how few links will do with `designer frontier --model {spec.name}`."
            )
        problem = self.request.problem(spec)
        if problem.constraints.wanted is None and problem.constraints.budget == math.inf:
            *others, last = map(option, ("k", "links", "add", "total_km", "budget"))
            raise InputError(f"give the budget: {', '.join(others)} or {last}.")
        workspace.check_free(self.name, self.replace)
        found = best_plan(problem, self.name, self.request.quotes)
        workspace.save_plan(found.plan, self.replace)
        return found


@dataclass(frozen=True)
class FrontierJob:
    """A search under each of `plans` growing budgets. The plans are stored as `name-1`, `name-2`, ..."""

    request: SearchRequest
    name: str
    replace: bool = False
    plans: int = 6
    trials: int = 200

    def run(self, workspace: Workspace) -> Frontier:
        """Search, and compare the plans with the kept one and the simple strategies. Store all of that."""
        check_count("the number of plans", self.plans, 2, MAX_FRONTIER_PLANS)
        check_trials(self.trials)
        request = self.request
        with workspace.before_storing():
            problem = request.problem(request.model.spec())
            for number in range(1, self.plans + 1):
                workspace.check_free(f"{self.name}-{number}", self.replace)
            plans, simple = frontier_plans(problem, self.plans, self.name)
        for plan in plans:
            workspace.save_plan(plan, self.replace)
        plans += map(workspace.keep, simple)
        if len((kept := problem.constraints.kept).links):
            plans.append(kept_plan(problem.constraints).renamed(workspace.keep(kept).name))
        threats = Threats(problem.training.attacks, layer=request.threats.layer)
        job = CompareJob(plans, threats, request.model, self.trials, seed=request.seed, jobs=request.jobs)
        return Frontier.of(
            *replace(job, replays=False, contingency_size=max(request.secure, 2)).run(workspace)
        )


def optimize(
    cyber: Network,
    physical: Network,
    *,
    k: float | None = None,
    links: int | None = None,
    add: int | None = None,
    total_km: float | None = None,
    candidates: "TableSource | None" = None,
    budget: float | None = None,
    keep: Plan | None = None,
    cyber_ports: Ports = None,
    physical_ports: Ports = None,
    max_km: float | None = None,
    estimate_coordinates: bool = False,
    feeders: int | None = None,
    along: "TableSource | None" = None,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    layer: str | None = None,
    value_of_load: float | None = None,
    objective: str = "mean",
    secure: int = 0,
    model: str = "giant",
    centres: Sequence[str] = (),
    seconds: float | None = None,
    steps: int | None = None,
    seed: int = 0,
    name: str = "optimized",
    jobs: int | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Optimization:
    """Search for the most robust layout of links. Ctrl-C ends the search and gives the best so far.

    The same seed and number of steps give the same plan, with any number of threads. Its values are those
    that `compare` gives with the same seed and with the result's `trials`.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        k: The number of links, for each node of the larger network. Kept links count towards it.
        links: The number of links itself. Kept links count towards it.
        add: The number of links beyond those kept. With `total_km` or `budget`, all three may be left out.
        total_km: The most cable in the plan. Kept links count towards it.
        candidates: A table of the only links that may be built: `cyber, physical`, and perhaps
            `direction`, `along` and `cost`.
        budget: The most that the new links may cost, by that table.
        keep: A plan whose links and autonomous nodes stay.
        cyber_ports: The most links on one cyber node, or a node table with a column `ports`.
        physical_ports: The most links on one physical node, or such a table.
        max_km: The longest new link.
        estimate_coordinates: Put nodes without coordinates among their neighbours.
        feeders: Lay data links, and feed every router from so many of its nearest buses, as in `allocate`.
        along: A table of the fibres and links that run along lines, as for `with_along`.
        attacks: One attack or several.
        layer: The parts that fail in contingencies, and in attacks that name none. By default, the routers.
        value_of_load: The cost of one MWh that events leave unserved.
        objective: `mean` improves the value that `compare` ranks by. `regret` improves the least lead, among
            the attacks, over the best simple strategy under that attack.
        secure: Rank plans by their worst loss from one failure, then from two, and so on up to this number,
            and only then by the objective. It is a goal: the result's `contingencies` say what is left.
        model: The rules of failure, as for `run_cascade`.
        centres: The ids of the control centres.
        options: Any further options of the model.
        seconds: The time to take; 60 unless `steps` is given.
        steps: The most steps to take.
        seed: Chooses the attacks and the moves.
        name: The plan's name.
        jobs: Threads; by default one a core.
        encoding: The encoding of the tables, if it is guessed wrongly.

    >>> from designer import read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> found = optimize(backbone, grid, k=2, cyber_ports=75, physical_ports=4, steps=20)
    >>> found.plan.cost, found.beyond_noise
    (1142, True)
    """
    request = SearchRequest(
        cyber,
        physical,
        Threats(attacks, layer=layer, encoding=encoding, value_of_load=value_of_load),
        ModelChoice(model, {"centres": centres, **options}),
        k=k,
        links=links,
        add=add,
        total_km=total_km,
        candidates=candidates,
        budget=budget,
        keep=keep,
        cyber_ports=cyber_ports,
        physical_ports=physical_ports,
        max_km=max_km,
        estimate_coordinates=estimate_coordinates,
        feeders=feeders,
        along=along,
        objective=objective,
        secure=secure,
        seconds=seconds,
        steps=steps,
        seed=seed,
        jobs=jobs,
        encoding=encoding,
    )
    return OptimizeJob(request, name).run(Workspace(saves=False))


def frontier(
    cyber: Network, physical: Network, *, plans: int = 6, trials: int = 200, **options: Any
) -> Frontier:
    """Optimise plans from the least price upwards, and compare them with simple strategies and a kept plan.

    The price is the candidates' cost, or else cable, or else the number of links. A budget in that unit is
    the last plan's. Ctrl-C ends the search and gives the plans so far.

    Under the model `flow`, buses need no link. Plans then grow from none, by the load that control of each
    bus would save, up to the budget or to one link for every two buses.

    Args:
        cyber: The communication network.
        physical: The network that it serves.
        plans: How many budgets to try. Two that give the same plan count once.
        trials: As for `compare`.
        options: Keywords of `optimize`. The searches share the `seconds`, and each takes the `steps`. `name`
            is the start of the plans' names. `p` and `tolerance` are as for `compare`.

    >>> ring = Network("abcdef", [(node, (node + 1) % 6) for node in range(6)])
    >>> [point.price for point in frontier(ring, ring, plans=3, steps=4).plans]
    [6, 12, 18]
    """
    given = {key: options.pop(key, None) for key in ("attacks", "layer", "p", "value_of_load")}
    threats = Threats(**given, encoding=options.get("encoding"))
    name, model = options.pop("name", STRATEGY), options.pop("model", "giant")
    limits = {key: options.pop(key) for key in options.keys() & SearchRequest.__dataclass_fields__}
    request = SearchRequest(cyber, physical, threats, ModelChoice(model, options), **limits)
    return FrontierJob(request, name, plans=plans, trials=trials).run(Workspace(saves=False))
