"""Events over time: their parts all fail at hour 0, and each comes back when its repair ends."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from designer.attacks.attack import Attack
from designer.attacks.listed import listed_parts
from designer.errors.limits import MAX_DRAWN_ROWS
from designer.errors.options import option
from designer.runtime.seeds import stream
from designer.topology import Floats, Ints, Mask, Plan
from designer.topology.naming import UNBUILT
from designer.topology.parts import Parts

if TYPE_CHECKING:
    from designer.sources.outages import Outages


def drawn_rows(table: "Outages", seed: int, trials: range) -> Mask:
    """Return whether each row fails in each trial, shape (trials, rows). Every trial has every event once."""
    if len(trials) * len(table.rows) > MAX_DRAWN_ROWS:
        fewer = option("trials", MAX_DRAWN_ROWS // len(table.rows))
        raise table.origin.error(f"its {len(table.rows):,} rows are too many for these trials. Give {fewer}.")
    chances = table.probabilities
    return np.array([stream(seed, "events", trial).random(len(chances)) < chances for trial in trials])


def rows_of_event(table: "Outages", event: str, seed: int) -> list[int]:
    """Return the numbers of the rows of an event that fail in the first trial."""
    (fails,) = drawn_rows(table, seed, range(1))
    return [number for number, row in enumerate(table.rows) if row.scenario == event and fails[number]]


@dataclass(frozen=True)
class OutagePeriods:
    """The periods between the repairs of some events. Each array but `parts` has the shape (periods,).

    Attributes:
        parts: The failed parts of all events, event by event, the longest repair first.
        width: The length of an array that can be indexed by every part.
        events: The number of each period's event. In further trials, the numbers go on.
        start: The hour at which each period starts; `end` likewise.
        first: In a period, `parts[first:stop]` are out.
    """

    parts: Ints
    width: int
    events: Ints
    start: Floats
    end: Floats
    first: Ints
    stop: Ints

    @classmethod
    def of(cls, attack: Attack, plan: Plan, failing: Mask) -> "OutagePeriods":
        """Return the periods of an attack's events, if the rows in `failing`, shape (trials, rows), fail."""
        table, targets = attack.table, listed_parts(attack, plan)
        hours, width = np.array([row.hours for row in table.rows]), Parts(plan).width(int(targets.max()) + 1)
        order = np.lexsort((-hours, table.numbers))  # Event by event, the longest repair first.
        trials, places = np.nonzero(failing[:, order])
        events, rows = trials * len(table.weights) + table.numbers[order[places]], order[places]
        # A part that an event lists twice is out for the longer time.
        kept = np.sort(np.unique(events * (width + 1) + targets[rows], return_index=True)[1])
        events, rows = events[kept], rows[kept]
        # Each row ends one period, which starts with the next shorter repair of its event, or at hour 0.
        start = np.where(np.diff(events, append=-1), 0, np.roll(hours[rows], -1))
        first, stop = np.searchsorted(events, events), np.arange(len(rows)) + 1
        return cls(targets[rows], width, events, start, hours[rows], first, stop).at(start < hours[rows])

    def at(self, chosen: Ints | Mask) -> "OutagePeriods":
        """Return only the `chosen` periods."""
        fields = ("events", "start", "end", "first", "stop")
        return replace(self, **{name: getattr(self, name)[chosen] for name in fields})

    def listed(self, period: int) -> Ints:
        """Return the parts that are out in one period."""
        parts = self.parts[self.first[period] : self.stop[period]]
        return np.asarray(parts[parts != UNBUILT])

    def sums(self, values: Ints | Mask) -> Ints:
        """Return for each period the sum of `values`, shape (len(parts),), over the parts that are out."""
        totals = np.cumsum(np.concatenate([np.zeros(1, values.dtype), values]))
        return np.asarray(totals[self.stop] - totals[self.first])

    def distinct(self) -> tuple["OutagePeriods", Ints]:
        """Return one period for each distinct set of parts, and the place of each period among those.

        A set is known by the sum of a random 64-bit number for each part (Zobrist hashing).
        """
        codes = stream(0, "parts").integers(2**64, size=self.width + 1, dtype=np.uint64)
        _, first, places = np.unique(self.sums(codes[self.parts]), return_index=True, return_inverse=True)
        return self.at(first), places
