"""Ranking plans by how they stand up to the same attacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from designer.attacks import Attack
from designer.attacks.listed import Draws
from designer.cascade import ModelSpec, check_engine, model_spec
from designer.errors import InputError
from designer.errors.limits import MAX_POINTS, check_count, check_range, check_seed, check_trials
from designer.results.comparison import Comparison, ComparisonOptions
from designer.results.provenance import TableOrigin, provenance
from designer.results.ranking import AttackRanking, Scenario
from designer.results.values import Unattacked
from designer.robustness.check import replay_in_cypher
from designer.robustness.measuring import Bench
from designer.robustness.prediction import prediction
from designer.robustness.scores import placings, ranked
from designer.robustness.service import Bounds, with_service
from designer.robustness.trials import Runner, run_in_database, run_on_threads
from designer.runtime import progress
from designer.runtime.threads import thread_count
from designer.topology import Plan

if TYPE_CHECKING:
    from designer.sources.outages import Outages
    from designer.store import Store


def check_options(trials: int, points: int, seed: int, layouts: int, min_share: float) -> None:
    """Refuse options that `compare` cannot work with."""
    check_count("the number of points", points, 2, MAX_POINTS)
    check_trials(trials, points)
    check_count("the number of layouts, each of which needs a trial,", layouts, 1, trials)
    check_range("the least surviving share", min_share, 0, 1)
    check_seed(seed)


def check_plans(plans: Sequence[Plan], spec: ModelSpec) -> None:
    """Refuse a plan that lacks what a model needs, before the trials of any other."""
    for plan in plans:
        spec(plan)


def compare(
    plans: Sequence[Plan],
    *,
    trials: int = 200,
    points: int = 101,
    seed: int = 0,
    layouts: int = 1,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    p: float | None = None,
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
) -> Comparison:
    """Rank plans by robustness: the area under their survival curves, over the same trials.

    Under a bounded attack they are ranked by the outcome instead: what survives when all its targets fail.
    Under `flow` every attack is bounded, and each plan is also set between no control and ideal control.
    The numbers depend on neither `engine`, `jobs` nor `scheduler`.

    Args:
        plans: The plans to rank.
        trials: How many orders of attack each plan meets.
        points: How many even values of p, from 0 to 1, make up a curve.
        seed: Chooses the orders.
        layouts: How many draws of each randomised plan share the trials.
        attacks: One attack, several, or `all`. With several, plans are ranked under each and by the mean.
        p: Bound the attacks that have every size to the one that spares this share. Under `flow` it is 0.95.
        min_share: The share of each layer that must survive for the pair to count as standing.
        model: The rules of failure, as for `run_cascade`.
        centres: The control centres, likewise.
        control: Where the operator can act, likewise.
        tolerance: Sets the ratings, likewise.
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
    check_options(trials, points, seed, layouts, min_share)
    plans, spec = _distinctly_named(plans), model_spec(model, centres, control, tolerance)
    check_engine(engine, store, spec)
    check_plans(plans, spec)
    threats = spec.threats(plans, attacks, p)
    numbers = (
        int(trials),
        spec.points(int(points)),
        int(seed),
        int(layouts),
        float(min_share),
    )  # NumPy's are not JSON.
    options = ComparisonOptions(*numbers, tuple(map(str, threats)), engine, model, *spec[1:])
    if not plans:
        raise InputError("a comparison needs at least one plan.")
    scores, by_attack, unattacked, checks = [], [], {}, []
    bounds = Bounds(plans, threats, spec)
    work = (len(plans) + len(bounds)) * sum(trials + len(attack.scenarios) for attack in threats)
    with (
        _runner(engine, store, jobs, scheduler) as run,
        progress.task("Running trials", work) as advance,
    ):
        bench = Bench(threats, options, run, thread_count(jobs), advance)
        for plan in plans:
            pooled, separate, attack, first = bench.measure(spec(plan))
            scores.append(pooled)
            by_attack.append(separate)
            unattacked[plan.name] = Unattacked.of(plan, first[-1].tolist(), pooled.basis)
            if store is not None and engine == "native" and not spec.kind.has_power_flow:
                checks.append(replay_in_cypher(plan, attack, options, first, store))
        bounds.measure(bench)
    order = ranked(scores)
    rows = [score.row(behind, unattacked[score.plan.name]) for score, behind in order]
    plans = [score.plan for score, _ in order]
    if spec.kind.has_power_flow:
        rows = [with_service(row, score, bounds) for row, (score, _) in zip(rows, order, strict=True)]
    if theory:
        rows = [replace(row, theory=prediction(plan, options)) for row, plan in zip(rows, plans, strict=True)]
    apart = [
        AttackRanking(text, placings(each)) for text, *each in zip(options.attacks, *by_attack, strict=True)
    ]
    tables = (
        _table_origin(attack.outages, under.attack, under.of(rows[0].name).worst_scenario, seed)
        for attack, under in zip(threats, apart, strict=True)
        if attack.outages
    )
    origin = replace(provenance(plans, options), tables=tuple(tables))
    return Comparison.of(tuple(rows), tuple(apart), tuple(checks), origin)


def _table_origin(table: Outages, attack: str, worst: Scenario | None, seed: int) -> TableOrigin:
    """Keep the best plan's worst scenario as the example, or else a hazard's first trial."""
    scenario = worst.name if worst else None
    drawn = (table.rows[row] for row in sorted(Draws(table).rows(seed, 0)))
    rows = (row for row in table.rows if row.scenario == scenario) if worst else drawn
    return TableOrigin(attack, table.fingerprint, tuple(row.name for row in rows), scenario)


@contextmanager
def _runner(engine: str, store: Store | None, jobs: int | None, scheduler: str | None) -> Iterator[Runner]:
    if scheduler is None:
        yield partial(
            partial(run_in_database, store) if engine == "cypher" else run_on_threads, thread_count(jobs)
        )
    elif engine == "cypher":
        raise InputError("a Dask cluster runs the native engine only. Leave out the scheduler or the engine.")
    else:
        from designer.robustness.cluster import cluster_runner

        with cluster_runner(scheduler) as run:
            yield run


def _distinctly_named(plans: Sequence[Plan]) -> list[Plan]:
    named: dict[str, Plan] = {}
    for plan in plans:
        name, number = plan.name, 1
        while name in named:
            number += 1
            name = f"{plan.name} ({number})"
        named[name] = plan.renamed(name)
    return list(named.values())
