"""The prediction for a plan that exists, to set beside its simulation."""

from designer.allocator import PAPER_STRATEGIES
from designer.allocator.distribution import probabilities
from designer.theory.forecast import Forecast
from designer.theory.layers import Pair
from designer.theory.prediction import Prediction
from designer.topology import LAYERS, Plan


def predict_plan(plan: Plan, points: int, min_share: float = 0.05) -> Forecast | None:
    """Return the threshold and the curve; None if the equations do not cover the plan.

    >>> from designer import allocate, read_network
    >>> network = read_network("er:n=100,degree=4")
    >>> predicted = predict_plan(allocate(network, network, "regular", k=2), points=11)
    >>> round(predicted.p_c, 4), predicted.giant.cyber
    (0.4137, 'er')
    """
    has_extras = "feeders" in plan.parameters or any(len(plan.autonomous[layer]) for layer in LAYERS)
    if plan.strategy not in PAPER_STRATEGIES or has_extras:
        return None
    distribution = plan.parameters.get("distribution")
    weights = None if distribution is None else probabilities(distribution)
    k = plan.cost / max(len(plan.cyber), len(plan.physical))
    pair = Pair.of(plan.cyber, plan.physical, None, min_share)
    return Prediction(pair, plan.strategy, k, weights).forecast(points)
