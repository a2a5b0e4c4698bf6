"""What events cost one plan: in a year, event by event, and by the size of the loss."""

from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from designer.results.estimates import Sample
from designer.results.risk import EventRisk, Exceedance, Risk
from designer.topology import Floats
from designer.topology.quantities import tidy

if TYPE_CHECKING:
    from designer.sources.outages import Outages

DIGITS = 7  # Of a MW or a MWh. Beyond them, losses differ by rounding alone.

_STEPS = (1, 1.5, 2, 3, 5, 7)  # The round sizes of loss in each power of ten.


@dataclass(frozen=True)
class EventLosses:
    """What a `table` of events costs one plan under one `model`."""

    model: str
    table: "Outages"
    mwh: Floats  # What each event leaves unserved in each trial, shape (trials, events).
    yearly: Sample  # The sum over the events of frequency times that.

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
