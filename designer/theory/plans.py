"""The prediction for a plan that exists, to set beside its simulation."""

from typing import Any

from designer.allocator import PAPER_STRATEGIES
from designer.allocator.distribution import probabilities
from designer.model import LAYERS, Plan
from designer.theory.layers import Pair
from designer.theory.prediction import Prediction


def predict_plan(plan: Plan, points: int, min_share: float = 0.05) -> dict[str, Any] | None:
    """Give `p_c`, the `curve` and the form of P(x) as `giant`; None if the equations do not cover the plan.

    Where the layers' forms differ, `giant` names both, as in `er/measured`.

    >>> from designer import allocate, read_network
    >>> network = read_network("er:n=100,degree=4")
    >>> predicted = predict_plan(allocate(network, network, "regular", k=2), points=11)
    >>> round(predicted["p_c"], 4), predicted["giant"]
    (0.4137, 'er')
    """
    if plan.strategy not in PAPER_STRATEGIES or any(len(plan.autonomous[layer]) for layer in LAYERS):
        return None
    distribution = plan.parameters.get("distribution")
    weights = None if distribution is None else probabilities(distribution)
    k = plan.cost / max(len(plan.cyber), len(plan.physical))
    pair = Pair.of(plan.cyber, plan.physical, None, min_share)
    predicted = Prediction(pair, plan.strategy, k, weights).to_dict(points)
    forms = "/".join(dict.fromkeys(predicted["giant"].values()))
    return {"p_c": predicted["p_c"], "curve": predicted["curve"], "giant": forms}
