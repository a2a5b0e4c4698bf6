"""Testing a plan that a search found on attacks that the search never saw."""

from collections.abc import Sequence
from typing import Any

from designer.model import Plan
from designer.optimizer.trials import Trials
from designer.robustness.estimates import estimate
from designer.robustness.scores import costs


def verdict(
    found: Plan, rivals: Sequence[Plan], trials: Trials, seed: int, count: int
) -> tuple[Plan, dict[str, Any]]:
    """Give the plan to keep and its figures, as JSON values.

    The first of the `rivals` is the baseline. If it does better than the plan found, it is kept instead.
    """
    areas = {plan: trials.robustness(plan, seed, count) for plan in {found, *rivals}}
    best = found if areas[found].mean() > areas[rivals[0]].mean() else rivals[0]

    def own_figures(plan: Plan) -> dict[str, Any]:
        robustness = estimate(areas[plan])
        return costs(plan) | {
            "robustness": float(robustness.mean),
            "robustness_interval": robustness.interval(),
        }

    def gain_over(plan: Plan) -> dict[str, Any]:
        gain = estimate(areas[best] - areas[plan])
        return {
            "gain": float(gain.mean),
            "gain_interval": gain.interval(low=-1),
            "beyond_noise": bool(gain.mean > gain.margin),
        }

    against = [{"name": plan.name, **own_figures(plan), **gain_over(plan)} for plan in dict.fromkeys(rivals)]
    figures = {**own_figures(best), "baseline": rivals[0].name, **gain_over(rivals[0])}
    return best, figures | {"against": against, "trials": count}
