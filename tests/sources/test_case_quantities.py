"""Loads, units and branches of power cases. The figures are worked out from each format's rules."""

import numpy as np
import pytest
from sources.writers import frame, pandapower_net

from designer.sources import read_source

INF = float("inf")
MATPOWER = """function mpc = three
mpc.baseMVA = 100/2;
mpc.bus = [1 3 10 0 0; 2 1 -4 0 2; 3 1 30 0 0; 4 4 99 0 0];
mpc.gen = [
    1 20 0 0 0 1 100  1  50 5;
    1 10 0 0 0 1 100  1 Inf 0;
    3 10 0 0 0 1 100 -1  70 0;
    4 10 0 0 0 1 100  1  70 0;
];
mpc.branch = [
    1 2 0  0.1 0 80 90 0 0    0 1;
    2 1 0  0.1 0 80  0 0 1.25 3 1;
    2 3 0 -0.5 0  0  0 0 0    0 1;
    1 3 0  0.1 0  0  0 0 0    0 0;
    3 4 0  0.1 0  0  0 0 0    0 1;
];
"""


def assert_rows(records, expected):
    np.testing.assert_allclose(records.tolist(), expected, rtol=1e-9, atol=1e-12)


def test_matpower(save):
    reading = read_source(save(MATPOWER, "case.m"))
    found = reading.network.quantities
    assert (found.load.tolist(), found.shunt.tolist(), reading.warnings) == ([10, -4, 30], [0, 2, 0], ())
    assert_rows(found.units, [(0, 20, 5, 50), (0, 10, 0, INF)])
    assert_rows(found.branches, [(0, 1, 500, 90, 0), (1, 0, 400, 80, 3), (1, 2, -100, INF, 0)])
    assert "Read 2 generators in service, and dropped 2 out of service." in reading.notes
    assert any("negative at 1 node, by 4.0 MW" in note for note in reading.notes)


def test_a_matpower_reference_bus_with_no_output_is_a_slack(save):
    case = MATPOWER.replace("1 20 0", "1 0 0")
    assert not len(read_source(save(case, "case.m")).network.quantities.slacks)
    found = read_source(save(case.replace("1 10 0 0 0 1", "1 0 0 0 0 1"), "case.m")).network.quantities
    assert_rows(found.slacks, [(0, 0)])


def test_matpower_dc_lines_lose_a_fixed_part_and_a_share_and_switches_have_no_reactance(save):
    lines = "; ".join(f"1 3 {status} 10 99 0 0 1 1 0 20 0 0 0 0 1 0.05" for status in (1, 0))
    case = f"{MATPOWER}mpc.dcline = [{lines}];\nmpc.switch = [2 3 0 0 1 40 1; 1 2 0 0 0 40 1];"
    found = read_source(save(case, "case.m")).network.quantities
    assert_rows(found.dc_lines, [(0, 2, 10, 8.5)])
    assert_rows(found.branches[3:], [(1, 2, INF, 40, 0)])


def test_a_load_that_is_written_as_a_generator_is_named(save):
    reading = read_source(
        save(MATPOWER.replace("3 10 0 0 0 1 100 -1  70 0", "3 -9 0 0 0 1 100 1 0 -9"), "a.m")
    )
    assert reading.network.quantities.load.tolist() == [10, -4, 30]
    assert ["leaves out 9.0 MW at 1 generator" in each for each in reading.warnings] == [True]


ALL = {"load", "shunt", "generation", "units", "branches"}


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        ("", "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", {"load"}),
        ("", "mpc.bus(2, 5) = 0;", {"shunt"}),
        ("", "mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / z;", {"branches"}),
        ("", "mpc.baseMVA = 10;", {"branches"}),
        ("", "mpc.gen(1, :) = [];", {"generation", "units"}),
        ("", "mpc.gen(:, column) *= 2;", {"generation", "units"}),
        ("", "mpc.gen = [1 1 0 0 0 1 100 1 1 0];", {"generation", "units"}),
        ("", "mpc = scale_load(2, mpc);", ALL),
        ("", "[mpc, note] = convert(mpc);", ALL),
        ("", "to_megawatts", ALL),
        ("", "eval('x = 1')", ALL),
        (
            "",
            "define_constants; v = mpc.bus(1, PD); mpc.bus(:, [VM QD]) = 1; if v == 1, disp('a'), end",
            set(),
        ),
        ("3 1 30", "3 1 30*k", {"load"}),
        ("3 1 30", "3 1 NaN", {"load"}),
        ("    3 10 0", "    3 10", {"generation", "units"}),
        ("    1 20", "    9 20", {"generation", "units"}),
        ("80 90", "80 -9", {"branches"}),
        ("100/2", "0/0", {"branches"}),
    ],
)
def test_numbers_that_are_bad_or_need_code_are_left_out_and_the_rest_stays(save, old, new, lost):
    reading = read_source(save(MATPOWER.replace(old, new) if old else MATPOWER + new, "case.m"))
    assert set(reading.network.quantities.given()) == ALL - lost
    assert any(each.startswith("Left out the") and ", line " in each for each in reading.warnings) == bool(
        lost
    )


def raw(version, transformer):
    name, extra = ("'L'," if version > 33 else ""), ("0," if version > 34 else "")
    ratings = "80,90,70," + "0," * 9 * (version > 33)
    sections = [
        "1,'A',200.0,3\n2,'B',100.0,1\n3,'C',20.0,2\n4,'D',20.0,4\n",
        "1,'1',1,1,1,10,9,2,9,3,9,1,1,0,4,9,1\n1,'2',0,1,1,99\n2,'1',,,,7\n4,'1',1,1,1,99\n",
        "2,'1',1,1.5,9\n",
        "".join(f"3,'1',20,0,0,0,1,0,{extra}100,0,1,0,0,1.0,{on},100.0,50,5\n" for on in (1, 0)),
        f"1,-2,'1',0,0.1,0,{name}{ratings}0,0,0,0,1\n",
        *[""] * (version > 33),
        transformer,
    ]
    return f"0, 50.0, {version}\n\n\n" + "0\n".join(sections) + "0\nQ\n"


@pytest.mark.parametrize("version", [33, 34, 35])
@pytest.mark.parametrize(
    ("codes", "impedance", "one", "two"),
    [
        ("1,1", "0,0.1", "1.25,0", "0.8,0"),
        ("2,2", "0,0.4,200", "250,0", "16,0"),
        ("3,3", "60e6,0.5,200", "1.0,250", "0.8,0"),
    ],
    ids=["per unit", "kV and its own base", "its own voltage and losses"],
)
def test_raw(save, version, codes, impedance, one, two):
    transformer = f"1,3,0,'1',{codes},1,0,0,2,'T',1\n{impedance}\n{one},30,60,0\n{two}\n"
    found = read_source(save(raw(version, transformer), "case.raw")).network.quantities
    assert (found.load.tolist(), found.shunt.tolist()) == ([10 + 2 + 3 - 4, 7, 0], [0, 1.5, 0])
    assert_rows(found.units, [(2, 20, 5, 50)])
    assert_rows(found.branches, [(0, 1, 500, 90, 0), (0, 2, 500, 60, 30)])


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        (
            1,
            [
                (0, 1, 50 / (0.3 + 0.02 / 0.4), 60, 10),
                (0, 2, 50 / (0.5 + 0.04 / 0.2), 20, 10),
                (1, 2, 50 / 1.4, 20, 0),
            ],
        ),
        (2, [(0, 2, 50 / 0.5, 20, 10)]),
    ],
)
def test_three_windings_become_circuits_between_their_buses(save, status, expected):
    transformer = (
        f"1,2,3,'1',1,1,1,0,0,2,'T',{status}\n0,0.3,50,0,0.6,50,0,0.5,50\n1,0,10,90\n1,0,0,60\n1,0,0,20\n"
    )
    assert_rows(read_source(save(raw(33, transformer), "case.raw")).network.quantities.branches[1:], expected)


def pandapower(**more):
    return pandapower_net(
        bus=frame("vn_kv in_service", [[100, True], [100, True], [20, True], [20, False]]),
        line=frame(
            "from_bus to_bus length_km x_ohm_per_km max_i_ka df parallel in_service",
            [[0, 1, 10, 0.4, 1, 0.5, 2, True], [0, 1, 10, 0.4, 1, 1, 1, True]],
        ),
        switch=frame("bus element et closed", [[0, 1, "l", False], [0, 1, "b", True]]),
        trafo=frame(
            "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent shift_degree tap_side tap_pos "
            "tap_neutral "
            "tap_step_percent in_service",
            [[1, 2, 40, 100, 20, 5, 3, 150, "hv", 3, 1, 12.5, True]],
        ),
        **more,
    )


def test_pandapower(save):
    case = pandapower(
        load=frame("bus p_mw scaling in_service", [[1, 10, 0.5, True], [1, 9, 1, False], [3, 9, 1, True]]),
        storage=frame("bus p_mw in_service", [[2, -2, True]]),
        ward=frame("bus ps_mw pz_mw in_service", [[0, 1, 3, True]]),
        ext_grid=frame("bus in_service", [[0, True]]),
        gen=frame("bus p_mw min_p_mw max_p_mw in_service", [[1, 4, 1, 6, True], [1, 4, None, None, False]]),
        sgen=frame("bus p_mw scaling max_p_mw in_service", [[2, 4, 0.5, None, True]]),
    )
    found = read_source(save(case, "net.json")).network.quantities
    assert (found.load.tolist(), found.shunt.tolist()) == ([1, 5, 0], [3, 0, 0])
    assert_rows(found.units, [(0, 0, -INF, INF), (1, 4, 1, 6), (2, 2, 0, 2), (2, 2, 0, 2)])
    assert_rows(found.slacks, [(0, 0)])
    assert_rows(found.branches, [(0, 1, INF, INF, 0), (0, 1, 5000, 100 * 3**0.5, 0), (1, 2, 800, 40, 150)])


def test_a_slack_generator_becomes_the_first_unit_at_its_bus(save):
    gen = frame("bus p_mw slack in_service", [[1, 4, False, True], [1, 7, True, True]])
    found = read_source(save(pandapower(gen=gen), "net.json")).network.quantities
    assert_rows(found.units, [(1, 7, -INF, INF), (1, 4, 0, 4)])
    assert_rows(found.slacks, [(1, 0)])


def test_pandapower_1_has_kilowatts_and_negative_generation(save):
    case = pandapower(
        load=frame("bus p_kw in_service", [[1, 2500, True]]),
        gen=frame("bus p_kw min_p_kw max_p_kw in_service", [[0, -4000, -6000, -1000, True]]),
        sgen=frame("bus p_kw in_service", [[2, -500, True]]),
    )
    found = read_source(save(case, "net.json")).network.quantities
    assert found.load.tolist() == [0, 2.5, 0]
    assert_rows(found.units, [(0, 4, 1, 6), (2, 0.5, 0, 0.5)])


@pytest.mark.parametrize(
    "sgen",
    [
        frame("bus p_mw in_service", [[7, 1, True]]),
        frame("bus p_mw in_service", [[1, "much", True]]),
        frame("bus p_mw in_service", [[1, 1, "perhaps"]]),
        frame("bus in_service", [[1, True]]),
        {"_class": "DataFrame", "_object": "[1]"},
        "not a table",
    ],
)
def test_one_bad_table_of_generators_takes_the_others_with_it_but_not_the_case(save, sgen):
    reading = read_source(
        save(pandapower(ext_grid=frame("bus in_service", [[0, True]]), sgen=sgen), "net.json")
    )
    assert set(reading.network.quantities.given()) == {"branches"}
    assert reading.warnings[0].startswith("Left out the generators")


PYPSA = {
    "buses": "name,v_nom,carrier\na,100,AC\nb,100,AC\nc,20,AC\nh,1,heat\n",
    "lines": "name,bus0,bus1,x,s_nom,s_max_pu,type,length,num_parallel,active\n"
    "1,a,b,4,100,0.7,,,,True\n2,a,b,,0,,Al/St 240/40 4-bundle 380.0,100,2,True\n3,a,b,4,9,,,,,False\n",
    "transformers": "name,bus0,bus1,x,s_nom,tap_ratio,phase_shift\nt,b,c,0.1,50,1.25,5\n",
    "links": "name,bus0,bus1\nk,c,h\n",
    "loads": "name,bus,p_set,active\nl,a,,True\nm,b,5,True\nn,b,99,False\no,h,99,True\n",
    "loads-p_set": ",l,o\n0,10,900\n1,30,0\n2,20,0\n",
    "generators": "name,bus,p_nom,p_nom_extendable,p_nom_opt,p_min_pu,sign\n"
    "g,a,40,False,0,0.25,1\nw,c,0,True,80,0,1\nshed,b,2000,False,0,0,0.001\n",
    "generators-p_max_pu": ",w\n0,1\n1,0.5\n2,1\n",
}


def pypsa(tmp_path, **changes):
    for name, text in (PYPSA | changes).items():
        (tmp_path / f"{name}.csv").write_text(text)
    return read_source(tmp_path)


def test_pypsa_at_its_highest_load(tmp_path):
    reading = pypsa(tmp_path)
    found = reading.network.quantities
    assert found.load.tolist() == [30, 5, 0, 0]
    assert_rows(found.units, [(0, 0, 10, 40), (2, 0, 0, 40), (1, 0, 0, 2)])
    assert_rows(found.branches, [(0, 1, 2500, 70, 0), (0, 1, 1e4 / 12.3, INF, 0), (1, 2, 400, 50, 5)])
    assert any("snapshot 2 of 3" in note for note in reading.notes)
    assert "Left out 1 load or generator at buses whose carrier is not electricity." in reading.warnings


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ({"loads-p_set": ",l\n0,much\n"}, {"load"}),
        ({"loads-p_set": ""}, {"load"}),
        ({"generators-p_max_pu": ",w\n0,1\n"}, {"generation", "units"}),
        ({"lines": "name,bus0,bus1,type\n1,a,b,mine\n"}, {"branches"}),
    ],
)
def test_pypsa_with_a_bad_table(tmp_path, changes, lost):
    assert set(pypsa(tmp_path, **changes).network.quantities.given()) - {"slacks"} == ALL - {"shunt"} - lost
