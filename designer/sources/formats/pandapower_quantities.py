"""The loads, generators and branches of a pandapower network, as its own DC power flow takes them."""

import math
from collections.abc import Iterator, Mapping

from designer.sources.attributes import NO, YES
from designer.sources.case_builder import CaseBuilder, Cells
from designer.sources.formats.equipment import Equipment
from designer.sources.formats.pandapower_transformers import allowed_share, bus_of, enter_transformer

_PHASES = ("p_a", "p_b", "p_c")
_LOADS = {"load": ("p",), "ward": ("ps",), "xward": ("ps",), "asymmetric_load": _PHASES}
_SHUNTS = {"shunt": "p", "ward": "pz", "xward": "pz"}
_UNITS = ("ext_grid", "gen", "sgen", "asymmetric_sgen")
POWERS = (*_LOADS, "motor", "storage", "load_dc", "source_dc", *_SHUNTS, *_UNITS)
# The tables whose power an optimal power flow sets, in all rows (True) or in the `controllable` ones.
OPTIMISED = {"ext_grid": True, "gen": True, "dcline": True, "sgen": False, "load": False, "storage": False}
_BRANCHES = ("switch", "line", "trafo", "trafo3w", "impedance", "tcsc", "line_dc", "vsc")
DC = "dc"  # Goes before the index of a DC bus, since AC buses have the same indices.


def enter_quantities(net: Equipment, joined: Mapping[str, list[list[str]]]) -> None:
    """Read the tables. `joined` has, for each row of those that make edges, the buses that it joins."""
    builder, buses = net.case.builder, {}

    def in_service(table: str) -> Iterator[tuple[Cells, list[str]]]:
        rows = zip(_rows(net, table) if joined[table] else (), joined[table], strict=False)
        return ((row, ends) for row, ends in rows if len(ends) > 1)

    with builder.reading("generators"):
        _enter_units(net)
    with builder.reading("loads"):
        _enter_loads(net)
    with builder.reading("branches"):
        buses = dict(net.cells("bus")) | {DC + key: row for key, row in net.cells("bus_dc")}
        for table in _BRANCHES:
            for row, ends in in_service(table):
                if table.startswith("trafo"):
                    enter_transformer(net, row, ends, buses)
                else:
                    _branch(builder, table, row, ends, buses[ends[0]].number("vn_kv"))
    with builder.reading("DC lines"):
        for row, ends in in_service("dcline"):
            sent = abs(set_point := _megawatts(row, "p"))
            received = sent * (1 - row.number("loss_percent", 0) / 100) - _megawatts(row, "loss", 0)
            if (set_point > 0) == _is_version_1(row):  # It flows from the second end to the first.
                sent, received = -received, -sent
            builder.dc_line(row, ends, sent, received)
        for row, ends in in_service("vsc"):
            if _has_set_point(row):
                power = row.number("control_value_dc")
                builder.dc_line(row, ends[::-1], power, power)
    with builder.reading("shunts"):
        for table, part in _SHUNTS.items():
            for _, row in net.cells(table):
                if drawn := _megawatts(row, part, 0) * row.number("step", 1):
                    own = buses.get(bus_of(row), row).number("vn_kv", 1)
                    drawn *= (own / row.number("vn_kv", own)) ** 2
                builder.draw("shunts", row, bus_of(row), drawn, _is_on(row))


def _enter_loads(net: Equipment) -> None:
    builder = net.case.builder
    for table, parts in _LOADS.items():
        for row in _rows(net, table):
            builder.draw("loads", row, bus_of(row), _scaled(row, *parts), _is_on(row))
    for _, row in net.cells("motor"):
        share = row.number("loading_percent", 100) / row.number("efficiency_percent", 100)
        builder.draw("loads", row, bus_of(row), _scaled(row, "pn_mech") * share, _is_on(row))
    for _, row in net.cells("load_dc"):
        builder.draw("loads", row, DC + bus_of(row, "bus_dc"), _scaled(row, "p_dc"), _is_on(row))
    for row in _rows(net, "storage"):
        builder.storage(row, bus_of(row), -_scaled(row, "p"), _is_on(row))


def _enter_units(net: Equipment) -> None:
    """Add the generators. With no limits given, a slack has none, and any other is held to its output."""
    for table in _UNITS:
        for row in _rows(net, table):
            sign, parts = -1 if _is_version_1(row) else 1, _PHASES if table == "asymmetric_sgen" else ("p",)
            is_solved = "is_solved" in row.columns
            output = sign * _scaled(row, *parts) if is_solved or table != "ext_grid" else 0
            is_slack = table == "ext_grid" or row.text("slack").lower() in YES
            usual = (-math.inf, math.inf) if is_slack else (min(output, 0), max(output, 0))
            limits = zip(("min_p", "max_p")[::sign], usual, strict=True)
            least, most = (sign * _megawatts(row, name, sign * default) for name, default in limits)
            slack_angle = row.number("va_degree", 0) if is_slack and not is_solved else None
            net.case.builder.unit(row, bus_of(row), output, least, most, _is_on(row), slack_angle)
    for _, row in net.cells("source_dc"):
        net.case.builder.unit(row, DC + bus_of(row, "bus_dc"), 0, -math.inf, math.inf, _is_on(row), 0)


def _rows(net: Equipment, table: str) -> Iterator[Cells]:
    """Yield a table's rows. Where an optimal power flow has set the power, that takes the place of `p_mw`."""
    results = dict(net.cells(f"res_{table}"))
    for key, row in net.cells(table):
        if key in results and (OPTIMISED[table] or row.text("controllable").lower() in YES):
            solved = results[key].number("p_from_mw" if table == "dcline" else "p_mw", 0)
            yield row.updated({"p_mw": solved, "scaling": 1, "is_solved": "true"})
        else:
            yield row


def _branch(builder: CaseBuilder, table: str, row: Cells, ends: list[str], voltage: float) -> None:
    """Add a branch that is no transformer. `voltage` is that of its first bus, in kV."""
    parallel, allowed = row.number("parallel", 1), allowed_share(row)
    if table == "line":
        ohms = row.number("x_ohm_per_km") * row.number("length_km") / parallel
        rating = row.number("max_i_ka", 0) * voltage * 3**0.5 * allowed
        builder.branch(row, ends, ohms / voltage**2, rating)
    elif table == "impedance":
        builder.branch(row, ends, row.number("xft_pu") / row.number("sn_mva"))
    elif table == "switch":  # pandapower takes its resistance to be twice its reactance.
        ohms = row.number("z_ohm", 0) / 5**0.5
        rating = row.number("in_ka", 0) * voltage * 3**0.5
        builder.branch(row, ends, ohms / voltage**2, rating)
    elif table == "line_dc":  # In a DC grid, resistance and voltage do what reactance and angle do in AC.
        ohms = row.number("r_ohm_per_km") * row.number("length_km") / parallel
        builder.branch(row, ends, ohms / voltage**2, row.number("max_i_ka", 0) * voltage * allowed)
    elif table == "vsc" and not _has_set_point(row):  # It holds the DC voltage, so it passes on what is left.
        builder.branch(row, ends, row.number("x_ohm") / voltage**2)
    elif table == "tcsc":
        raise row.error("a controller sets the reactance of a series capacitor.")


def _has_set_point(converter: Cells) -> bool:
    return converter.text("control_mode_dc") == "p_mw" and converter.text("control_mode_ac") != "slack"


def _is_version_1(row: Cells) -> bool:
    """Tell a table of pandapower 1, which is in kW, and counts generation as a negative load."""
    return "p_kw" in row.columns or "min_p_kw" in row.columns or "max_p_kw" in row.columns


def _scaled(row: Cells, *parts: str) -> float:
    return sum(_megawatts(row, part) for part in parts) * row.number("scaling", 1)


def _megawatts(row: Cells, name: str, default: float | None = None) -> float:
    if f"{name}_kw" in row.columns:
        return row.number(f"{name}_kw", default and default * 1e3) / 1e3
    return row.number(f"{name}_mw", default)


def _is_on(row: Cells) -> bool:
    if (state := row.text("in_service").lower()) not in YES | NO:
        raise row.error("in_service is neither true nor false.")
    return state in YES
