"""A comparison together with those of its plans that are still available."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from designer.errors import InputError
from designer.jobs.diff import DiffJob
from designer.jobs.inputs import ModelChoice, Threats, check_same_networks
from designer.jobs.workspace import Workspace
from designer.report.build_text import MOST_ROWS
from designer.results import Comparison
from designer.results.build_list import BuildList, rows_lacking
from designer.results.frontier import Frontier
from designer.results.provenance import PlanOrigin
from designer.robustness.prediction import with_theory
from designer.topology import Plan

_log = logging.getLogger(__name__)


class Study:
    """What a report is made from. The compared plans are recognised among `plans` by their fingerprints.

    Attributes:
        comparison: The comparison as it was given.
        options: The settings that decided its numbers.
        spec: The model of failure that `options` name.
        plans: The plans that are available, best first, under their names in the comparison.
        built: The plan that the build list starts from, if there is one.
        missing: The names of the plans that are not available, or have changed since.
    """

    def __init__(self, comparison: Comparison, plans: Sequence[Plan] = (), built: Plan | None = None) -> None:
        self.comparison, self.options = comparison, comparison.provenance.options
        self._model = ModelChoice(self.options.model, self.options.model_options)
        self.spec = self._model.spec()
        self.plans: list[Plan] = []
        self.missing: list[str] = []
        for origin in comparison.provenance.plans:
            matches = {plan.name: plan for plan in plans if self._was_compared(origin, plan)}
            if match := matches.get(origin.name) or next(iter(matches.values()), None):
                self.plans.append(match.renamed(origin.name))
            else:
                self.missing.append(origin.name)
        self.frontier = Frontier.of(comparison, self.plans)
        kept_name = self.advised.parameters.get("keep") if self.advised else None
        if built and self.advised:
            check_same_networks(built, self.advised)
        kept = (plan for plan in plans if plan.name == kept_name and self._is_part_of_advised(plan))
        listed = self.frontier.kept.plan if self.frontier.kept else None  # It may have been renamed.
        self.built = built or listed or next(kept, None)

    @classmethod
    def of(
        cls, comparison: Comparison, plans: Sequence[Plan], built: str | None, workspace: Workspace
    ) -> "Study":
        """Return a study whose build list starts from the stored plan `built`, or else from a kept plan."""
        study = cls(comparison, plans, None if built is None else workspace.plan(built))
        if not study.built and study.advised and (kept := study.advised.parameters.get("keep")):
            with suppress(InputError):  # The kept plan has been deleted.
                return cls(comparison, [*plans, workspace.plan(kept)])
        return study

    @property
    def advised(self) -> Plan | None:
        """The plan to build, if it is available: the knee of a frontier, or else the best."""
        name = self.frontier.knee or self.comparison.ranking[0].name
        return next((plan for plan in self.plans if plan.name == name), None)

    @cached_property
    def build_list(self) -> BuildList | None:
        """The links that turn the built plan into the advised one, with values for the first additions."""
        if not (self.built and self.advised and self.spec.options.uses_links):
            return None
        options = self.options
        job = DiffJob(
            old=self.built,
            new=self.advised,
            threats=Threats(options.attacks),
            model=self._model,
            trials=options.trials,
            seed=options.seed,
            first=MOST_ROWS,
            points=options.points,
            inherits=("candidates",),
        )
        try:
            return job.run(Workspace(saves=False))
        except InputError as error:  # A table has changed or gone, and the rest of the page does not need it.
            _log.warning("The page has no build list: %s", error)
            return None

    @cached_property
    def predicted(self) -> Comparison:
        """The comparison, with the predictions of theory added where they are lacking."""
        return with_theory(self.comparison, self.plans)

    def _was_compared(self, origin: PlanOrigin, plan: Plan) -> bool:
        """Tell by the fingerprints whether `plan` is the one that was compared."""
        return plan.fingerprint == origin.fingerprint and all(
            plan.network(layer).quantities.fingerprint == network.quantities_fingerprint
            for layer, network in origin.networks.items()
            if self.comparison.basis
        )

    def _is_part_of_advised(self, plan: Plan) -> bool:
        """Tell whether the advised plan has all of a plan's links, as it has those that it kept."""
        new = self.advised
        return bool(new and plan.fits(new.cyber, new.physical) and not len(rows_lacking(plan, new)))

    def rank(self, plan: Plan) -> int:
        """Return a plan's place in the ranking, from 0."""
        return [row.name for row in self.comparison.ranking].index(plan.name)
