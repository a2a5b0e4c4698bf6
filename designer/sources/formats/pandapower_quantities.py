"""The loads, generators and branches of a pandapower network, as its own DC power flow takes them."""

import cmath
import math
from collections.abc import Iterator, Mapping

import numpy as np

from designer.sources.attributes import NO, YES
from designer.sources.case_builder import CaseBuilder, Cells, Winding
from designer.sources.formats.equipment import Equipment

_PHASES = ("p_a", "p_b", "p_c")
_LOADS = {"load": ("p",), "storage": ("p",), "ward": ("ps",), "xward": ("ps",), "asymmetric_load": _PHASES}
_SHUNTS = {"shunt": "p", "ward": "pz", "xward": "pz"}
_UNITS = ("ext_grid", "gen", "sgen", "asymmetric_sgen")
POWERS = (*_LOADS, "motor", *_SHUNTS, *_UNITS)
_SIDES = ("hv", "mv", "lv")


def enter_quantities(net: Equipment, joined: Mapping[str, list[list[str]]]) -> None:
    """Read the tables. `joined` has, for each row of those that make edges, the buses that it joins."""
    builder, buses = net.case.builder, {}
    with builder.reading("loads"):
        for table, parts in _LOADS.items():
            for _, row in net.cells(table):
                builder.draw("loads", row, _bus(row), _scaled(row, *parts), _is_on(row))
        for _, row in net.cells("motor"):
            share = row.number("loading_percent", 100) / row.number("efficiency_percent", 100)
            builder.draw("loads", row, _bus(row), _scaled(row, "pn_mech") * share, _is_on(row))
    with builder.reading("generators"):
        for table in _UNITS:
            for _, row in net.cells(table):
                builder.unit(row, _bus(row), *_powers(table, row), _is_on(row))
    with builder.reading("branches"):
        buses = dict(net.cells("bus"))
        for table, ends in joined.items():
            for (_, row), live in zip(net.cells(table) if ends else (), ends, strict=False):
                if len(live) > 1 and all(bus in buses for bus in live):  # The others are DC buses.
                    _branch(builder, table, row, live, buses)
    with builder.reading("shunts"):
        for table, part in _SHUNTS.items():
            for _, row in net.cells(table):
                if drawn := _megawatts(row, part, 0) * row.number("step", 1):
                    own = buses.get(_bus(row), row).number("vn_kv", 1)
                    drawn *= (own / row.number("vn_kv", own)) ** 2
                builder.draw("shunts", row, _bus(row), drawn, _is_on(row))


def _powers(table: str, row: Cells) -> tuple[float, float, float]:
    """Give output, least and most. With none given, a slack has no limit, and any other its output."""
    sign = -1 if any(name.endswith("_kw") for name in row.columns) else 1  # Version 1 counts as a load does.
    if table == "ext_grid":
        output = row.number("p_disp_mw", 0)
    else:
        output = sign * _scaled(row, *_PHASES if table == "asymmetric_sgen" else ("p",))
    is_slack = table == "ext_grid" or row.text("slack").lower() in YES
    usual = (-math.inf, math.inf) if is_slack else (min(output, 0), max(output, 0))
    names = ("min_p", "max_p")[::sign]
    least, most = (sign * _megawatts(row, name, sign * each) for name, each in zip(names, usual, strict=True))
    return output, least, most


def _branch(
    builder: CaseBuilder, table: str, row: Cells, ends: list[str], buses: Mapping[str, Cells]
) -> None:
    def voltage(side: str) -> float:
        return buses.get(_bus(row, f"{side}_bus"), row).number("vn_kv")

    parallel = row.number("parallel", 1)
    allowed = row.number("df", 1) * parallel * row.number("max_loading_percent", 100) / 100
    if table == "line":
        ohms = row.number("x_ohm_per_km") * row.number("length_km") / parallel
        rating = row.number("max_i_ka", 0) * voltage("from") * 3**0.5 * allowed
        builder.branch(row, ends, ohms / voltage("from") ** 2, rating)
    elif table == "trafo":
        (high, early), (low, late) = (_tapped(row, side, voltage(side)) for side in ("hv", "lv"))
        reactance = _reactance(row, "") / row.number("sn_mva") / parallel * high * low
        shift = row.number("shift_degree", 0) + early - late
        builder.branch(row, ends, reactance, row.number("sn_mva") * allowed, shift)
    elif table == "trafo3w":
        windings = _windings(row, list(map(voltage, _SIDES)), allowed)
        builder.star(row, [each for each in windings if each.bus in ends])
    elif table == "impedance":
        builder.branch(row, ends, row.number("xft_pu") / row.number("sn_mva"))
    elif table == "switch":  # pandapower takes its resistance to be twice its reactance.
        ohms = row.number("z_ohm", 0) / 5**0.5
        builder.branch(row, ends, ohms and ohms / buses[ends[0]].number("vn_kv") ** 2)
    elif table == "tcsc":
        raise row.error("a controller sets the reactance of a series capacitor.")


def _windings(row: Cells, voltages: list[float], allowed: float) -> Iterator[Winding]:
    """Turn the reactances from each side to the next into a star."""
    sizes = [row.number(f"sn_{side}_mva") for side in _SIDES]
    bases = [min(sizes[at], sizes[(at + 1) % 3]) for at in range(3)]
    pairs = [_reactance(row, f"_{side}") / base for side, base in zip(_SIDES, bases, strict=True)]
    is_at_star = row.text("tap_at_star_point").lower() in YES
    if is_at_star and row.number("tap_pos", 0) != row.number("tap_neutral", 0):
        raise row.error("a tap at the star point is not read.")
    for at, side in enumerate(_SIDES):
        ratio, shift = _tapped(row, side, voltages[at])
        reactance = (sum(pairs) / 2 - pairs[(at + 1) % 3]) * ratio * row.number("vn_hv_kv") / voltages[0]
        shift -= row.number(f"shift_{side}_degree", 0)
        yield Winding(_bus(row, f"{side}_bus"), reactance, sizes[at] * allowed, shift)


def _tapped(row: Cells, side: str, voltage: float) -> tuple[float, float]:
    """Give a winding's voltage as a share of its bus's, and the degrees by which its taps turn it."""
    if row.text("tap_dependency_table").lower() in YES:
        raise row.error("its taps follow a table of characteristics, which is not read.")
    ratio, shift = row.number(f"vn_{side}_kv") / voltage, 0.0
    for tap in ("tap", "tap2"):
        kind = row.text(f"{tap}_changer_type")
        if f"{tap}_changer_type" not in row.columns:  # Before version 3.
            kind = "Ideal" if row.text(f"{tap}_phase_shifter").lower() in YES else "Ratio"
        if row.text(f"{tap}_side") != side or kind not in ("Ideal", "Ratio", "Symmetrical"):
            continue
        neutral = row.number(f"{tap}_neutral", 0)
        steps = row.number(f"{tap}_pos", neutral) - neutral
        rise = steps * row.number(f"{tap}_step_percent", 0) / 100
        degrees = row.number(f"{tap}_step_degree", 0)
        if kind == "Ideal":
            shift += steps * degrees or 2 * np.degrees(np.arcsin(rise / 2))
        else:
            turned = 1 + rise * np.exp(1j * np.radians(degrees))
            ratio, shift = ratio * abs(turned), shift + math.degrees(cmath.phase(turned))
    return ratio, shift


def _reactance(row: Cells, side: str) -> float:
    whole, real = (row.number(f"{part}{side}_percent") / 100 for part in ("vk", "vkr"))
    return np.float64(np.copysign(np.sqrt(whole**2 - real**2), whole))


def _scaled(row: Cells, *parts: str) -> float:
    return sum(_megawatts(row, part) for part in parts) * row.number("scaling", 1)


def _megawatts(row: Cells, name: str, default: float | None = None) -> float:
    if f"{name}_kw" in row.columns:
        return row.number(f"{name}_kw", default and default * 1e3) / 1e3
    return row.number(f"{name}_mw", default)


def _bus(row: Cells, column: str = "bus") -> str:
    return row.text(column).removesuffix(".0")


def _is_on(row: Cells) -> bool:
    if (state := row.text("in_service").lower()) not in YES | NO:
        raise row.error("in_service is neither true nor false.")
    return state in YES
