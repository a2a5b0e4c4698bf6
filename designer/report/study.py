"""A comparison together with those of its plans that are still at hand."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from designer.errors import InputError
from designer.optimizer.build_order import check_comparable, diff, recorded_candidates
from designer.report.build_text import MOST_ROWS
from designer.results import Comparison
from designer.results.build_list import BuildList, rows_lacking
from designer.results.frontier import Frontier
from designer.results.provenance import PlanOrigin
from designer.results.ranking import RankedPlan, Theory
from designer.robustness.prediction import prediction
from designer.topology import Plan

_log = logging.getLogger(__name__)


class Study:
    """What a report is made from. The compared plans are recognised among `plans` by their fingerprints.

    Attributes:
        comparison: The comparison as it was given.
        options: The settings that decided its numbers.
        plans: The plans that are at hand, best first, under their names in the comparison.
        built: The plan that the build list starts from, if there is one.
        missing: The names of the plans that are not at hand, or not as they were.
    """

    def __init__(self, comparison: Comparison, plans: Sequence[Plan] = (), built: Plan | None = None) -> None:
        self.comparison, self.options = comparison, comparison.provenance.options
        self.plans: list[Plan] = []
        self.missing: list[str] = []
        for origin in comparison.provenance.plans:
            twins = {plan.name: plan for plan in plans if self._is_as_in(origin, plan)}
            if twin := twins.get(origin.name) or next(iter(twins.values()), None):
                self.plans.append(twin.renamed(origin.name))
            else:
                self.missing.append(origin.name)
        self.frontier = Frontier.of(comparison, self.plans)
        kept = self.advised.parameters.get("keep") if self.advised else None
        if built and self.advised:
            check_comparable(built, self.advised)
        self.built = built or next(
            (plan for plan in plans if plan.name == kept and self._is_under(plan)), None
        )

    @property
    def advised(self) -> Plan | None:
        """The plan to build, if it is at hand: the knee of a frontier, or else the best."""
        name = self.frontier.knee or self.comparison.ranking[0].name
        return next((plan for plan in self.plans if plan.name == name), None)

    @cached_property
    def build_list(self) -> BuildList | None:
        """The way from the built plan to the advised one, with figures for the first additions."""
        if not (self.built and (new := self.advised)) or self.options.control != "plan":
            return None
        same = {
            key: vars(self.options)[key]
            for key in ("attacks", "model", "centres", "tolerance", "trials", "seed")
        }
        try:
            return diff(self.built, new, candidates=recorded_candidates(new), first=MOST_ROWS, **same)
        except InputError as error:  # A table has changed or gone, and the rest of the page does not need it.
            _log.warning("The page has no build list: %s", error)
            return None

    @cached_property
    def ranking(self) -> list[RankedPlan]:
        """The figures of each plan, best first, with theory added where it is lacking."""
        rows = list(self.comparison.ranking)
        for plan in self.plans:
            if (row := rows[self.rank(plan)]).theory is Theory.NOT_ASKED:
                rows[self.rank(plan)] = replace(row, theory=prediction(plan, self.options))
        return rows

    def _is_as_in(self, origin: PlanOrigin, plan: Plan) -> bool:
        """Go by the fingerprints: those of the quantities too, if the figures rest on them."""
        return plan.fingerprint == origin.fingerprint and all(
            plan.network(layer).quantities.fingerprint == network.quantities_fingerprint
            for layer, network in origin.networks.items()
            if self.comparison.basis
        )

    def _is_under(self, plan: Plan) -> bool:
        """Tell whether the advised plan has all of a plan's links, as it has those that it kept."""
        new = self.advised
        return bool(new and plan.fits(new.cyber, new.physical) and not len(rows_lacking(plan, new)))

    def rank(self, plan: Plan) -> int:
        """Give a plan's place in the ranking, from 0."""
        return [row.name for row in self.comparison.ranking].index(plan.name)
