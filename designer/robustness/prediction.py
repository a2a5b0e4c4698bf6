"""Theory's figures, to stand beside the simulated ones."""

from typing import Any

import numpy as np

from designer.attacks import Attack
from designer.model import LAYERS, Plan
from designer.robustness.estimates import areas


def prediction(plan: Plan, options: dict[str, Any]) -> dict[str, Any] | None:
    """Predict a comparison with these options; None for a plan or attack that theory does not cover."""
    from designer.theory.plans import predict_plan  # Its solvers are slow to import, and seldom wanted.

    if options["attacks"] != [str(Attack())]:
        return None
    if (predicted := predict_plan(plan, options["points"], options["min_share"])) is None:
        return None
    shares = np.array([[[point[layer] for layer in LAYERS] for point in predicted["curve"]]])
    return {"robustness": float(areas(shares)[0]), **predicted}
