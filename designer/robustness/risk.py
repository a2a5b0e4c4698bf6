"""The unserved energy of events: the load lost in each state, times the hours that the state lasts."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import numpy as np

from designer.attacks import Attack
from designer.attacks.events import OutagePeriods
from designer.cascade import Model
from designer.cascade.hours import with_batteries
from designer.cascade.models import other_load_models
from designer.errors import InputError
from designer.results.estimates import Sample
from designer.results.risk import EventRisk, Exceedance, Risk
from designer.topology import Floats, Mask
from designer.topology.arrays import summed
from designer.topology.quantities import tidy

if TYPE_CHECKING:
    from designer.sources.outages import Outages

DIGITS = 7  # Of a MW or a MWh. Beyond them, losses differ by rounding alone.

_STEPS = (1, 1.5, 2, 3, 5, 7)  # The round sizes of loss in each power of ten.
_log = logging.getLogger(__name__)

Judge = Callable[[Model, OutagePeriods], Floats]
"""Returns the outcome of each period under a model, shape (periods, amounts)."""


def unserved_energy(model: Model, attack: Attack, failing: Mask, judge: Judge) -> Floats:
    """Return the unserved MWh, shape (trials, events), if the rows in `failing`, shape (trials, rows), fail.

    Equal states are judged once, and with no batteries first. Only where that costs further routers can
    batteries make a difference, so only those states are judged again.
    """

    def judged(variant: Model, some: OutagePeriods) -> tuple[Floats, Floats]:
        distinct, places = some.distinct()
        outcomes = judge(variant, distinct)[places] if len(places) else np.empty((0, 1))
        return (model.scoring.totals[-1] - outcomes[:, -1]).round(DIGITS), outcomes[:, 0]

    periods, routers = OutagePeriods.of(attack, model.plan, failing), model.plan.cyber
    lost_mw, routers_left = judged(model, periods)
    routers_hit = periods.sums((periods.parts >= 0) & (periods.parts < len(routers)))
    needs_batteries = (routers_left < len(routers) - routers_hit) & model.needs_routers
    mwh = lost_mw * periods.weights
    for begin, end in pairwise(np.union1d(0, routers.quantities.battery_hours)):
        hours = np.minimum(periods.end, end) - np.maximum(periods.start, begin)
        if (chosen := needs_batteries & (hours > 0)).any():
            lost_then, _ = judged(with_batteries(model, begin), periods.at(chosen))
            mwh[chosen] += (lost_then - lost_mw[chosen]) * hours[chosen]
    by_event = summed(periods.events, mwh, len(failing) * len(attack.scenarios))
    return by_event.reshape(len(failing), -1).round(DIGITS) + 0.0


def unserved_mwh(scores: Floats, model: Model, table: "Outages") -> Floats:
    """Convert scores under events to MWh a year."""
    return np.asarray((1 - scores) * _demand_mwh(model, table)).round(DIGITS)


def _demand_mwh(model: Model, table: "Outages") -> float:
    return float(model.scoring.totals[-1] * (table.durations @ list(table.weights.values())))


def models_beside(model: Model, is_priced: bool) -> Iterator[Model]:
    """Yield the other models that count load, if the grid has their data. A slow one is only for money."""
    for spec in other_load_models(model.spec):
        try:
            if is_priced or not spec.kind.is_slow:
                yield spec(model.plan)
        except InputError as error:
            _log.warning("The model %s is left out: %s", spec.name, error)


@dataclass(frozen=True)
class EventLosses:
    """What a `table` of events costs one plan under one `model`."""

    model: str
    table: "Outages"
    mwh: Floats  # What each event leaves unserved in each trial, shape (trials, events).
    yearly: Sample  # The sum over the events of frequency times that.

    def score(self, model: Model) -> Sample:
        """Return the share of the load that is served while events last."""
        shares = 1 - self.yearly.values / _demand_mwh(model, self.table)
        return Sample(shares, self.yearly.layouts, self.yearly.is_exact)

    def risk(self, ideal: "EventLosses", value_of_load: float | None) -> Risk:
        """Return the yearly totals, beside those with `ideal` communication."""
        rest = replace(self.yearly, values=(self.yearly.values - ideal.yearly.values).round(DIGITS) + 0.0)
        samples = [self.yearly, ideal.yearly, rest]
        if value_of_load is not None:
            samples += [
                replace(each, values=(each.values * value_of_load).round(DIGITS - 1))
                for each in (self.yearly, rest)
            ]
        return Risk(self.model, *(sample.mean() for sample in samples))

    def by_event(self, ideal: "EventLosses") -> tuple[EventRisk, ...]:
        """Return each event's part of the risk, the largest first."""
        columns = (each.tolist() for each in (self.table.durations, self.mwh.mean(0), ideal.mwh.mean(0)))
        rows = (
            EventRisk(event, frequency, hours, tidy(mwh), tidy(frequency * mwh), tidy(frequency * least))
            for (event, frequency), hours, mwh, least in zip(
                self.table.weights.items(), *columns, strict=True
            )
        )
        return tuple(sorted(rows, key=lambda row: -row.unserved_mwh))

    def exceedance(self) -> tuple[Exceedance, ...]:
        """Return how often a loss of 0 MWh is exceeded, and one of each round size up to the largest loss."""
        frequencies, sizes = np.array(list(self.table.weights.values())), [0.0]
        if len(losses := self.mwh[(self.mwh > 0) & (frequencies > 0)]):
            powers = range(int(np.floor(np.log10(losses.min()))), int(np.log10(losses.max())) + 2)
            steps = np.array([tidy(step * 10.0**power) for power, step in product(powers, _STEPS)])
            sizes += steps[: np.searchsorted(steps, losses.max()) + 1].tolist()
        return tuple(Exceedance(size, tidy((self.mwh > size).mean(axis=0) @ frequencies)) for size in sizes)


def risk_metrics(
    losses: Sequence[EventLosses], ideals: Sequence[EventLosses], value_of_load: float | None
) -> dict[str, Any]:
    """Return a plan's fields in a ranking, from its `losses` under each model. The first is the main one."""
    by_model = tuple(own.risk(ideal, value_of_load) for own, ideal in zip(losses, ideals, strict=True))
    totals = {name: getattr(by_model[0], name) for name in ("unserved_mwh", "ideal_mwh", "unserved_cost")}
    details = {"events": losses[0].by_event(ideals[0]), "exceedance": losses[0].exceedance()}
    return {"by_model": by_model, **totals, **details}
