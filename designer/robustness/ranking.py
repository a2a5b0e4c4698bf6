"""Ranking plans by how they stand up to the same attacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from designer.allocator import is_randomised, redraw
from designer.attacks import Attack, parse_attacks
from designer.cascade import ENGINES, Model, model_named
from designer.errors import InputError, unknown_choice
from designer.errors.limits import MAX_POINTS, MAX_TRIAL_POINTS, check_count, check_range, check_seed
from designer.model import LAYERS, Floats, Plan
from designer.model.standing import least_standing
from designer.results.comparison import Comparison, ComparisonOptions
from designer.results.provenance import provenance
from designer.results.ranking import AttackRanking
from designer.robustness.check import replay_in_cypher
from designer.robustness.prediction import prediction
from designer.robustness.scores import Score, ranked
from designer.robustness.trials import Experiment, Runner, run_in_database, run_on_threads
from designer.runtime import progress
from designer.runtime.threads import thread_count

if TYPE_CHECKING:
    from designer.store import Store


def check_options(trials: int, points: int, seed: int, layouts: int, min_share: float, model: str) -> None:
    """Refuse options that `compare` cannot work with."""
    check_count("the number of points", points, 2, MAX_POINTS)
    check_count("the number of trials", trials, 1, MAX_TRIAL_POINTS // max(points, 100))
    check_count("the number of layouts, each of which needs a trial,", layouts, 1, trials)
    check_range("the least surviving share", min_share, 0, 1)
    check_seed(seed)
    model_named(model)


def compare(
    plans: Sequence[Plan],
    *,
    trials: int = 200,
    points: int = 101,
    seed: int = 0,
    layouts: int = 1,
    attacks: str | Attack | Sequence[str | Attack] = "random",
    min_share: float = 0.05,
    model: str = "giant",
    theory: bool = False,
    engine: str = "native",
    store: Store | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Comparison:
    """Rank plans by robustness: the area under their survival curves, over the same trials.

    The numbers depend on neither `engine`, `jobs` nor `scheduler`.

    Args:
        plans: The plans to rank.
        trials: How many orders of attack each plan meets.
        points: How many even values of p, from 0 to 1, make up a curve.
        seed: Chooses the orders.
        layouts: How many draws of each randomised plan share the trials.
        attacks: One attack or several. With several, plans are ranked under each and by the mean.
        min_share: The share of each layer that must survive for the pair to count as standing.
        model: The rules of failure, as for `run_cascade`.
        theory: Add what theory predicts, for the paper's strategies under the paper's attack.
        engine: `native`, or `cypher` to run every cascade in the database.
        store: The database. If the engine is native, one cascade a plan is replayed there as a check.
        jobs: Threads for the native engine; by default one a core.
        scheduler: The address of a Dask scheduler whose workers are to run the trials.

    >>> from designer import allocate, read_network
    >>> backbone, grid = read_network("sample:germany-backbone"), read_network("sample:germany-grid")
    >>> plans = [allocate(backbone, grid, strategy, k=2, seed=1) for strategy in ("random", "regular")]
    >>> best = compare(plans, trials=50).ranking[0]
    >>> best.name, best.lead.over, best.lead.beyond_noise
    ('regular', 'random', True)
    """
    check_options(trials, points, seed, layouts, min_share, model)
    threats = parse_attacks(attacks)
    numbers = int(trials), int(points), int(seed), int(layouts), float(min_share)  # NumPy's are not JSON.
    options = ComparisonOptions(*numbers, tuple(map(str, threats)), engine, model)
    plans = _distinctly_named(plans)
    if not plans:
        raise InputError("a comparison needs at least one plan.")
    overall, by_attack, checks = [], [], []
    with (
        _runner(engine, store, jobs, scheduler) as run,
        progress.task("Running trials", len(plans) * len(threats) * trials) as advance,
    ):
        for plan in plans:
            pooled, separate, first = _measure(model_named(model)(plan), threats, options, run, advance)
            overall.append(pooled)
            by_attack.append(separate)
            if store is not None and engine == "native":
                checks.append(replay_in_cypher(plan, threats[0], options, first, store))
    order = ranked(overall)
    rows = [score.row(behind) for score, behind in order]
    plans = [score.plan for score, _ in order]
    if theory:
        rows = [replace(row, theory=prediction(plan, options)) for row, plan in zip(rows, plans, strict=True)]
    apart = (
        AttackRanking(attack, tuple(score.placing(behind) for score, behind in ranked(scores)))
        for attack, *scores in zip(options.attacks, *by_attack, strict=True)
    )
    return Comparison.of(tuple(rows), tuple(apart), tuple(checks), provenance(plans, options))


def _measure(
    model: Model, attacks: list[Attack], options: ComparisonOptions, run: Runner, advance: progress.Advance
) -> tuple[Score, list[Score], Floats]:
    """Score a plan over all attacks and under each. Also give the outcomes of its very first trial."""
    plan, totals = model.plan, model.scoring.totals
    layouts = options.layouts if is_randomised(plan) else 1
    least = [least_standing(len(plan.network(layer)), options.min_share) for layer in LAYERS]
    shape = (options.trials, options.points, len(totals))
    all_shares, all_standing = np.zeros(shape), np.zeros(shape[:2])
    separate, firsts = [], []
    for attack in attacks:
        outcomes = np.empty(shape)
        for layout in range(layouts):
            experiment = Experiment(redraw(plan, layout), attack, options.points, options.seed, type(model))
            done = 0
            for batch in run(experiment, range(layout, options.trials, layouts)):
                outcomes[layout::layouts][done : done + len(batch)] = batch
                done += len(batch)
                advance(len(batch))
        firsts.append(outcomes[0].copy())
        standing = np.asarray((outcomes[..., : len(LAYERS)] >= least).all(axis=2), dtype=np.float64)
        shares = np.divide(outcomes, totals, out=outcomes)
        separate.append(Score.of(model, layouts, shares, standing))
        all_shares += shares
        all_standing += standing
    pooled = Score.of(model, layouts, all_shares / len(attacks), all_standing / len(attacks))
    return pooled, separate, firsts[0]


@contextmanager
def _runner(engine: str, store: Store | None, jobs: int | None, scheduler: str | None) -> Iterator[Runner]:
    if engine not in ENGINES:
        raise unknown_choice("engine", engine, ENGINES)
    if scheduler is None:
        in_cypher = engine == "cypher"
        yield partial(run_in_database, store) if in_cypher else partial(run_on_threads, thread_count(jobs))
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
