"""Testing a plan that a search found on attacks that the search never saw."""

from functools import cache

import numpy as np

from designer.optimizer.constraints import Constraints
from designer.optimizer.objective import Objective
from designer.optimizer.validation import Layout, ValidationSet
from designer.results.optimization import Rival, Standing
from designer.results.ranking import Lead
from designer.results.values import Costs, Estimate
from designer.robustness.estimates import estimate
from designer.topology import Floats, Ints, Plan


class Holdout:
    """Measures plans on the trials of `compare` with the same seed, in which `worst` is searched afresh.

    Attributes:
        rivals: The best strategy within the budget, then `regular`, `nearest` if that is beyond the budget,
            and the kept plan.
    """

    def __init__(
        self, constraints: Constraints, judge: ValidationSet, objective: Objective, simple: list[Layout]
    ) -> None:
        self._judge, self._objective, self._trials = judge, objective, judge.trials
        self._plan, self._kept = constraints.candidates.plan_with, constraints.kept
        self._under = cache(
            lambda attack, plan: judge.trials.under(attack, judge.trials.model(plan), judge.seed, judge.count)
        )
        self.baseline = objective.best(each for each in simple if constraints.fit(each.pairs))
        shown = [self.baseline, *(each for each in simple if each.name.endswith("regular"))]
        shown += [
            each for each in simple if each.name.endswith("nearest") and not constraints.fit(each.pairs)
        ]
        plans = [
            *(self._plan(each.pairs, each.name) for each in shown),
            *[self._kept] * bool(len(self._kept.links)),
        ]
        self.rivals = list(dict.fromkeys(plans))
        leaders = (simple[at] for at in np.argmax([each.figures for each in simple], axis=0))
        self._leaders = [self._plan(each.pairs, each.name) for each in leaders]

    def figures(self, plan: Plan) -> Floats:
        """Give the robustness and the figure by which `compare` ranks, each over attacks and trials."""
        return np.stack([self._under(attack, plan) for attack in self._trials.attacks], axis=1)

    def better(self, found: Ints) -> Ints:
        """Give the links that were found, or the baseline's if those do better."""
        layouts = (self.baseline._replace(pairs=found), self.baseline)
        return self._objective.best(
            each._replace(figures=self.figures(self._plan(each.pairs))[1].mean(axis=1)) for each in layouts
        ).pairs

    def own(self, plan: Plan) -> tuple[Estimate, Estimate | None]:
        """Give a plan's robustness and, if an attack is bounded, its score."""
        robustness, score = (estimate(each).single() for each in self.figures(plan).mean(axis=1))
        return robustness, score if self._trials.are_bounded else None

    def against(self, plan: Plan, rival: Plan) -> Rival:
        """Give a rival's figures, and a plan's gain over it."""
        robustness, score = self.own(rival)
        gain = estimate((self.figures(plan) - self.figures(rival))[1].mean(axis=0))
        return Rival(
            rival.name, Costs.of(rival), robustness, gain.single(-1), bool(gain.mean > gain.margin), score
        )

    def standings(self, plan: Plan) -> tuple[Standing, ...]:
        """Under each of several attacks, set a plan beside the best simple strategy, whatever that costs."""
        rows = []
        for attack, leader in zip(self._trials.attacks, self._leaders, strict=True):
            rivals = [leader, *(each for each in self.rivals if each is not self._kept)]
            best = max(rivals, key=lambda each: self._under(attack, each)[1].mean())
            own = self._under(attack, plan)[1]
            gap = estimate(own - self._under(attack, best)[1])
            lead = Lead(best.name, float(gap.mean), gap.interval(low=-1), bool(gap.mean > gap.margin))
            rows.append(Standing(str(attack), estimate(own).single(), lead))
        return tuple(rows) if len(rows) > 1 else ()
