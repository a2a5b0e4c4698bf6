"""The predictions of theory, to be shown beside the simulated values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designer.attacks import Attack
from designer.cascade import model_spec
from designer.results.comparison import Comparison, ComparisonOptions
from designer.results.estimates import areas
from designer.results.ranking import Predicted, Theory
from designer.topology import Plan
from designer.topology.arrays import changed


def with_theory(comparison: Comparison, plans: Sequence[Plan]) -> Comparison:
    """Return a copy with a prediction for each of `plans`, known by its name, that has not been asked for."""
    named, options = {plan.name: plan for plan in plans}, comparison.provenance.options
    rows = list(comparison.ranking)
    for rank, row in enumerate(rows):
        if row.theory is Theory.NOT_ASKED and row.name in named:
            rows[rank] = replace(row, theory=_prediction(named[row.name], options))
    return changed(comparison, ranking=tuple(rows))


def _prediction(plan: Plan, options: ComparisonOptions) -> Predicted | None:
    """Return what theory predicts; None for a plan, an attack or a model that theory does not cover."""
    from designer.theory.plans import predict_plan  # Its solvers are slow to import, and seldom wanted.

    model = model_spec(options.model)
    if not model.kind.has_theory or options.attacks != (str(Attack()),):
        return None
    if (forecast := predict_plan(plan, options.points, options.min_share)) is None:
        return None
    scores = model(plan).scoring.score(np.array([(point.cyber, point.physical) for point in forecast.curve]))
    forms = dict.fromkeys([forecast.giant.cyber, forecast.giant.physical])
    return Predicted(float(areas(scores)), forecast.p_c, forecast.curve, "/".join(forms))
