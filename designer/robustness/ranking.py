"""From the evaluations of some plans to their ranking."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks import Attack
from designer.attacks.events import rows_of_event
from designer.attacks.listed import Draws
from designer.results.comparison import Comparison, ComparisonOptions
from designer.results.estimates import Sample
from designer.results.provenance import TableOrigin, provenance
from designer.results.ranking import AttackRanking, Placing, RankedPlan, Scenario
from designer.results.values import Costs, Estimate, Unattacked
from designer.robustness.check import replay_in_cypher
from designer.robustness.evaluator import Evaluation, Evaluator
from designer.runtime import progress
from designer.topology import Plan

if TYPE_CHECKING:
    from designer.sources.outages import Outages
    from designer.store import Store


def rank(plans: Sequence[Plan], evaluator: Evaluator, engine: str, checker: "Store | None") -> Comparison:
    """Evaluate plans with distinct names, and rank them. `engine` is only recorded.

    With a `checker`, one cascade of each plan is run again in that database, and must give the same nodes.
    """
    found, checks = [], []
    with progress.task("Running trials", len(plans) * evaluator.rows) as advance:
        evaluator = replace(evaluator, advance=advance)
        for plan in plans:
            found.append(evaluator.evaluate_with_curves(plan))
            if checker is not None:
                checks.append(replay_in_cypher(plan, evaluator, found[-1].curves[0].first_trial, checker))
    by_attack = tuple(_attack_ranking(found, evaluator, index) for index in range(len(evaluator.attacks)))
    found.sort(key=lambda each: -each.value.merit)
    rows = tuple(_row(own, after, found, evaluator.attacks) for own, after in zip_longest(found, found[1:]))
    options = ComparisonOptions(
        trials=evaluator.trials,
        points=evaluator.curve_points,
        seed=evaluator.seed,
        layouts=evaluator.layouts,
        min_share=evaluator.min_share,
        attacks=tuple(map(str, evaluator.attacks)),
        engine=engine,
        model=evaluator.spec.name,
        model_options=evaluator.spec.settings,
        layer=evaluator.contingency_layer,
        value_of_load=evaluator.attacks[0].value_of_load,
    )
    tables = (
        _table_origin(attack.outages, under, rows[0], options.seed)
        for attack, under in zip(evaluator.attacks, by_attack, strict=True)
        if attack.outages
    )
    origin = replace(provenance([each.plan for each in found], options), tables=tuple(tables))
    return Comparison.of(rows, by_attack, tuple(checks), origin, evaluator.metrics)


def _row(
    own: Evaluation, behind: Evaluation | None, ranked: Sequence[Evaluation], attacks: Sequence[Attack]
) -> RankedPlan:
    """Build a plan's row among the `ranked`. `behind` is the plan in the next row."""
    plan, curves = own.plan, own.mean_curves
    assert curves
    bounded = [score for score, attack in zip(own.scores, attacks, strict=True) if attack.is_bounded]
    metrics = {own.value.metric.key: own.value.mean(), **own.measured}
    metrics |= {"robustness": own.robustness, "score": own.score}
    fields = {key: metrics.pop(key) for key in metrics.keys() & RankedPlan.__dataclass_fields__}
    return RankedPlan(
        name=plan.name,
        strategy=plan.strategy,
        costs=Costs.of(plan, [each.plan for each in ranked]),
        p_c=curves.p_c,
        lead=own.value.lead(behind.value, behind.plan.name) if behind else None,
        layouts=own.value.layouts,
        curve=() if attacks[0].has_events else curves.points(counts_load=bool(own.basis)),
        outcome=Sample.pooled(bounded).mean() if bounded else None,
        exact=own.value.is_exact,
        unattacked=Unattacked.of(plan, curves.first_trial[-1].tolist(), own.basis),
        basis=own.basis,
        other_metrics={k: v if isinstance(v, Estimate) else Estimate(v, None) for k, v in metrics.items()},
        contingencies=own.contingencies,
        ahead_at=own.ahead_of(ranked[0], attacks),
        **fields,
    )


def _attack_ranking(found: Sequence[Evaluation], evaluator: Evaluator, index: int) -> AttackRanking:
    """Rank the plans under the evaluator's attack with this index."""
    attack, order = evaluator.attacks[index], sorted(found, key=lambda each: -each.values[index].merit)
    rows = []
    for own, behind in zip_longest(order, order[1:]):
        value, score, curves = own.values[index], own.scores[index], own.curves[index]
        placing = Placing(
            name=own.plan.name,
            robustness=curves.robustness or score.mean(),
            p_c=curves.p_c,
            lead=value.lead(behind.values[index], behind.plan.name) if behind else None,
            outcome=score.mean() if attack.is_bounded else None,
            exact=score.is_exact,
            worst_scenario=_worst_scenario(attack, score) if attack.kind == "scenarios" else None,
            gap=None if own is order[0] else order[0].values[index].lead(value, own.plan.name),
            score=None if value.metric.is_share else value.mean(),
            served_mw=own.basis.megawatts(score.mean().value) if own.basis else None,
            curve=curves.points(bool(own.basis)) if curves.robustness and len(own.curves) > 1 else (),
        )
        rows.append(placing)
    return AttackRanking(str(attack), tuple(rows))


def _worst_scenario(attack: Attack, score: Sample) -> Scenario:
    """Return the scenario that leaves the least, on average over the layouts, of those that can happen."""
    shares, weights = (each.reshape(score.layouts, -1).mean(axis=0) for each in score.distribution)
    worst = int(np.where(weights > 0, shares, np.inf).argmin())
    return Scenario(list(attack.scenarios)[worst], float(shares[worst]))


def _table_origin(table: "Outages", under: AttackRanking, best: RankedPlan, seed: int) -> TableOrigin:
    """Record a table with one example: the best plan's worst scenario or riskiest event, or a first trial."""
    attack, worst = under.attack, under.of(best.name).worst_scenario
    if best.events:
        event = best.events[0].event
        rows = [table.rows[row] for row in rows_of_event(table, event, seed)]
        names, hours = tuple(row.name for row in rows), tuple(row.hours for row in rows)
        return TableOrigin(attack, table.fingerprint, names, event, hours)
    if worst:
        example = tuple(row.name for row in table.rows if row.scenario == worst.name)
        return TableOrigin(attack, table.fingerprint, example, worst.name)
    drawn = sorted(Draws(table).rows(seed, 0))
    return TableOrigin(attack, table.fingerprint, tuple(table.rows[row].name for row in drawn))
