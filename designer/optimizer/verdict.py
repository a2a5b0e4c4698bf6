"""Testing a plan that a search found on attacks that the search never saw."""

from collections.abc import Sequence

from designer.model import Plan
from designer.optimizer.trials import Trials
from designer.results.optimization import Rival
from designer.results.values import Costs, Estimate
from designer.robustness.estimates import estimate


def verdict(
    found: Plan, rivals: Sequence[Plan], trials: Trials, seed: int, count: int
) -> tuple[Plan, Estimate, tuple[Rival, ...]]:
    """Give the plan to keep, its robustness, and its gain over each of the `rivals`.

    The first of those is the baseline. If it does better than the plan found, it is kept instead.
    """
    areas = {plan: trials.robustness(plan, seed, count) for plan in {found, *rivals}}
    best = found if areas[found].mean() > areas[rivals[0]].mean() else rivals[0]

    def rival(plan: Plan) -> Rival:
        own, gain = estimate(areas[plan]), estimate(areas[best] - areas[plan])
        return Rival(plan.name, Costs.of(plan), own.single(), gain.single(-1), bool(gain.mean > gain.margin))

    return best, estimate(areas[best]).single(), tuple(map(rival, dict.fromkeys(rivals)))
