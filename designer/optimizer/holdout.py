"""The test set: trials that the search never saw, on which the plan that it found is reported."""

from functools import cache

import numpy as np

from designer.optimizer.constraints import Constraints
from designer.optimizer.objective import Objective
from designer.optimizer.security import security_of
from designer.optimizer.validation import Solution, ValidationSet
from designer.results.estimates import Sample
from designer.results.optimization import Rival, Standing
from designer.results.values import Costs, Estimate
from designer.topology import Ints, Plan


class Holdout:
    """Judges plans as `compare` does with the same seed and number of trials.

    Attributes:
        evaluator: The evaluator with those trials.
        evaluate: Returns a plan's evaluation, which is computed only once.
        rivals: The best strategy within the budget, then `regular`, `nearest` if that is over the budget,
            and the kept plan.
    """

    def __init__(
        self, limits: Constraints, validation: ValidationSet, objective: Objective, simple: list[Solution]
    ) -> None:
        self._objective, self._training = objective, validation.training
        self._plan = limits.candidates.plan_with
        self.evaluator = validation.training.evaluator(validation.count, validation.seed)
        self.evaluate = cache(self.evaluator.evaluate_with_curves)
        self._baseline = objective.best(each for each in simple if limits.fit(each.links))
        shown = [self._baseline, *(each for each in simple if each.name.endswith("regular"))]
        shown += [each for each in simple if each.name.endswith("nearest") and not limits.fit(each.links)]
        self._strategies = [self._plan(each.links, each.name) for each in shown]
        kept = [limits.kept] if len(limits.kept.links) else []
        self.rivals = list(dict.fromkeys(self._strategies + kept))
        leaders = (simple[at] for at in np.argmax([each.scores for each in simple], axis=0))
        self._leaders = [self._plan(each.links, each.name) for each in leaders]

    def better(self, found: Ints) -> Ints:
        """Return the links that were `found`, or those of the best strategy if they do better here."""
        solutions = []
        for links in (found, self._baseline.links):
            scores = [score.values.mean() for score in self.evaluate(self._plan(links)).scores]
            security = security_of(self._training.contingencies(self._training.spec(self._plan(links))))
            solutions.append(Solution("", links, np.array(scores), security))
        return self._objective.best(solutions).links

    def against(self, plan: Plan, rival: Plan) -> Rival:
        """Return a rival's values, and the gain of `plan` over it."""
        its = self.evaluate(rival)
        lead = self.evaluate(plan).value.lead(its.value)
        gain, power = Estimate(lead.difference, lead.interval), its.measured.get("served_mw")
        rest = its.score, power, its.contingencies, its.ahead_of(self.evaluate(plan), self.evaluator.attacks)
        costs, risks = Costs.of(rival, [plan, *self.rivals]), its.measured.get("by_model", ())
        return Rival(rival.name, costs, its.robustness, gain, lead.beyond_noise, *rest, risks)

    def standings(self, plan: Plan) -> tuple[Standing, ...]:
        """Compare `plan` under each of several attacks with the best simple strategy, whatever that costs."""
        attacks, rows = self.evaluator.attacks, []
        for index, leader in enumerate(self._leaders if len(attacks) > 1 else ()):
            values = {each.name: self._value(each, index) for each in (leader, *self._strategies)}
            best, own = max(values, key=lambda name: values[name].merit), self.evaluate(plan).values[index]
            rows.append(Standing(str(attacks[index]), own.mean(), own.lead(values[best], best)))
        return tuple(rows)

    def _value(self, plan: Plan, index: int) -> Sample:
        """Return a plan's value under one attack. A plan that is no rival need not meet the others."""
        if plan in self.rivals:
            return self.evaluate(plan).values[index]
        evaluator, model = self.evaluator, self.evaluator.spec(plan)
        return evaluator.in_unit(model, evaluator.score(model, evaluator.attacks[index]))
