import pytest

from designer.errors import InputError
from designer.sources import read_network, read_source
from designer.topology import Network

CASE = """function mpc = tiny
mpc.version = '2';  % it's 100% made up
mpc.bus = [ %% a remark
    10  3  135 / sqrt(3)
    20, 1, max(1, 2);  30  1  -5;
%   35  1  0;
    40  4  0;
    50  1 ... continued
       1 - 2;
];
%{
mpc.bus = [ 1 1 1 ];
%}
mpc.branch = [
    10  20  1/3  0 0 0 0 0 0 0  1;
    20  30  0    0 0 0 0 0 0 0  0;
    30  40  0    0 0 0 0 0 0 0  1;
];
mpc.dcline = [10 30 1; 10 50 0];
mpc.bus_name = { 'A; 5%'; 'O''Hare  '; 'C]'; 'D'; 'E' };
"""
EXPECTED = Network(["10", "20", "30", "50"], [(0, 1), (0, 2)], labels=["A; 5%", "O'Hare", "C]", "E"])


def test_only_what_is_in_service_is_read(save):
    reading = read_source(save(CASE, "case.txt"))
    assert reading.network == EXPECTED
    assert reading.notes[:3] == (
        "Dropped 1 bus out of service.",
        "Read 1 branch in service, and dropped 2 out of service.",
        "Read 1 DC line in service, and dropped 1 out of service.",
    )


def test_version_1_has_bare_matrices(save):
    assert read_network(save(CASE.replace("mpc.", ""), "case.m")) == EXPECTED


@pytest.mark.parametrize(
    "code",
    ["mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;", "mpc.bus(2, 3) = 0;", "bus = mpc.bus';"],
)
def test_code_that_leaves_the_topology_alone_is_skipped(save, code):
    assert read_network(save(CASE + code, "case.m")) == EXPECTED


@pytest.mark.parametrize(
    "code",
    [
        "mpc.branch(1, BR_STATUS) = 0;",
        "mpc.branch(1, 11) = 0;",
        "mpc.branch(mpc.branch(:, 1) == 10, 11) = 0;",
        "mpc.branch(2, :) = [];",
        "mpc.branch(:, 3) = [];",
        "mpc.bus = [mpc.bus; 60 1 0];",
    ],
)
def test_code_that_may_change_the_topology_is_refused(save, code):
    with pytest.raises(InputError, match=r"line 21: .* savecase"):
        read_source(save(CASE + code, "case.m"))


def test_a_call_on_the_whole_case_gets_a_warning(save):
    assert "line 21" in read_source(save(CASE + "mpc = scale_load(2, mpc);", "case.m")).warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CASE.replace("10  20", "10  21"), 'line 15: no node "21"'),
        (CASE.replace("10  20", "10  2*10"), "line 15: T_BUS must be"),
        (CASE.replace("1/3  0", "1/3"), "line 15: the branch row has 10 cells"),
        (CASE[: CASE.index("30  40")], "line 14: a bracket is never closed"),
        (CASE[: CASE.index("mpc.branch")], "no matrix mpc.branch"),
    ],
)
def test_a_faulty_case_is_refused_with_its_place(save, content, message):
    with pytest.raises(InputError, match=message):
        read_source(save(content, "case.m"))
