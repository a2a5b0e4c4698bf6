"""What happens under a power flow, from one trip to the next."""

from dataclasses import dataclass
from typing import Annotated

from designer.results.codec import Key


@dataclass(frozen=True)
class Trip:
    """A branch that its relay opens. `branch` is its number among those in service, from 1."""

    from_bus: Annotated[str, Key("from")]
    to_bus: Annotated[str, Key("to")]
    seconds: float
    step: int
    branch: int


@dataclass(frozen=True)
class Step:
    """The state of the grid after the attack, which is step 1, or after a later trip.

    Attributes:
        step: The number of the step, from 1.
        seconds: The time since the attack.
        islands: The number of islands that have power.
        dark: The cyber nodes that lose their power in this step.
        blacked_out: The buses that lose their power in this step.
        controlled: The number of buses at which the operator can act.
        shed_mw: The load that the operator sheds in this step.
        lost_mw: The load that is lost otherwise: with failed buses, and in islands that are short of power.
        served_mw: The load that is left.
        overloaded: The number of branches above their ratings at the end of this step.
    """

    step: int
    seconds: float
    islands: int
    dark: tuple[str, ...]
    blacked_out: tuple[str, ...]
    controlled: int
    shed_mw: float
    lost_mw: float
    served_mw: float
    overloaded: int
