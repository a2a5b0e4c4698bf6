"""Testing a plan that a search found on attacks that the search never saw."""

from collections.abc import Sequence

from designer.model import Plan
from designer.optimizer.trials import Trials
from designer.results.optimization import Rival
from designer.results.values import Costs, Estimate
from designer.robustness.estimates import estimate


def verdict(
    found: Plan, rivals: Sequence[Plan], trials: Trials, seed: int, count: int
) -> tuple[Plan, tuple[Estimate, Estimate | None], tuple[Rival, ...]]:
    """Give the plan to keep, its robustness and score, and its gain over each of the `rivals`.

    The first of those is the baseline. If it does better than the plan found, it is kept instead.
    """
    areas, figures = {}, {}
    for plan in {found, *rivals}:
        areas[plan], figures[plan] = trials.figures(plan, seed, count, is_final=True)
    best = found if figures[found].mean() > figures[rivals[0]].mean() else rivals[0]

    def own(plan: Plan) -> tuple[Estimate, Estimate | None]:
        return estimate(areas[plan]).single(), estimate(
            figures[plan]
        ).single() if trials.are_bounded else None

    def rival(plan: Plan) -> Rival:
        (robustness, score), gain = own(plan), estimate(figures[best] - figures[plan])
        return Rival(
            plan.name, Costs.of(plan), robustness, gain.single(-1), bool(gain.mean > gain.margin), score
        )

    return best, own(best), tuple(map(rival, dict.fromkeys(rivals)))
