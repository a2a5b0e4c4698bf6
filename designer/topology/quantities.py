"""What a network has besides its wiring: megawatts, control centres, batteries and power flow data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from designer.errors import InputError
from designer.topology.arrays import Floats, Ints, changed, digest, distinct, frozen, positions, summed

Records = NDArray[np.void]

UNIT = np.dtype([("node", "<i4"), ("output", "<f8"), ("least", "<f8"), ("most", "<f8")])
BRANCH = np.dtype(
    [("from", "<i4"), ("to", "<i4"), ("susceptance", "<f8"), ("rating", "<f8"), ("shift", "<f8")]
)
SLACK = np.dtype([("node", "<i4"), ("angle", "<f8")])
DC_LINE = np.dtype([("from", "<i4"), ("to", "<i4"), ("sent", "<f8"), ("received", "<f8")])
AMOUNTS = ("load", "generation", "shunt", "battery_hours")
RECORDS = {"units": UNIT, "branches": BRANCH, "slacks": SLACK, "dc_lines": DC_LINE}

_FINITE = ("output", "shift", "angle", "sent", "received")


@dataclass(frozen=True, init=False, eq=False)
class Quantities:
    """Powers are in MW, and infinity is no limit. What is not given is zero, or empty.

    Attributes:
        load: That of each node. A negative load is generation.
        generation: Each node's capacity; with units, the sum of their `most`.
        centres: The positions of the control centres.
        shunt: What each node's shunts draw at nominal voltage.
        battery_hours: How long each node's battery lasts, in hours; 0 if it has none.
        units: A record each: `node` (a position), `output`, `least`, `most`.
        branches: A record for each circuit: `from`, `to`, `susceptance` in MW a radian, `rating`, and the
            `shift` in degrees. A closed switch has an infinite susceptance.
        slacks: A record for each bus whose first unit gives what its island is missing: `node`, and the
            voltage `angle` in degrees, which divides the work among several slacks of one island.
        dc_lines: A record each: `from`, `to`, and the set point as the MW `sent` and `received`.

    >>> from designer import Network
    >>> pair = Network("ab", [(0, 1)], quantities=Quantities(load=[0, 40], units=[(0, 40, 10, 55)]))
    >>> pair.quantities.summary()
    {'load_mw': 40.0, 'generation_mw': 55.0, 'units': 1}
    """

    load: Floats
    generation: Floats
    centres: Ints
    shunt: Floats
    battery_hours: Floats
    units: Records
    branches: Records
    slacks: Records
    dc_lines: Records

    def __init__(
        self,
        *,
        load: ArrayLike = (),
        generation: ArrayLike = (),
        centres: ArrayLike = (),
        shunt: ArrayLike = (),
        battery_hours: ArrayLike = (),
        units: ArrayLike = (),
        branches: ArrayLike = (),
        slacks: ArrayLike = (),
        dc_lines: ArrayLike = (),
    ) -> None:
        try:
            vars(self)["centres"] = np.asarray(centres)
            for name, amounts in zip(AMOUNTS, (load, generation, shunt, battery_hours), strict=True):
                vars(self)[name] = np.asarray(amounts, dtype=np.float64) + 0.0
            for (name, kind), rows in zip(RECORDS.items(), (units, branches, slacks, dc_lines), strict=True):
                vars(self)[name] = _records(rows, kind)
        except (TypeError, ValueError) as error:
            rule = "quantities must be numbers, a row for each unit and branch"
            raise InputError(f"{rule}: {error}.") from error

    def on(self, size: int, edges: Ints) -> "Quantities":
        """Check them against a network, and give every node an amount of each kind."""
        units, given = self.units, {name: vars(self)[name] for name in AMOUNTS}
        if not len(self.generation):
            given["generation"] = capacities(units, size)
        for name, amounts in given.items():
            if amounts.shape not in ((0,), (size,)):
                raise InputError(f"{size:,} nodes need as many amounts of {name}, not {amounts.size:,}.")
            if name == "battery_hours" and not (np.isfinite(amounts) & (amounts >= 0)).all():
                raise InputError("each node's battery_hours must be a finite number, 0 or more.")
            if not (amounts >= 0 if name == "generation" else np.isfinite(amounts)).all():
                raise InputError(f"each node's {name} must be a number of MW, and generation not negative.")
        if len(units) and not np.allclose(given["generation"], capacities(units, size), rtol=1e-9):
            raise InputError("each node's generation must be what its units add up to.")
        for what, lines in (("branch", self.branches), ("DC line", self.dc_lines)):
            ends = np.sort(positions([lines["from"], lines["to"]], size, f"the ends of a {what}"), axis=0)
            if len(lines) and not np.isin(ends[0] * size + ends[1], edges @ np.array([size, 1])).all():
                raise InputError(f"each {what} must lie along an edge.")
        if len(np.intersect1d(self.slacks["node"], units["node"])) < len(self.slacks):
            raise InputError("each slack needs a node of its own, with a unit.")
        filled = {name: frozen(each if len(each) else np.zeros(size)) for name, each in given.items()}
        centres = frozen(distinct(positions(self.centres, size, "control centres").ravel()))
        records = {name: vars(self)[name] for name in RECORDS} | {"slacks": frozen(np.sort(self.slacks))}
        return changed(object.__new__(Quantities), **filled, centres=centres, **records)

    def given(self) -> dict[str, NDArray[Any]]:
        """Pick the kinds of which there are any, under the names that the constructor takes."""
        kinds = {name: vars(self)[name] for name in self.__dataclass_fields__}
        return {name: each for name, each in kinds.items() if (each.any() if name in AMOUNTS else len(each))}

    @cached_property
    def fingerprint(self) -> str | None:
        """A hash of them all; None if there are none."""
        arrays = {name: each.astype(each.dtype.newbyteorder("<")) for name, each in self.given().items()}
        return digest(*(name.encode() + each.tobytes() for name, each in arrays.items())) if arrays else None

    def demand_and_supply(self) -> tuple[Floats, Floats]:
        """Return each node's load and generation, with a negative load counted as generation."""
        return np.maximum(self.load, 0), self.generation + np.maximum(-self.load, 0)

    def summary(self) -> dict[str, float]:
        """Return the total or the count of each kind that is there. Unlimited sources are counted apart."""
        given, is_unlimited = self.given(), np.isinf(self.generation)
        totals: dict[str, float] = {}
        if "load" in given:
            totals["load_mw"] = tidy(self.load.sum())
        if "generation" in given:
            totals["generation_mw"] = tidy(self.generation[~is_unlimited].sum())
        counts = {"unlimited_sources": is_unlimited.sum(), "batteries": np.count_nonzero(self.battery_hours)}
        counts |= {name: len(vars(self)[name]) for name in ("centres", "units", "branches")}
        return totals | {name: int(count) for name, count in counts.items() if count}


def capacities(units: Records, size: int) -> Floats:
    """Add up the most that the units at each node can give."""
    at = positions(units["node"], size, "the nodes of units")
    return summed(at, np.maximum(units["most"], 0), size)


def tidy(megawatts: float) -> float:
    """Drop the digits of a sum that are only rounding.

    >>> tidy(0.1 + 0.2)
    0.3
    """
    return float(f"{megawatts:.12g}")


def _records(rows: ArrayLike, kind: np.dtype[np.void]) -> Records:
    given, names = np.asarray(rows), kind.names or ()
    columns = [given[name] for name in names] if given.dtype.names else given.reshape(-1, len(names)).T
    records = np.empty(len(given), kind)
    for name, column in zip(names, columns, strict=True):
        numbers = np.asarray(column, dtype=np.float64) + 0.0  # In which -0.0 has become 0.0.
        with np.errstate(invalid="ignore"):
            records[name] = numbers
        if (records[name] != numbers).any() or (name in _FINITE and np.isinf(numbers).any()):
            raise ValueError(f"one has no sound {name}")
    return frozen(records)
