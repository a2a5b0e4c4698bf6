"""A comparison together with those of its plans that are still at hand."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass

from designer.model import Plan
from designer.report.text import Document
from designer.robustness.prediction import prediction


@dataclass(frozen=True)
class Study:
    """What a report is made from.

    Attributes:
        document: The comparison's JSON values.
        plans: The plans that are at hand, best first, under their names in the comparison.
    """

    document: Document
    plans: list[Plan]

    @classmethod
    def of(cls, comparison: Document, plans: Sequence[Plan] = ()) -> Study:
        """Recognise the compared plans among `plans` by fingerprint, and add theory if it is lacking."""
        document = copy.deepcopy(comparison)
        found = []
        for origin in document["provenance"]["plans"]:
            twins = {plan.name: plan for plan in plans if plan.fingerprint == origin["fingerprint"]}
            if twin := twins.get(origin["name"]) or next(iter(twins.values()), None):
                found.append(twin.renamed(origin["name"]))
        study = cls(document, found)
        for plan in found:
            if "theory" not in (entry := study.ranking[study.rank(plan)]):
                entry["theory"] = prediction(plan, study.options)
        return study

    @property
    def ranking(self) -> list[Document]:
        """The figures of each plan, best first."""
        return list(self.document["plans"])

    @property
    def options(self) -> Document:
        """The settings that decided the numbers."""
        return dict(self.document["provenance"]["options"])

    @property
    def missing(self) -> list[str]:
        """The names of the plans that are not at hand, or not as they were."""
        at_hand = {plan.name for plan in self.plans}
        return [entry["name"] for entry in self.ranking if entry["name"] not in at_hand]

    def rank(self, plan: Plan) -> int:
        """Give a plan's place in the ranking, from 0."""
        return [entry["name"] for entry in self.ranking].index(plan.name)
