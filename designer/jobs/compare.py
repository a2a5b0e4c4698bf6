"""The job of `compare`: ranking plans under the same attacks."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from designer.attacks import Attack
from designer.cascade import check_engine
from designer.errors import InputError
from designer.errors.limits import MAX_POINTS, check_count, check_range, check_seed, check_trials
from designer.errors.options import option
from designer.jobs.inputs import ModelChoice, Threats, check_same_networks
from designer.jobs.workspace import Workspace
from designer.results import Comparison
from designer.robustness.cluster import cluster_runner
from designer.robustness.events import evaluator_for
from designer.robustness.prediction import with_theory
from designer.robustness.ranking import rank
from designer.robustness.runners import Runner, run_in_database, run_on_threads
from designer.runtime.threads import thread_count
from designer.topology import Plan
from designer.topology.parts import groups_named

if TYPE_CHECKING:
    from designer.store import Store


@dataclass(frozen=True)
class CompareJob:
    """The arguments of `compare`, and what only a command has.

    Attributes:
        replays: Whether to run one cascade of each plan again in the workspace's database, as a check.
        built: A plan that must be on the same networks, since a report's build list will start from it.
        arguments: The words with which a command made the plans, for the record.
        stores_plans: Whether the plans that are given as values are to be stored.
        contingency_size: The most parts that fail together in a plan's worst losses.
    """

    plans: Sequence[Plan | str]
    threats: Threats
    model: ModelChoice = field(default_factory=ModelChoice)
    trials: int = 200
    points: int = 101
    seed: int = 0
    layouts: int = 1
    min_share: float = 0.05
    theory: bool = False
    engine: str = "native"
    jobs: int | None = None
    scheduler: str | None = None
    replays: bool = True
    built: str | None = None
    arguments: tuple[str, ...] = ()
    stores_plans: bool = False
    contingency_size: int = 2

    def __post_init__(self) -> None:
        check_count("the number of points", self.points, 2, MAX_POINTS)
        check_trials(self.trials, self.points)
        check_count("the number of layouts, each of which needs a trial,", self.layouts, 1, self.trials)
        check_range("the least surviving share", self.min_share, 0, 1)
        check_seed(self.seed)
        groups_named(self.threats.layer or "cyber")  # Refuses an unknown layer.
        if self.scheduler is not None and self.engine == "cypher":
            options = f"{option('scheduler')} or {option('engine')}"
            raise InputError(f"a Dask cluster runs the native engine only. Leave out {options}.")

    def run(self, workspace: Workspace) -> tuple[Comparison, list[Plan]]:
        """Rank the plans, and store the result. Return it with the plans, under the names that it has."""
        spec, threads = self.model.spec(), thread_count(self.jobs)
        threats = self.threats.parsed(spec)
        if not (plans := list(map(workspace.plan, self.plans))):
            raise InputError("a comparison needs at least one plan.")
        for plan in plans:  # All bad input is refused before anything is stored or any trial is run.
            spec(plan)
        attacks = threats.against(plans, spec)
        replays = self.replays and self.engine == "native" and "cypher" in spec.kind.engines
        store = workspace.engine_store if replays or self.engine == "cypher" else None
        check_engine(self.engine, store, spec)
        if self.built is not None:
            check_same_networks(workspace.plan(self.built), plans[0])
        plans = _distinctly_named(list(map(workspace.keep, plans)) if self.stores_plans else plans)
        with self._runner(store) as run:
            # NumPy's numbers would get into the result, and are not JSON.
            trials, seed, points, layouts = map(int, (self.trials, self.seed, self.points, self.layouts))
            min_share = float(self.min_share)
            kind = evaluator_for(attacks)
            evaluator = kind(spec, attacks, trials, seed, threads, points, layouts, min_share, run)
            layer = str(threats.layer or "cyber")
            evaluator = replace(evaluator, contingency_layer=layer, contingency_size=self.contingency_size)
            found = rank(plans, evaluator, self.engine, store if replays else None)
        found = (with_theory(found, plans) if self.theory else found).made_with(self.arguments)
        if workspace.saves:
            found = found.stored_as(workspace.save_result("comparison", found.to_dict()))
        return found, plans

    def _runner(self, store: Store | None) -> AbstractContextManager[Runner]:
        if self.scheduler is not None:
            return cluster_runner(self.scheduler)
        return nullcontext(partial(run_in_database, store) if self.engine == "cypher" else run_on_threads)


def _distinctly_named(plans: Sequence[Plan]) -> list[Plan]:
    named: dict[str, Plan] = {}
    for plan in plans:
        name, number = plan.name, 1
        while name in named:
            number += 1
            name = f"{plan.name} ({number})"
        named[name] = plan.renamed(name)
    return list(named.values())


def compare(
    plans: Sequence[Plan],
    *,
    trials: int = 200,
    points: int = 101,
    seed: int = 0,
    layouts: int = 1,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    layer: str | None = None,
    p: float | None = None,
    value_of_load: float | None = None,
    min_share: float = 0.05,
    model: str = "giant",
    centres: Sequence[str] = (),
    control: str = "plan",
    tolerance: float | None = None,
    theory: bool = False,
    engine: str = "native",
    store: Store | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Comparison:
    """Rank plans by robustness: the area under their survival curves, over the same trials.

    Under a bounded attack they are ranked by the outcome instead: what survives when all its targets fail.
    Under `flow` every attack is bounded, and each plan is also placed between no control and ideal control.
    An attack that is a list, such as scenarios, is run whole, and its outcome is exact.
    Under `events:FILE`, plans are ranked by the energy that they leave unserved, in MWh a year.
    The numbers depend on neither `engine`, `jobs` nor `scheduler`.

    Args:
        plans: The plans to rank.
        trials: How many orders of attack each plan meets.
        points: How many even values of p, from 0 to 1, make up a curve.
        seed: Chooses the orders.
        layouts: How many draws of each randomised plan share the trials.
        attacks: One attack, several, or `all`. With several, plans are ranked under each and by the mean.
        layer: The parts that fail in the worst losses, and under attacks that name no layer.
        p: The share of targets that is spared, for attacks that have no fixed size. Under `flow` it is 0.95.
        value_of_load: The cost of one MWh that events leave unserved. Money is given under both models.
        min_share: The share of each layer that must survive for the pair to count as standing.
        model: The rules of failure, as for `run_cascade`.
        centres: The ids of the control centres.
        control: Where the operator can act under `flow`.
        tolerance: Sets the ratings under `flow`.
        options: Any further options of the model, such as `load_factor`.
        theory: Add what theory predicts, for the paper's strategies under the paper's attack.
        engine: `native`, or `cypher` to run every cascade in the database.
        store: The database. If the engine is native, one cascade a plan is replayed there as a check.
        jobs: Threads; by default one a core.
        scheduler: The address of a Dask scheduler whose workers are to run the trials.

    >>> from designer import allocate, read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> plans = [allocate(backbone, grid, strategy, k=2, seed=1) for strategy in ("random", "regular")]
    >>> best = compare(plans, trials=50).ranking[0]
    >>> best.name, best.lead.over, best.lead.beyond_noise
    ('regular', 'random', True)
    """
    choice = ModelChoice(model, {"centres": centres, "control": control, "tolerance": tolerance, **options})
    threats = Threats(attacks, layer=layer, p=p, value_of_load=value_of_load)
    job = CompareJob(list(plans), threats, choice, trials, points, seed, layouts, min_share)
    job = replace(job, theory=theory, engine=engine, jobs=jobs, scheduler=scheduler)
    comparison, _ = job.run(Workspace(saves=False, store=store))
    return comparison
