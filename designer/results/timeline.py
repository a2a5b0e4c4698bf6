"""What happens under a power flow, from one trip to the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from designer.results.codec import Key
from designer.topology.parts import JOINT

if TYPE_CHECKING:
    import pandas as pd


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
        step: Its number.
        seconds: The time since the attack.
        islands: The number of islands that have power.
        dark: The cyber nodes that lose their power in this step.
        blacked_out: The buses that lose their power in this step.
        controlled: At how many buses the operator can act.
        shed_mw: The load that the operator sheds in this step.
        lost_mw: The load that is lost otherwise: with failed buses, and in islands that are short of power.
        served_mw: The load that is left.
        overloaded: How many branches are above their ratings then.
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


def tripped_by_step(steps: Sequence[Step], trips: Sequence[Trip]) -> list[list[str]]:
    """Name the branches whose trip begins each step, as `A--B`."""
    names: list[list[str]] = [[] for _ in steps]
    for trip in trips:
        names[trip.step - 1].append(f"{trip.from_bus}{JOINT}{trip.to_bus}")
    return names


def timeline_table(steps: Sequence[Step], trips: Sequence[Trip], with_ids: bool) -> pd.DataFrame:
    """Return a row for each step. `tripped`, `dark` and `blacked_out` are counts; their ids may follow."""
    import pandas as pd

    table = pd.DataFrame(map(vars, steps))
    table.insert(2, "tripped", pd.Series(tripped_by_step(steps, trips)))
    lists = table[["tripped", "dark", "blacked_out"]]
    table[lists.columns] = lists.map(len)
    return table.join(lists.map("; ".join).add_suffix("_ids")) if with_ids else table
