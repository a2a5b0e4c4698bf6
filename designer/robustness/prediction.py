"""Theory's figures, to stand beside the simulated ones."""

import numpy as np

from designer.attacks import Attack
from designer.cascade import model_spec
from designer.results.comparison import ComparisonOptions
from designer.results.ranking import Predicted
from designer.robustness.estimates import areas
from designer.topology import Plan


def prediction(plan: Plan, options: ComparisonOptions) -> Predicted | None:
    """Predict a comparison; None for a plan, an attack or a model that theory does not cover."""
    from designer.theory.plans import predict_plan  # Its solvers are slow to import, and seldom wanted.

    model = model_spec(options.model)
    if not model.kind.has_theory or options.attacks != (str(Attack()),):
        return None
    if (forecast := predict_plan(plan, options.points, options.min_share)) is None:
        return None
    scores = model(plan).scoring.score(np.array([(point.cyber, point.physical) for point in forecast.curve]))
    forms = dict.fromkeys([forecast.giant.cyber, forecast.giant.physical])
    return Predicted(float(areas(scores)), forecast.p_c, forecast.curve, "/".join(forms))
