"""A comparison together with those of its plans that are still at hand."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from designer.model import Plan
from designer.results import Comparison
from designer.results.ranking import RankedPlan, Theory
from designer.robustness.prediction import prediction


class Study:
    """What a report is made from. The compared plans are recognised among `plans` by their fingerprints.

    Attributes:
        comparison: The comparison as it was given.
        options: The settings that decided its numbers.
        plans: The plans that are at hand, best first, under their names in the comparison.
        missing: The names of the plans that are not at hand, or not as they were.
    """

    def __init__(self, comparison: Comparison, plans: Sequence[Plan] = ()) -> None:
        self.comparison, self.options = comparison, comparison.provenance.options
        self.plans: list[Plan] = []
        self.missing: list[str] = []
        for origin in comparison.provenance.plans:
            twins = {plan.name: plan for plan in plans if plan.fingerprint == origin.fingerprint}
            if twin := twins.get(origin.name) or next(iter(twins.values()), None):
                self.plans.append(twin.renamed(origin.name))
            else:
                self.missing.append(origin.name)

    @cached_property
    def ranking(self) -> list[RankedPlan]:
        """The figures of each plan, best first, with theory added where it is lacking."""
        rows = list(self.comparison.ranking)
        for plan in self.plans:
            if (row := rows[self.rank(plan)]).theory is Theory.NOT_ASKED:
                rows[self.rank(plan)] = replace(row, theory=prediction(plan, self.options))
        return rows

    def rank(self, plan: Plan) -> int:
        """Give a plan's place in the ranking, from 0."""
        return [row.name for row in self.comparison.ranking].index(plan.name)
