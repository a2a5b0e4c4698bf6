"""The risk from events: the energy that a plan leaves unserved, in a year and in one event."""

from dataclasses import dataclass

from designer.results.values import Estimate


@dataclass(frozen=True)
class Risk:
    """A plan's expected unserved energy under one model, in MWh a year.

    Attributes:
        model: The name of the model.
        unserved_mwh: The energy that the plan leaves unserved.
        ideal_mwh: The same with perfect communication.
        communication_mwh: The difference, which is due to communication.
        unserved_cost: The cost of `unserved_mwh` in a year, if a value of load was given.
        communication_cost: The same for `communication_mwh`.
    """

    model: str
    unserved_mwh: Estimate
    ideal_mwh: Estimate
    communication_mwh: Estimate
    unserved_cost: Estimate | None = None
    communication_cost: Estimate | None = None


@dataclass(frozen=True)
class EventRisk:
    """One event's part of a plan's risk. If its rows have probabilities, the energies are means."""

    event: str
    frequency: float  # Times a year.
    hours: float  # Its longest repair time.
    event_mwh: float  # The energy that is unserved each time.
    unserved_mwh: float  # In a year.
    ideal_mwh: float  # In a year, with perfect communication.


@dataclass(frozen=True)
class Exceedance:
    """How many times a year an event leaves more than `event_mwh` unserved."""

    event_mwh: float
    frequency: float


@dataclass(frozen=True)
class Period:
    """The hours of one event between two changes. What changes at its start is `repaired` or `drained`."""

    from_hour: float
    to_hour: float
    served_mw: float
    lost_mw: float
    unserved_mwh: float
    repaired: tuple[str, ...]  # The parts that come back.
    drained: tuple[str, ...]  # The routers that fail because their batteries run out.
