"""PyPSA's tables and netCDF files, written here. tests/libraries has the tests against PyPSA itself."""

import gzip
import sys

import netCDF4
import numpy as np
import pandas as pd
import pytest

from designer import InputError
from designer.power.grid import balanced
from designer.sources import read_source

TRIANGLE = {
    "buses": "name,v_nom,carrier\na,100,AC\nb,100,AC\nc,100,AC\n",
    "lines": "name,bus0,bus1,x,r,s_nom\nab,a,b,1,1,200\nbc,b,c,1,1,200\nac,a,c,1,8,200\n",
    "generators": "name,bus,p_nom\ng,a,100\nh,b,100\n",
    "loads": "name,bus,p_set\ntown,c,90\n",
}
SOLVED = {"generators": "name,bus,p_nom,p_nom_opt\ng,a,100,100\n", "generators-p": ",g\n0,90\n"}
WITH_GAS = {"buses": TRIANGLE["buses"] + "gas,1,gas\n"}
WITH_ISLAND = {"buses": TRIANGLE["buses"] + "d,100,AC\n"}


@pytest.fixture
def read(tmp_path):
    def read(changes):
        for name, text in (TRIANGLE | changes).items():
            (tmp_path / f"{name}.csv").write_text(text)
        return read_source(tmp_path)

    return read


@pytest.mark.parametrize(
    ("changes", "flows"),
    [
        ({}, [30, 30, 60]),
        ({"generators": "name,bus,p_nom,control\ng,a,100,PQ\nh,b,100,Slack\n"}, [-30, 60, 30]),
        ({"generators": "name,bus,p_nom,p_set,sign\ng,a,100,0,1\nh,b,9e4,3e4,0.001\n"}, [10, 40, 50]),
        ({"generators-p": ",h\n0,90\n"}, [-30, 60, 30]),
        ({"storage_units": "name,bus\ns,b\n", "storage_units-p": ",s\n0,90\n"}, [-30, 60, 30]),
        ({"generators-p": ",g,h\n0,,30\n"}, [10, 40, 50]),
        ({"stores": "name,bus,p_set\ns,b,-30\n"}, [50, 20, 70]),
        ({"generators-p": ",g,h\n0,0,0\n1,0,30\n", "loads-p": ",town\n0,0\n1,30\n"}, [-10, 20, 10]),
        ({"buses": TRIANGLE["buses"].replace("AC", "DC")}, [72, 72, 18]),
        ({"buses": TRIANGLE["buses"].replace("AC", "Strom")}, [30, 30, 60]),
        ({"links": "name,bus0,bus1,p_set\nk,a,c,60\n", "links-efficiency": ",k\n0,0.5\n"}, [20, 20, 40]),
        (WITH_GAS | {"links": "name,bus0,bus1,p_set,p_nom,efficiency\nk,gas,b,60,90,0.5\n"}, [10, 40, 50]),
        (WITH_GAS | {"links": "name,bus0,bus1,p_set,p_nom\nk,b,gas,30,90\n"}, [50, 20, 70]),
        (
            WITH_GAS | {"processes": "name,bus0,bus1,p_set\nk,gas,b,10\n", "processes-rate1": ",k\n0,3\n"},
            [10, 40, 50],
        ),
        (SOLVED | {"shunt_impedances": "name,bus,g\ns,b,0.003\n"}, [30, 30, 60]),
    ],
)
def test_base_flows(read, changes, flows):
    assert balanced(read(changes).network).flows() == pytest.approx(flows)


def test_a_series_that_a_spreadsheet_saved_with_semicolons_is_not_taken_for_zeros(read):
    reading = read(SOLVED | {"generators-p": ";g\n0;90\n"})
    assert not len(reading.network.quantities.units)
    assert "generators-p.csv: no column is named after one of the generators" in reading.warnings[0]


def test_only_an_unsolved_network_has_a_slack_and_a_warning(read):
    unsolved, solved = read({}), read(SOLVED)
    assert unsolved.network.quantities.slacks["node"].tolist() == [0]
    assert "n.optimize()" in unsolved.warnings[0]
    assert (len(solved.network.quantities.slacks), solved.warnings) == (0, ())
    assert not [note for note in solved.notes if note.startswith("Did not")]


def test_a_sub_network_without_a_generator_balances_at_its_first_bus(read):
    links, loads = "name,bus0,bus1,p_set\nk,c,d,30\n", "name,bus,p_set\nl,d,50\n"
    reading = read(WITH_ISLAND | {"links": links, "loads": loads})
    assert balanced(reading.network).flows() == pytest.approx([10, 10, 20])
    assert reading.warnings[0].startswith('Bus "d" gives 20 MW')


def test_an_optimised_size_of_zero_is_not_built_only_once_solved(read):
    links = "name,bus0,bus1,p_nom,p_nom_extendable,p_nom_opt\nk,c,d,50,True,0\n"
    generators = "name,bus,p_nom,p_nom_extendable,p_nom_opt\ng,a,100,False,100\nh,b,500,True,0\n"
    unsolved = read(WITH_ISLAND | {"links": links, "generators": generators}).network
    solved = read(WITH_ISLAND | {"generators": generators, "generators-p": ",g\n0,90\n"}).network
    assert (len(unsolved.edges), unsolved.quantities.generation.sum()) == (4, 600)
    assert (len(solved.edges), solved.quantities.generation.sum()) == (3, 100)


def test_the_period_and_the_ratings_are_those_of_the_highest_load(read):
    changes = {
        "snapshots": ",period,timestep\n0,2025,0\n1,2045,0\n",
        "loads-p_set": ",town\n0,5\n1,9\n",
        "generators": "name,bus,p_nom,build_year,lifetime\ng,a,100,2005,40\nh,b,120,2045,inf\n",
        "lines": "name,bus0,bus1,x,s_nom,build_year\nab,a,b,1,200,0\nbc,b,c,1,200,0\nac,a,c,1,200,2050\n",
        "lines-s_max_pu": ",bc\n0,1\n1,0.5\n",
    }
    network = read(changes).network
    assert (len(network.edges), network.quantities.generation.tolist()) == (2, [0, 120, 0])
    assert network.quantities.branches["rating"].tolist() == [200, 100]


@pytest.mark.parametrize(
    ("results", "shift"),
    [
        ({"transformers-phase_shift_opt": ",t\n0,-2\n"}, -2),
        ({"buses-v_ang": ",a\n0,0.01\n"}, 0),
        ({"buses-v_ang": f",a\n0,{0.01 + np.radians(5)}\n"}, 5),
    ],
)
def test_a_phase_shift_is_the_one_that_was_solved(read, results, shift):
    shifter = {"transformers": "name,bus0,bus1,x,s_nom,phase_shift\nt,a,b,0.1,100,5\n"}
    reading = read(SOLVED | shifter | {"transformers-p0": ",t\n0,10\n"} | results)
    assert reading.network.quantities.branches["shift"][-1] == shift


def netcdf(path, **more):
    """Write TRIANGLE with a series of loads as PyPSA does. A tuple is the shape of an empty variable."""
    variables = {"loads_t_p_set_i": ["town"], "loads_t_p_set": [[5.0], [60.0]]}
    for table, text in TRIANGLE.items():
        for heading, *cells in zip(*(line.split(",") for line in text.split()), strict=True):
            values = list(map(float, cells)) if cells[0].isdigit() else cells
            variables[f"{table}_{heading.replace('name', 'i')}"] = values
    with netCDF4.Dataset(path, "w") as dataset:
        for name, values in (variables | more).items():
            if values is not None:
                is_empty, array = isinstance(values, tuple), np.array(values)
                sizes = enumerate(values if is_empty else array.shape)
                dimensions = [dataset.createDimension(f"{name}.{at}", size) for at, size in sizes]
                variable = dataset.createVariable(name, str if array.dtype.kind == "U" else "f8", dimensions)
                if not is_empty:
                    variable[:] = array
    return path


def test_netcdf_is_read_as_the_folder_is(read, tmp_path):
    expected = read({"loads-p_set": ",town\n0,5\n1,60\n"}).network
    (tmp_path / "packed").write_bytes(gzip.compress(netcdf(tmp_path / "n.nc").read_bytes()))
    reading = read_source(tmp_path / "packed")
    assert (reading.format, reading.network, expected.quantities.load.sum()) == ("netcdf", expected, 60)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"buses_i": None}, "no PyPSA buses"),
        ({"scenario": ["low", "high"]}, "get_scenario"),
        ({"buses_x": (10**9,)}, "limit of 100,000,000 cells"),
        ({"buses_x": [1.0]}, "damaged"),
        ({"loads_t_p_set": [1.0]}, "damaged"),
    ],
)
def test_netcdf_that_is_refused(tmp_path, more, cause):
    with pytest.raises(InputError, match=cause):
        read_source(netcdf(tmp_path / "n.nc", **more))


def test_a_huge_series_is_not_read(tmp_path):
    reading = read_source(netcdf(tmp_path / "n.nc", loads_t_p_set=(10**10, 1)))
    assert "Left out the loads" in reading.warnings[0]
    assert "more than the limit" in reading.warnings[0]


def test_netcdf_cut_short_or_without_the_extra(tmp_path, monkeypatch):
    path = netcdf(tmp_path / "n.nc")
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_source(path)
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(InputError, match=r"pip install '.\[netcdf\]'"):
        read_source(path)


def test_a_live_pandapower_network_is_told_by_its_class():
    net = type("pandapowerNet", (dict,), {"__module__": "pandapower.auxiliary"})(
        name="town",
        bus=pd.DataFrame({"vn_kv": [20.0, 20.0], "in_service": True}),
        line=pd.DataFrame({"from_bus": [0], "to_bus": [1], "in_service": True}),
    )
    reading = read_source(net, nodes=pd.DataFrame({"id": [0, 1], "load": [0, 7]}))
    assert (reading.format, reading.network.name, len(reading.network.edges)) == ("pandapower", "town", 1)
    assert reading.network.quantities.load.tolist() == [0, 7]
