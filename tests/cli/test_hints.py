"""Every command that reads a source takes the options that its messages recommend."""

import re
from pathlib import Path

import pytest

from designer import InputError, read_network

PAIRS = [
    "allocate fibre.csv grid.csv --name p --strategy regular --k 1",
    "compare --cyber fibre.csv --physical grid.csv --k 1 --trials 2",
    "optimize fibre.csv grid.csv --name p --k 1 --steps 0",
    "frontier fibre.csv grid.csv --name p --k 2 --steps 0 --plans 2 --trials 2",
    "theory --cyber fibre.csv --physical grid.csv --k 1",
]


@pytest.fixture(autouse=True)
def _files(cli):
    Path("fibre.csv").write_text("u,v\na,b\nb,c\nc,a\n")
    Path("fibre.nodes.csv").write_text("id,lon,lat\na,7.1,50.7\nb,7.6,51.9\nc,8.1,52.2\n")
    Path("grid.csv").write_text("Leitung;Anfang;Ende\nL1;x;y\nL2;y;z\nL3;z;x\n")
    Path("places").write_text("x,50.9,6.9\ny,51.2,6.8\nz,49.2,7.0\n")


@pytest.mark.parametrize("command", PAIRS, ids=lambda command: command.split()[0])
def test_a_pair_is_read_with_the_option_that_its_error_names(cli, query, few_trials, command):
    assert set(re.findall(r"--[\w-]+", cli(command, code=2).err)) == {
        "--physical-columns",
        "--physical-format",
    }
    said = cli(command, "--physical-columns", "Anfang,Ende", "--physical-nodes", "places").err
    assert "--physical-node-columns" in said


@pytest.mark.parametrize(("roles", "is_swapped"), [("id,lat,lon", False), ("id,lon,lat", True)])
def test_layers_that_lie_far_apart_are_pointed_out(cli, roles, is_swapped):
    options = (
        f"--no-store --physical-columns Anfang,Ende --physical-nodes places --physical-node-columns {roles}"
    )
    said = cli(f"{PAIRS[1]} {options}").err
    assert ("about 6,300 km apart. Are longitude and latitude swapped" in said) == is_swapped


def test_each_caller_gets_options_as_it_writes_them_and_the_users_text_stays(cli):
    Path("x --nodes.csv").write_text("a,b --nodes,c\nL1,x,y\n")

    def message(columns, numbers, format):
        return (
            f'x --nodes.csv, line 1: cannot tell whether "a", "b --nodes", "c" is a header or an edge. Give '
            f"{columns} the names of the two end columns if it is a header, or their numbers, as in "
            f"{numbers}, if it is an edge. If this is no table, see {format}."
        )

    alone = cli("inspect", "x --nodes.csv", code=2).err
    assert message("--columns", "--columns 1,2", "--format") in " ".join(alone.split())
    pair = cli("compare --physical fibre.csv --k 1 --no-store", "--cyber", "x --nodes.csv", code=2).err
    assert message("--cyber-columns", "--cyber-columns 1,2", "--cyber-format") in " ".join(pair.split())
    with pytest.raises(InputError) as refusal:
        read_network("x --nodes.csv")
    assert str(refusal.value) == message("`columns`", "`columns=[1, 2]`", "`format`")
    assert read_network("x --nodes.csv", columns=[1, 2]).ids == ("a", "b --nodes", "L1", "x")
