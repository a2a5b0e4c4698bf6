"""Loads, generation, control centres and batteries, from a table's columns or a graph's node attributes.

A column with one bad cell is left out whole, with a warning, as its total would be wrong.
"""

import json
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from designer.errors import InputError, counted, listed, quoted
from designer.errors.limits import MAX_MW
from designer.sources.attributes import NO, UNKNOWN, YES, NumberReader, plain
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.sanity_checks import is_total
from designer.topology import Floats, Network
from designer.topology.arrays import changed
from designer.topology.node_columns import BATTERY, CENTRE, LINES, LISTS, MEGAWATTS
from designer.topology.quantities import AMOUNTS, Quantities, capacities, tidy

UNITS = {"": 1.0, "mw": 1.0, "kw": 1e3, "gw": 1e-3}  # How many make a MW.
_TIMES = {"hours": 1, "hour": 1, "hrs": 1, "hr": 1, "h": 1, "minutes": 60, "min": 60, "days": 1 / 24}
_SYMBOLS = {"mw": "MW", "kw": "kW", "gw": "GW", "min": "minutes"}
_BATTERY_WORDS = (("battery", "backup", "batterybackup"), ("", "hours", "time", "runtime", "autonomy"))
_WORDS = {
    "load": ("load", "demand", "peakload", "peakdemand", "pd", "pload"),
    "generation": ("generation", "generationcapacity", "gen", "gencapacity", "installedcapacity", "pmax"),
}
_UNIT_FIRST = {unit + word: unit for words in _WORDS.values() for word in words for unit in UNITS if unit}
_CENTRES = (CENTRE, "center", "controlcentre", "controlcenter")
SPELLINGS = {  # For each kind, the likeliest first.
    **{
        kind: (*map("".join, product(words, UNITS)), *map("".join, product(UNITS, words)))
        for kind, words in _WORDS.items()
    },
    "centres": tuple(start + word for start in ("", "is") for word in _CENTRES),
    BATTERY: (*map("".join, product(*_BATTERY_WORDS, _TIMES)), "batteryho"),  # As a shapefile shortens it.
    **{kind: (plain(name),) for kind, name in (("shunt", MEGAWATTS["shunt"]), *LISTS.items())},
}
_KINDS = {spelling: kind for kind, spellings in SPELLINGS.items() for spelling in spellings}
_TOLD = {"load": "Loads come", "generation": "Generation comes", "centres": "Control centres come"}
_TOLD[BATTERY] = "Battery times come"
_NEAR_ZERO = 0.1  # As a share of the negative loads. It leaves room for losses.
_GAPS = UNKNOWN - {"", "-", "none"}
_TICKS = YES | {"x", "y", "ja", "wahr", *_CENTRES}
_NOES = NO | {"n", "nein", "falsch"}
_BY_NODE = (*AMOUNTS, "centres")

Found = dict[str, Any]
"""Quantities by kind. Amounts (MW or hours) and centres (1 or 0) have a number a node: NaN if not stated."""


@lru_cache(maxsize=1024)
def is_quantity(name: str) -> bool:
    """Tell whether a node's datum of this name is one of ours."""
    return plain(name) in _KINDS


def unit_of(heading: str, kind: str = "load") -> str:
    """Return the unit with which a heading ends, if any. A battery time in hours needs none.

    >>> unit_of("Last [kW]"), unit_of("load"), unit_of("Akku (min)", "battery_hours")
    ('kw', '', 'min')
    """
    if kind == BATTERY:
        return next(filter(plain(heading).endswith, ("minutes", "min", "days")), "")
    return plain(heading)[-2:] if plain(heading)[-2:] in UNITS else _UNIT_FIRST.get(plain(heading), "")


def read_quantities(
    columns: Sequence[tuple[str, Sequence[str]]],
    ids: Sequence[str],
    lines: Sequence[int],
    origin: Origin,
    diagnostics: Diagnostics,
) -> Found:
    """Read those of some columns, each a heading and its cells, that hold quantities."""
    found = {}
    for kind, spellings in SPELLINGS.items():
        rivals = [each for each in columns if plain(each[0]) in spellings and any(each[1])]
        if not rivals or len(ids) != len(lines):  # Then the ids are at fault.
            continue
        name, cells = min(rivals, key=lambda each: spellings.index(plain(each[0])))
        column = _Column(name, cells, ids, lines, origin)
        try:
            if sum(plain(other) == plain(name) for other, _ in rivals) > 1:
                raise origin.error("two columns have that heading.")
            found[kind] = column.read(kind)
        except InputError as error:
            diagnostics.warn(f"Left out {quoted(name)}: {error}")
            continue
        column.account(kind, diagnostics)
    return found


def overlaid(own: Found, table: Found, at: Sequence[int], size: int) -> Found:
    """Return a graph's `own` quantities, with each value that a `table` states in place of the graph's.

    Row i is the node at position `at[i]`, or none if that is -1. The megawatts of one node's rows add up.
    """
    merged, places = dict(own), np.array(at)
    if "generation" in table and "generation" not in own and "units" in own:
        merged["generation"] = capacities(settled(own).units, size)
    for kind in filter(table.__contains__, _BY_NODE):
        rows = np.flatnonzero((places >= 0) & ~np.isnan(table[kind]))
        merged[kind] = np.array(merged[kind]) if kind in merged else np.full(size, np.nan)
        merged[kind][places[rows]] = 0
        combine = np.add if kind in MEGAWATTS else np.maximum
        combine.at(merged[kind], places[rows], table[kind][rows])
    return merged


def repaired(found: Found, network: Network, diagnostics: Diagnostics) -> Network:
    """Return the network with its quantities, less units or branches that a table has come to contradict."""
    sound = {kind: each for kind, each in found.items() if kind not in LISTS}
    quantities = settled(sound).on(len(network), network.edges)
    for kind in filter(found.__contains__, LISTS):
        try:
            quantities = settled(sound | {kind: found[kind]}).on(len(network), network.edges)
            sound[kind] = found[kind]
        except InputError as error:
            diagnostics.warn(f"Left out the {kind.replace('dc_', 'DC ')}: {error}")
    if len(negative := quantities.load[quantities.load < 0]):
        where = f"at {counted(len(negative), 'node')}, by {-tidy(negative.sum()):,} MW in all"
        diagnostics.note(f"The load is negative {where}. The model supply counts that as generation.")
        if not quantities.generation.any() and abs(quantities.load.sum()) < -_NEAR_ZERO * negative.sum():
            doubt = "The loads add up to about 0 MW, and there is no generation. Check their sign"
            diagnostics.warn(f"{doubt}: a positive load draws power. If yours supply it, reverse the signs.")
    return changed(network, quantities=quantities)


def settled(found: Found) -> Quantities:
    """Return the quantities with 0 MW, no battery and no control centre wherever nothing is stated."""
    known = {kind: np.where(np.isnan(each), 0, each) for kind, each in found.items() if kind in _BY_NODE}
    return Quantities(**found | known | {"centres": np.flatnonzero(known.get("centres", ()))})


class _Column(NamedTuple):
    """A heading and its cells, with the id and the line of each."""

    name: str
    cells: Sequence[str]
    ids: Sequence[str]
    lines: Sequence[int]
    origin: Origin

    def account(self, kind: str, diagnostics: Diagnostics) -> None:
        """Say how it was taken, and which amounts it says are unknown."""
        name, unit = quoted(self.name), unit_of(self.name, kind) or ("hours" if kind == BATTERY else "mw")
        if kind in _TOLD:
            taken = f", taken as {_SYMBOLS.get(unit, unit)}" if kind in AMOUNTS else ""
            diagnostics.note(f"{_TOLD[kind]} from {name}{taken}.")
        gaps = [node for node, cell in zip(self.ids, self.cells, strict=True) if cell.lower() in _GAPS]
        if gaps and kind in MEGAWATTS:
            diagnostics.warn(f"The {kind} of {listed(gaps, 3)} is unknown in {name}, so the total is short.")
        elif gaps and kind == BATTERY:
            diagnostics.warn(f"Took no battery for {listed(gaps, 3)}, whose time in {name} is unknown.")

    def read(self, kind: str) -> object:
        """Return the column's values as `Found` holds them."""
        if kind in AMOUNTS:
            return self._amounts(kind)
        if kind == "centres":
            return np.array([self._is_centre(row) for row in range(len(self.cells))])
        positions = {node: at for at, node in enumerate(self.ids)}
        filled = (row for row, cell in enumerate(self.cells) if cell)
        numbered = sorted(each for row in filled for each in self._records(row, kind, positions))
        return [record for _, record in numbered]

    def _amounts(self, kind: str) -> Floats:
        """Read numbers, each with the unit that follows it or else with the heading's."""
        if "%" in self.name:
            raise self.origin.error(f"a percentage is no {kind}. Give it in MW.")
        amounts = np.empty(len(self.cells))
        what, units = ("battery time", _TIMES) if kind == BATTERY else (kind, UNITS)
        reader = NumberReader(lambda: self.cells, units, unit_of(self.name, kind))
        for row, cell in enumerate(self.cells):
            try:
                amounts[row] = amount = reader.read(cell)
            except InputError as error:
                raise self._error(row, str(error)) from None
            number = cell.strip().lower().rstrip(" kmgw")
            is_unlimited = kind == "generation" and number in ("inf", "infinity")
            is_wrong_sign = amount < 0 and kind in ("generation", BATTERY)
            if is_wrong_sign or (abs(amount) > MAX_MW and not is_unlimited):
                wanted = "0 or more" if amount < 0 else "a plain number, as 1200.5"
                raise self._error(row, f"is no {what}. Write {wanted}.")
        for row in (row for row, node in enumerate(self.ids) if is_total(node)):
            if math.isclose(2 * amounts[row], np.nansum(amounts), rel_tol=0.01) and amounts[row]:
                raise self._error(row, "is the total of the others. Delete its row.")
        return amounts

    def _is_centre(self, row: int) -> float:
        """Return 1 for yes, 0 for no, and NaN for a cell that says neither, such as an empty one."""
        if (text := self.cells[row].strip().lower()) in UNKNOWN:
            return math.nan
        if text not in _TICKS and text not in _NOES:
            raise self._error(row, "is neither true nor false.")
        return float(text in _TICKS)

    def _records(self, row: int, kind: str, positions: Mapping[str, int]) -> list[Any]:
        records = []
        try:
            for number, first, *rest in json.loads(self.cells[row]):
                second = positions[first] if kind in LINES else first
                records.append((int(number), (row, float(second), *map(float, rest))))
            Quantities(**{kind: [record for _, record in records]})
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            raise self._error(row, "is not as an export of these nodes has it.") from None
        return records

    def _error(self, row: int, cause: str) -> InputError:
        return self.origin.error(f"{quoted(self.cells[row][:40])} {cause}", self.lines[row])
