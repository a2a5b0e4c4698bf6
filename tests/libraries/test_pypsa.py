"""Our base flows against PyPSA's own, from its live networks, netCDF files and CSV folders."""

import numpy as np
import pandas as pd
import pypsa
import pytest

from designer import InputError, read_network
from designer.power.grid import balanced
from designer.sources import read_source

PEAK = 1  # The snapshot of the highest load.


def ring():
    n = pypsa.Network()
    n.set_snapshots(range(3))
    n.add("Bus", list("abcd"), v_nom=380)
    n.add("Line", ["ab", "bc", "cd", "da"], bus0=list("abcd"), bus1=list("bcda"), x=[9, 7, 5, 3], s_nom=500)
    n.add("Generator", "dear", bus="b", p_nom=500, marginal_cost=90)
    n.add("Generator", "cheap", bus="a", p_nom=60, marginal_cost=1)
    n.add("Load", "town", bus="c", p_set=[90, 200, 20])
    n.add("Load", "works", bus="d", p_set=30)
    return n


def sectors():
    """Storage, a DC grid, and links and a process to other carriers."""
    n = ring()
    n.add("Bus", ["gas", "heat"], carrier=["gas", "heat"])
    n.add("Bus", ["x", "y", "z"], v_nom=320, carrier="DC")
    n.add("Line", ["xy", "yz", "xz"], bus0=list("xyx"), bus1=list("yzz"), x=1, r=[1, 2, 7], s_nom=99)
    n.add("Generator", "well", bus="gas", p_nom=999, marginal_cost=2)
    n.add("Generator", "shed", bus="d", p_nom=5000, sign=0.001)
    n.add("Load", "homes", bus="heat", p_set=[900, 70, 10])
    n.add("Generator", "boiler", bus="heat", p_nom=999, marginal_cost=500)
    n.add("Link", "chp", bus0="gas", bus1="heat", bus2="d", p_nom=80, efficiency=0.4, efficiency2=0.3)
    n.add("Link", "pump", bus0="b", bus1="heat", p_nom=9, efficiency=[2, 3, 4])
    n.add("Link", "in", bus0="a", bus1="x", p_nom=40, p_min_pu=1, efficiency=[1, 0.9, 1])
    n.add("Link", "out", bus0="c", bus1="z", p_nom=40, p_min_pu=-1)
    n.add("Process", "turbine", bus0="gas", bus1="b", p_nom=10, rate0=-2, rate1=[1, 0.8, 1])
    n.add("StorageUnit", "dam", bus="d", p_nom=15, max_hours=9, state_of_charge_initial=99)
    n.add("Store", "tank", bus="b", e_nom=50, p_set=[0, -7, 0])
    n.add("ShuntImpedance", "leak", bus="d", g=1e-4)
    return n


def with_set_points():
    n = sectors()
    n.add("Line", "off", bus0="b", bus1="d", x=1, s_nom=99, active=False)
    n.generators.loc["cheap", "control"] = "Slack"
    n.generators.loc[["dear", "shed"], "p_set"] = 50, 4000
    n.links["p_set"], n.processes["p_set"], n.storage_units["p_set"] = [60, 5, 40, -20], 10, 12
    return n


def transformers():
    n = ring()
    n.add("Bus", ["e", "f"], v_nom=110)
    n.add("Transformer", "typed", bus0="a", bus1="e", type="160 MVA 380/110 kV", tap_position=2)
    n.add("Transformer", "shifter", bus0="c", bus1="f", x=0.1, s_nom=300, tap_ratio=1.05, phase_shift=3)
    n.add("Line", "ef", bus0="e", bus1="f", type="243-AL1/39-ST1A 110.0", length=9, num_parallel=2, s_nom=300)
    return n


def expansion():
    n = ring()
    n.investment_periods = [2030, 2040]
    n.loads_t.p_set["town"] = [90, 100, 20, 90, 200, 20]
    n.add("Line", "old", bus0="a", bus1="c", x=4, s_nom=500, build_year=1990, lifetime=45)
    n.add("Line", "new", bus0="b", bus1="d", x=4, s_nom_extendable=True, capital_cost=1, build_year=2040)
    n.add("Link", "never", bus0="a", bus1="c", p_nom=50, p_nom_extendable=True, capital_cost=1e6)
    return n


def assert_same_flows(n, network, snapshot=PEAK, tolerance=1e-6):
    theirs, ours = np.zeros((2, len(network), len(network)))
    for static, flows in ((n.lines, n.lines_t.p0), (n.transformers, n.transformers_t.p0)):
        for name, flow in flows.iloc[snapshot].dropna().items():
            theirs[network.ids.index(static.bus0[name]), network.ids.index(static.bus1[name])] += flow
    branches = network.quantities.branches
    np.add.at(ours, (branches["from"], branches["to"]), balanced(network).flows())
    assert np.abs(theirs).max() > 1
    assert np.abs(ours - theirs).max() <= tolerance * np.abs(theirs).max()


def in_every_form(n, folder):
    """Return the live network as read, which must equal its file and its folder."""
    network = read_network(n)
    n.export_to_netcdf(folder / "n.nc")
    n.export_to_csv_folder(folder / "n")
    assert read_network(folder / "n.nc") == read_network(folder / "n") == network
    return network


@pytest.mark.parametrize("build", [with_set_points, transformers])
def test_before_and_after_lpf(build):
    n = build()
    unsolved = read_network(n)
    n.lpf()
    assert_same_flows(n, unsolved)
    assert_same_flows(n, solved := read_network(n))
    assert (len(unsolved.quantities.slacks), len(solved.quantities.slacks)) == (1, 0)


def test_after_optimize():
    n = sectors()
    assert n.optimize() == ("ok", "optimal")
    assert_same_flows(n, read_network(n))


def test_after_pf():
    n = ring()
    n.pf()
    assert_same_flows(n, read_network(n), tolerance=1e-3)


def test_investment_periods(tmp_path):
    n = expansion()
    assert n.optimize(multi_investment_periods=True) == ("ok", "optimal")
    network = in_every_form(n, tmp_path)
    assert_same_flows(n, network, snapshot=4)
    assert not network.to_networkx().has_edge("a", "c")


def test_a_live_network_takes_a_node_table_and_is_not_changed():
    n = ring()
    reading = read_source(n, nodes=pd.DataFrame({"id": list("abcd"), "load": [5, None, None, None]}))
    assert (reading.format, reading.network.quantities.load.tolist()) == ("pypsa", [5, 0, 200, 30])
    assert n.equals(ring())


def test_scenarios_are_refused_with_the_way_out():
    n = ring()
    n.set_scenarios({"low": 0.5, "high": 0.5})
    with pytest.raises(InputError, match="get_scenario"):
        read_network(n)
    assert read_network(n.get_scenario("low")) == read_network(ring())
