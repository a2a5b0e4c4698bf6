"""Judging plans under events: the load lost in each state, times the hours that the state lasts."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from designer.attacks import Attack
from designer.attacks.events import OutagePeriods, drawn_rows
from designer.cascade import Model
from designer.cascade.hours import with_batteries
from designer.cascade.models import other_load_models
from designer.cascade.models.energy import UNSERVED
from designer.errors import InputError
from designer.results.estimates import Sample
from designer.results.metrics import Metric
from designer.results.risk import Risk
from designer.robustness.curves import CurveCollector
from designer.robustness.evaluator import Evaluation, Evaluator
from designer.robustness.losses import DIGITS, EventLosses
from designer.robustness.states import ListedStates
from designer.runtime import progress
from designer.topology import Floats, Mask, Plan
from designer.topology.arrays import summed

_log = logging.getLogger(__name__)


def evaluator_for(attacks: Sequence[Attack]) -> type[Evaluator]:
    """Return the kind of evaluator that some attacks need. Events are never mixed with other attacks."""
    return EventEvaluator if attacks[0].has_events else Evaluator


@dataclass(frozen=True)
class EventEvaluator(Evaluator):
    """Judges plans under one table of events. The score is the share of the load served while they last."""

    _ideals: dict[object, EventLosses] = field(default_factory=dict, init=False, repr=False)

    @property
    def metrics(self) -> tuple[Metric, ...]:
        """The unserved energy."""
        return (UNSERVED,)

    @property
    def curve_points(self) -> int:
        """Events have no curve over p, but only its two ends."""
        return 2

    @property
    def rows(self) -> int:
        """The number of events."""
        return len(self.attacks[0].scenarios)

    def risk_by_model(self, plan: Plan) -> tuple[Risk, ...]:
        """Return a plan's risk under each model, the evaluator's own first."""
        return tuple(self._with_curves(self.spec(plan))[0].measured["by_model"])

    def score(self, model: Model, attack: Attack, amounts: Floats | None = None) -> Sample:
        """Return the share of the energy that a plan serves while events last."""
        return self._score_of(model, self._losses(model))

    def in_unit(self, model: Model, score: Sample) -> Sample:
        """Convert a score to MWh a year."""
        mwh = (1 - score.values) * self._demand_mwh(model)
        return replace(score, values=mwh.round(DIGITS), metric=UNSERVED)

    def _score_of(self, model: Model, losses: EventLosses) -> Sample:
        yearly = losses.yearly
        return Sample(1 - yearly.values / self._demand_mwh(model), yearly.layouts, yearly.is_exact)

    def _demand_mwh(self, model: Model) -> float:
        """Return the energy that the loads draw in a year while events last."""
        table = self.attacks[0].table
        return float(model.scoring.totals[-1] * (table.durations @ list(table.weights.values())))

    def _with_curves(self, model: Model) -> tuple[Evaluation, CurveCollector]:
        """Evaluate a plan and the ideal. One sampled state is also run, for the replay in Cypher."""
        curves = CurveCollector(model, 1, self.min_share, has_area=False)
        curves.add(replace(self, trials=1, layouts=1)._curves(model, self.attacks[0]))
        by_model = [self._beside_ideal(each) for each in self._models_shown(model)]
        risks = tuple(losses.risk(ideal, self.attacks[0].value_of_load) for losses, ideal in by_model)
        own, ideal = by_model[0]
        measured = {name: getattr(risks[0], name) for name in ("unserved_mwh", "ideal_mwh", "unserved_cost")}
        measured |= {"by_model": risks, "events": own.by_event(ideal), "exceedance": own.exceedance()}
        self.advance(self.rows - 1)
        return replace(self._evaluation(model, [self._score_of(model, own)], {}), measured=measured), curves

    def _evaluation(self, model: Model, scores: list[Sample], references: dict[str, Sample]) -> Evaluation:
        return Evaluation(model.plan, model.basis, scores, [self.in_unit(model, scores[0])], {})

    def _models_shown(self, model: Model) -> Iterator[Model]:
        """Yield a model, and the others for which the grid has the data. A slow one is run only for money."""
        yield model
        for spec in other_load_models(model.spec):
            try:
                if self.attacks[0].value_of_load is not None or not spec.kind.is_slow:
                    yield spec(model.plan)
            except InputError as error:
                _log.warning("The model %s is left out: %s", spec.name, error)

    def _beside_ideal(self, model: Model) -> tuple[EventLosses, EventLosses]:
        """Return a plan's losses, and those with ideal communication, which all plans on a grid share."""
        key = (model.spec, model.plan.physical)
        runs = 1 if key in self._ideals else 2
        with progress.task(f"Running the events under {model.spec.name}", runs) as advance:
            watched = replace(self, advance=advance)
            if key not in self._ideals:
                self._ideals[key] = replace(watched, layouts=1)._losses(model.with_ideal_communication())
            return watched._losses(model), self._ideals[key]

    def _losses(self, model: Model) -> EventLosses:
        """Run every event in each trial. A list needs only one trial on each layout."""
        attack, layouts = self.attacks[0], self._layouts_of(model.plan)
        failing = drawn_rows(attack.table, self.seed, range(layouts if attack.is_list else self.trials))
        mwh = np.empty((len(failing), self.rows))
        for layout, drawn in enumerate(self._drawn_layouts(model)):
            mwh[layout::layouts] = self._unserved_mwh(drawn, failing[layout::layouts])
        sums = np.resize(mwh @ list(attack.scenarios.values()), self.trials).round(DIGITS)
        yearly = Sample(sums, layouts, attack.is_list and layouts == 1, metric=UNSERVED)
        return EventLosses(model.spec.name, attack.table, mwh, yearly)

    def _unserved_mwh(self, model: Model, failing: Mask) -> Floats:
        """Return the MWh lost, shape (trials, events), if the rows in `failing`, shape (trials, rows), fail.

        Each state is judged with no batteries first. Only where that costs further routers can batteries
        make a difference, so only those states are judged again.
        """
        periods, routers = OutagePeriods.of(self.attacks[0], model.plan, failing), model.plan.cyber
        lost_mw, routers_left = self._lost_mw(model, periods, 1 / self._layouts_of(model.plan))
        routers_hit = periods.sums((periods.parts >= 0) & (periods.parts < len(routers)))
        needs_batteries = (routers_left < len(routers) - routers_hit) & model.needs_routers
        mwh = lost_mw * (periods.end - periods.start)
        for begin, end in pairwise(np.union1d(0, routers.quantities.battery_hours)):
            hours = np.minimum(periods.end, end) - np.maximum(periods.start, begin)
            if (chosen := needs_batteries & (hours > 0)).any():
                lost_then, _ = self._lost_mw(with_batteries(model, begin), periods.at(chosen), 0)
                mwh[chosen] += (lost_then - lost_mw[chosen]) * hours[chosen]
        by_event = summed(periods.events, mwh, len(failing) * self.rows)
        return by_event.reshape(len(failing), -1).round(DIGITS) + 0.0

    def _lost_mw(self, model: Model, periods: OutagePeriods, work: float) -> tuple[Floats, Floats]:
        """Return the MW lost and the number of routers left in each period. Equal states are judged once.

        `work` is how far this moves the progress bar.
        """
        distinct, places = periods.distinct()
        if not (count := len(distinct.events)):
            return np.empty(0), np.empty(0)
        outcomes = self._judged(model, ListedStates(distinct), range(count), work / count)
        routers_left, _, served_mw = outcomes[places, 0].T
        return (model.scoring.totals[-1] - served_mw).round(DIGITS), routers_left
