"""Base flows against pandapower's DC power flow, on its own networks and on all kinds of equipment."""

from collections import Counter

import numpy as np
import pandapower as pp
import pandapower.networks as pn
import pandas as pd
import pytest

from designer import Network, Plan, read_network, run_cascade
from designer.results.base_flows import BaseFlows

ENDS = {"line": "from to", "impedance": "from to", "dcline": "from to", "trafo": "hv lv"}


def gap(net, network):
    """The largest difference from pandapower's flows, as a share of its largest flow."""
    differences, largest = Counter(), 0

    def add(one, other, mw):
        differences[str(one), str(other)] += mw
        differences[str(other), str(one)] -= mw

    for one, other, kind, mw, *_ in BaseFlows.of(network).flows.itertuples(index=False):
        if kind != "switch" and not other.startswith("dc") and not one.startswith("dc"):
            add(one, other, mw)
    for table, sides in ENDS.items():
        one, other = sides.split()
        flows = net[f"res_{table}"][f"p_{one}_mw"].reindex(net[table].index).fillna(0)
        largest = max(largest, np.abs(flows.to_numpy()).max(initial=0))
        for row in zip(net[table][f"{one}_bus"], net[table][f"{other}_bus"], -flows, strict=True):
            add(*row)
    for index, row in net.trafo3w.iterrows():  # Ours are three circuits between the buses.
        flows = net.res_trafo3w.loc[index].fillna(0)
        around = differences[str(row.mv_bus), str(row.lv_bus)]
        add(row.mv_bus, row.lv_bus, -around)
        add(row.mv_bus, row.hv_bus, around - flows.p_mv_mw)
        add(row.lv_bus, row.hv_bus, -around - flows.p_lv_mw)
    for row in net.switch[(net.switch.et == "b") & (net.switch.z_ohm > 0)].itertuples():
        add(row.bus, row.element, -differences[str(row.bus), str(row.element)])
    return max(map(abs, differences.values())) / largest


def with_everything(seed):
    """Two meshed grids with three slacks, joined by a DC line and a DC grid, with each kind of tap."""
    net, random = pp.create_empty_network(), np.random.default_rng(seed)
    high, middle, low = (pp.create_buses(net, 6, kv) for kv in (110, 20, 10))
    far = pp.create_buses(net, 3, 110)
    for buses in (high, middle, low, far):
        for one, other in zip(buses, np.roll(buses, 1), strict=True):
            pp.create_line_from_parameters(net, one, other, random.uniform(1, 3), 0.1, 0.3, 10, 0.6)
        pp.create_loads(net, buses, random.uniform(0, 3, len(buses)), scaling=0.9)
    pp.create_ext_grid(net, high[0], min_p_mw=0, max_p_mw=1)
    pp.create_ext_grid(net, high[3], va_degree=0.05)
    pp.create_gen(net, far[0], 500, slack=True)
    pp.create_gen(net, middle[2], 9, max_p_mw=4)
    pp.create_storage(net, low[1], -2, 10)
    pp.create_storage(net, low[2], 1, 10)
    pp.create_switch(net, middle[1], middle[4], "b")
    pp.create_switch(net, low[0], low[3], "b", z_ohm=0.2)
    pp.create_switch(net, high[1], 1, "l", closed=False)
    pp.create_dcline(net, high[2], far[1], random.choice([-7, 7]), 2, 0.1, 1, 1)
    if has_dc_grid := seed == 0:  # pandapower cannot solve one beside three-winding transformers.
        ends = pp.create_buses_dc(net, 2, 150)
        pp.create_line_dc_from_parameters(net, *ends, 50, 0.02, 1)
        pp.create_load_dc(net, ends[0], 1.5)
        pp.create_vsc(net, high[4], ends[0], 0.1, 5, 0.1, control_mode_dc="p_mw", control_value_dc=4)
        pp.create_vsc(net, far[2], ends[1], 0.1, 5, 0.1, control_mode_dc="vm_pu", control_value_dc=1)
        pp.create_ext_grid(net, low[0])
    taps = {
        "tap_neutral": 0,
        "tap_min": -9,
        "tap_max": 9,
        "tap_step_percent": 1.5,
        "tap_changer_type": "Ratio",
    }
    core = {"pfe_kw": 30, "i0_percent": 4}
    for at, side in enumerate(("hv", "lv", "hv")):
        tap = {"tap_side": side, "tap_pos": random.integers(-9, 9), "tap_step_degree": 20 * at}
        pp.create_transformer_from_parameters(
            net, high[at], middle[at], 40, 115, 21, 0.4, 14, shift_degree=150, **core, **taps, **tap
        )
    for at, side in enumerate(() if has_dc_grid else ("hv", "mv", "lv") * 2):
        tap = {"tap_side": side, "tap_pos": random.integers(-9, 9), "tap_at_star_point": at > 2}
        sizes = (110, 20.5, 10, 60, 40, 25, 10.4, 11, 12, 0.3, 0.31, 0.32)
        shifts = {"shift_mv_degree": 150, "shift_lv_degree": 150, "tap_step_degree": 5 * (at % 2)}
        pp.create_transformer3w_from_parameters(
            net, high[at], middle[5 - at], low[at], *sizes, **shifts, **core, **taps, **tap
        )
    columns = ["id_characteristic", "step", "voltage_ratio", "angle_deg", "vk_percent", "vkr_percent"]
    net["trafo_characteristic_table"] = pd.DataFrame(
        [(0, step, 1 + step / 50, step / 10, 13 + step / 9, 0.5) for step in range(-9, 10)], columns=columns
    )
    net.trafo.loc[1, ["tap_dependency_table", "id_characteristic_table"]] = True, 0
    return net


@pytest.mark.parametrize(
    "make",
    [pn.case57, pn.case300, pn.example_simple, pn.create_cigre_network_lv],
    ids=lambda make: make.__name__,
)
def test_its_own_networks_have_its_flows_live_and_as_files(make, tmp_path):
    pp.rundcpp(net := make(), numba=False)
    pp.to_json(net, tmp_path / "net.json")
    live, saved = read_network(net), read_network(tmp_path / "net.json")
    assert (live.ids, live.edges.tolist(), live.labels) == (saved.ids, saved.edges.tolist(), saved.labels)
    assert max(gap(net, live), gap(net, saved)) < 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_slacks_switches_dc_links_storage_and_taps_give_its_flows(seed):
    pp.rundcpp(net := with_everything(seed), numba=False)
    network = read_network(net)
    assert gap(net, network) < 1e-9
    slacks = BaseFlows.of(network).dispatch["mw"][: len(net.ext_grid) + 1]
    np.testing.assert_allclose(slacks, [*net.res_ext_grid.p_mw, net.res_gen.p_mw[0]], atol=1e-7)


def test_an_optimal_power_flow_gives_the_dispatch(tmp_path):
    net = pn.case9()
    pp.create_poly_cost(
        net, pp.create_ext_grid(net, 5, min_p_mw=0, max_p_mw=40, controllable=True), "ext_grid", 1
    )
    pp.rundcopp(net)
    assert np.abs(net.res_gen.p_mw - net.gen.p_mw).max() > 5
    pp.to_json(net, tmp_path / "net.json")
    pp.to_excel(net, tmp_path / "net.xlsx")
    assert max(gap(net, read_network(each)) for each in (net, *tmp_path.iterdir())) < 1e-6
    net.load.p_mw *= 2
    assert read_network(net).quantities.load.sum() == net.load.p_mw.sum()


def test_losing_the_slack_of_case57_loses_nearly_all():
    plan = Plan(Network("r", []), read_network(pn.case57()), [])
    found = run_cascade(plan, attack="nodes:0", model="flow", tolerance=0.5, control="none")
    assert found.served == pytest.approx(0.07, abs=0.005)
