"""Theory's figures, to stand beside the simulated ones."""

import numpy as np

from designer.attacks import Attack
from designer.model import Plan
from designer.results.comparison import ComparisonOptions
from designer.results.ranking import Predicted
from designer.robustness.estimates import areas


def prediction(plan: Plan, options: ComparisonOptions) -> Predicted | None:
    """Predict a comparison with these options; None for a plan or attack that theory does not cover."""
    from designer.theory.plans import predict_plan  # Its solvers are slow to import, and seldom wanted.

    if options.attacks != (str(Attack()),):
        return None
    if (forecast := predict_plan(plan, options.points, options.min_share)) is None:
        return None
    shares = np.array([[(point.cyber, point.physical) for point in forecast.curve]])
    forms = dict.fromkeys([forecast.giant.cyber, forecast.giant.physical])
    return Predicted(float(areas(shares)[0]), forecast.p_c, forecast.curve, "/".join(forms))
