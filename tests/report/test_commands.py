import shlex
from pathlib import Path

import pytest
from examples import six_node

from designer import Plan

AWKWARD = "-it's  $(a) plan"


def run_from_page(cli, command):
    program, *words = shlex.split(command)
    assert program == "designer"
    cli("", *words)


@pytest.fixture
def stored(store):
    six = store.keep(six_node())
    store.save(Plan(six.cyber, six.physical, [(node, node) for node in range(6)], name=AWKWARD))


def test_the_command_on_the_page_writes_the_same_page_from_files(cli, read_page):
    Path("my lines.csv").write_text("from,to\na,b\nb,c\nc,d\nd,a\n")
    Path("sites.csv").write_text("id,longitude,latitude\na,8,50\nb,9,50\nc,9,51\nd,8,51\n")
    options = "--links 6 --strategy random --strategy regular --seed 5 --layouts 2 --trials 4 --points 6"
    sources = "--cyber", "er:n=9,degree=4", "--physical", "my lines.csv", "--physical-nodes", "sites.csv"
    outcome = cli(f"compare {options} --no-store --json --plot c.pdf", *sources, "--report", "my page.html")
    assert all(plan["theory"] for plan in outcome.json["plans"])
    assert "Wrote my page.html and c.pdf" in outcome.err
    assert "redraw" not in read_page("my page.html").ids
    first = Path("my page.html").rename("first.html")
    run_from_page(cli, read_page("first.html").raw["rerun"])
    assert Path("my page.html").read_bytes() == first.read_bytes()


def test_both_commands_on_the_page_write_it_again_from_stored_plans(cli, stored, read_page):
    options = "--trials 3 --points 5 --attack degree --fail w2 --layer physical --no-check --min-share 0.4"
    cli(f"compare {options} --report a.html -- six", AWKWARD)
    first, page = Path("a.html").rename("first.html").read_text(), read_page("first.html")
    run_from_page(cli, page.raw["redraw"])
    assert Path("a.html").read_text() == first
    run_from_page(cli, page.raw["rerun"])
    assert Path("a.html").read_text() == first.replace("comparison-1", "comparison-2")


def test_a_stored_comparison_outlives_its_plans(cli, store, stored, read_page):
    name = cli("compare --trials 3 --points 5 --no-check --json -- six", AWKWARD).json["name"]
    store.save(store.plan("six").renamed(AWKWARD), replace=True)
    outcome = cli(f"report {name} --output a.html --plot a.svg --json")
    assert outcome.json == {"files": ["a.html", "a.svg"], "missing_plans": [AWKWARD]}
    assert "deleted or changed" in outcome.err
    assert [plan["name"] for plan in read_page("a.html").map["plans"]] == ["six"]
    assert "theory" in read_page("a.html")["curves"]
    store.delete("six")
    store.delete(AWKWARD)
    assert cli(f"report {name} -o a.html").out == "Wrote a.html.\n"
    assert AWKWARD in read_page("a.html").raw["ranking"]
    assert "First restore the plans" in read_page("a.html")["reproduce"]


def test_theory_is_added_on_request(cli, stored):
    assert "in theory" in cli("compare six --trials 2 --no-check --theory").out
    plain, asked = (cli(f"compare six --trials 2 --no-check {more}").out for more in ("", "--theory"))
    assert (plain.count("─\n"), asked.count("─\n")) == (2, 3)  # The tables.


def test_a_cascade_is_drawn(cli, stored):
    assert cli("cascade six --fail v1 --engine native --plot c.svg --json").json["plan"] == "six"
    assert "Cyber layer: v" in Path("c.svg").read_text()


def test_bad_requests_are_refused_before_any_work(cli, store, stored):
    for command, words in {
        "compare six --report lines.csv": "goes to an .html file",
        "compare six --report nowhere/a.html": "no folder",
        "compare six --plot a.jpg": ".png, .svg or .pdf",
        "cascade six --p 0.5 --plot nowhere/a.png": "no folder",
        "report six --output a.html": "is a plan, not a comparison",
        "report sx --output a.html": 'Did you mean "six"',
    }.items():
        assert words in cli(command, code=2).err
    assert store.contents()["results"] == list(Path().iterdir()) == []
