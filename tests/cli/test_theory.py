"""`designer theory` and `designer reproduce`, as a user runs them."""

from pathlib import Path

import pytest

ER = "theory --cyber er:degree=4 --physical er:degree=4"
GERMANY = "theory --cyber sample:germany-backbone --physical sample:germany-grid"


def test_json_has_what_was_asked_for_and_needs_no_database(cli):
    plain = cli(f"{ER} --strategy random --k 2 --json").json
    assert plain["p_c"] == pytest.approx(0.4890, abs=1e-4)
    assert not plain.keys() & {"stages", "curve", "target"}
    full = cli(f"{ER} --strategy random --k 2 --p 0.75 --points 5 --json").json
    assert full["curve"][3] == {key: full[key] for key in ("p", "cyber", "physical")}
    assert [(stage["stage"], stage["layer"]) for stage in full["stages"][:2]] == [
        (1, "cyber"),
        (2, "physical"),
    ]
    assert len(cli(f"{GERMANY} --k 2 --curve --json").json["curve"]) == 101


def test_the_budget_for_a_target(cli):
    found = cli(f"{ER} --target 0.35 --json").json
    assert found["target"] == {"p_c": 0.35, "reachable": True, "k": found["k"], "whole_k": 3}
    assert found["p_c"] <= 0.35
    assert cli(f"{ER} --target 0.2 --json").json["target"]["k"] is None


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{ER} --k 2 --p 0.41", "At p = 0.41, 0.00% of cyber"),
        (f"{ER} --k 2 --p 0.41373552", "solved for directly"),
        (f"{ER} --k 0.5 --strategy random --points 3", "collapses with no attack"),
        (f"{ER} --target 0.2", "No k reaches p_c = 0.2"),
        (f"{GERMANY} --strategy unidirectional --target 0.45", "if it must be whole"),
        (f"{GERMANY} --k 2 --giant degrees", "with the same degrees"),
        ("theory --cyber er:degree=4 --physical er:degree=0.5 --k 2", "no links can help"),
    ],
)
def test_text_fits_a_terminal(cli, command, words):
    text = cli(command).out
    assert words in text
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize(
    ("options", "name", "start"),
    [
        ("--k 2 --p 0.5", "a.png", b"\x89PNG"),
        ("--k 0.2", "a.svg", b"<?xml"),
        ("--target 0.4", "a.pdf", b"%PDF"),
    ],
)
def test_plot(cli, options, name, start):
    cli(f"{ER} {options} --plot {name}")
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (ER, "give either a budget"),
        (f"{ER} --k 2 --target 0.4", "give either a budget"),
        *((f"{ER} --k {k}", "k must be above 0") for k in ("0", "-1", "nan", "inf")),
        (f"{GERMANY} --k 51", "at most 50"),
        (f"{ER} --k 2 --p 1.5", "p must be from 0 to 1"),
        (f"{ER} --target nan", "the wanted p_c must be"),
        (f"{ER} --k 2 --points 0", "the number of points"),
        (f"{ER} --k 2 --min-share 2", "the least surviving share"),
        (f"{ER} --k 2 --strategy regulr", 'Did you mean "regular"?'),
        (f"{ER} --k 2 --strategy nearest", "simulate it with `compare`"),
        (f"{ER} --distribution 1:1", "not for regular"),
        (f"{ER} --k 2 --strategy random --distribution 3:1", "mean is 3"),
        (f"{ER} --k 2 --giant measured", "Add n=5000"),
        (f"{ER} --k 2 --giant tree", "Choose from: measured, degrees, er"),
        (f"{ER} --k 2 --plot a.txt", ".png, .svg or .pdf"),
        ("theory --cyber er:degree=-1 --physical er:degree=4 --k 2", "degree must be from 0"),
        ("reproduce --nodes 5", "the number of nodes"),
        ("reproduce --trials 0", "the number of trials"),
        ("reproduce --jobs 0", "the number of jobs"),
        ("reproduce --format gif", "Choose from: png, svg, pdf"),
    ],
)
def test_meaningless_parameters(cli, command, words):
    outcome = cli(command, code=2)
    assert words in outcome.err
    assert not outcome.out
    assert not list(Path().iterdir())


def test_figures_need_a_folder(cli):
    Path("taken").touch()
    assert "cannot make the folder taken" in cli("reproduce --output taken", code=2).err
