"""The transformers of a pandapower network, as its own DC power flow takes them."""

import cmath
import math
from collections.abc import Iterator, Mapping

import numpy as np

from designer.sources.attributes import YES
from designer.sources.case_builder import Cells, Winding
from designer.sources.formats.equipment import Equipment

_SIDES = ("hv", "mv", "lv")
_LEAKAGES = ("resistance", "reactance")


def enter_transformer(net: Equipment, row: Cells, ends: list[str], buses: Mapping[str, Cells]) -> None:
    """Add a transformer of two or three windings, of which those at the buses `ends` are in service."""

    def voltage(side: str) -> float:
        return buses.get(bus_of(row, f"{side}_bus"), row).number("vn_kv")

    row, builder = _at_tap_position(row, net), net.case.builder
    if "mv_bus" in row.columns:
        builder.star(row, [each for each in _windings(row, list(map(voltage, _SIDES))) if each.bus in ends])
        return
    (high, early), (low, late) = (_tapped(row, side, voltage(side)) for side in ("hv", "lv"))
    size, shift = row.number("sn_mva"), row.number("shift_degree", 0) + early - late
    reactance = _magnetised(row, _impedance(row, ""), size) / size / row.number("parallel", 1) * high * low
    builder.branch(row, ends, reactance, size * allowed_share(row), shift)


def allowed_share(row: Cells) -> float:
    """Return the rating of a line or a transformer, as a multiple of the nominal rating of one circuit."""
    return row.number("df", 1) * row.number("parallel", 1) * row.number("max_loading_percent", 100) / 100


def bus_of(row: Cells, column: str = "bus") -> str:
    """Return the id of the bus that a row names."""
    return row.text(column).removesuffix(".0")


def _windings(row: Cells, voltages: list[float]) -> Iterator[Winding]:
    """Turn the impedances from each side to the next into a star."""
    sizes = [row.number(f"sn_{side}_mva") for side in _SIDES]
    bases = [min(sizes[at], sizes[(at + 1) % 3]) for at in range(3)]
    pairs = [_impedance(row, f"_{side}") / base for side, base in zip(_SIDES, bases, strict=True)]
    for at, side in enumerate(_SIDES):
        ratio, shift = _tapped(row, side, voltages[at])
        impedance = (sum(pairs) / 2 - pairs[(at + 1) % 3]) * sizes[at]
        has_core = side == (row.text("loss_side") or "hv")
        reactance = (_magnetised(row, impedance, sizes[at]) if has_core else impedance.imag) / sizes[at]
        if row.text("tap_at_star_point").lower() in YES:  # The tap then divides the voltage at the other end.
            reactance *= (row.number(f"vn_{side}_kv") / voltages[at] / ratio) ** 2
        shift -= row.number(f"shift_{side}_degree", 0)
        reactance *= ratio * row.number("vn_hv_kv") / voltages[0]
        yield Winding(bus_of(row, f"{side}_bus"), reactance, sizes[at] * allowed_share(row), shift)


def _at_tap_position(row: Cells, net: Equipment) -> Cells:
    """Return a row. That of a transformer with a table of characteristics gets the values for its tap."""
    if row.text("tap_dependency_table").lower() not in YES:
        return row
    wanted = row.number("id_characteristic_table"), row.number("tap_pos")
    for _, step in net.cells("trafo_characteristic_table"):
        if (step.number("id_characteristic"), step.number("step")) == wanted:
            return row.updated({name: step.text(name) for name in step.columns if step.text(name)})
    raise row.error("trafo_characteristic_table has no row for its tap position.")


def _tapped(row: Cells, side: str, voltage: float) -> tuple[float, float]:
    """Return a winding's voltage as a share of its bus's, and the degrees by which its taps turn it."""
    ratio, shift = row.number(f"vn_{side}_kv") / voltage, 0.0
    for tap in ("tap", "tap2"):
        if row.text(f"{tap}_side") != side:
            continue
        kind = row.text(f"{tap}_changer_type")
        if f"{tap}_changer_type" not in row.columns:  # Before version 3.
            kind = "Ideal" if row.text(f"{tap}_phase_shifter").lower() in YES else "Ratio"
        neutral = row.number(f"{tap}_neutral", 0)
        steps = row.number(f"{tap}_pos", neutral) - neutral
        rise = steps * row.number(f"{tap}_step_percent", 0) / 100
        degrees = row.number(f"{tap}_step_degree", 0)
        if tap == "tap" and row.text("voltage_ratio"):
            ratio, shift = ratio * row.number("voltage_ratio"), shift + row.number("angle_deg", 0)
        elif kind == "Ideal":
            shift += steps * degrees or 2 * np.degrees(np.arcsin(rise / 2))
        elif kind in ("Ratio", "Symmetrical"):
            turned = 1 + rise * np.exp(1j * np.radians(degrees))
            ratio, shift = ratio * abs(turned), shift + math.degrees(cmath.phase(turned))
    return ratio, shift


def _impedance(row: Cells, side: str) -> complex:
    """Return a transformer's short-circuit impedance, per unit of its own rating."""
    whole, real = (row.number(f"{part}{side}_percent") / 100 for part in ("vk", "vkr"))
    return np.complex128(real, np.copysign(np.sqrt(whole**2 - real**2), whole))


def _magnetised(row: Cells, impedance: complex, mva: float) -> float:
    """Return the series reactance of a transformer's T model, in whose middle the core is magnetised."""
    conductance = row.number("pfe_kw", 0) / 1e3 / mva
    susceptance = np.sqrt(max((row.number("i0_percent", 0) / 100) ** 2 - conductance**2, 0))
    resistance_share, reactance_share = (row.number(f"leakage_{part}_ratio_hv", 0.5) for part in _LEAKAGES)
    high = complex(impedance.real * resistance_share, impedance.imag * reactance_share)
    return np.float64((impedance + high * (impedance - high) * complex(conductance, -susceptance)).imag)
