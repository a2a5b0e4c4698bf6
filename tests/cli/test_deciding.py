import csv
import json
import zipfile
from pathlib import Path

import pytest
from examples import six_node
from python_calamine import CalamineWorkbook

from designer import Network, Plan

FORMULA = "=HYPERLINK(1)"
pytestmark = pytest.mark.usefixtures("few_trials")


def rows(file):
    with Path(file).open(encoding="utf-8", newline="") as opened:
        return list(csv.DictReader(opened))


@pytest.fixture
def today(store, cli):
    places = [(8, 50), (9, 50), (9, 51)]
    cyber = Network(
        ["r1", "r2", FORMULA], [(0, 1), (1, 2)], labels=["Mainz", "", ""], coordinates=places, name="c"
    )
    physical = Network(["007", "s2", "s3"], [(0, 1), (1, 2)], coordinates=places, name="p")
    Path("quotes.csv").write_text(f"cyber,physical,cost\nr1,s2,10\nr2,007,20\n{FORMULA},007,5\nr1,s3,500\n")
    return store.keep(Plan(cyber, physical, [(0, 0), (1, 1), (2, 2)], name="today"))


def test_from_quotes_to_a_build_list_in_each_format(cli, today):
    said = cli("optimize c p --name next --keep today --candidates quotes.csv --budget 40 --steps 8").out
    assert "Mainz (r1)" in said
    assert "at a cost of 35" in said
    listed = cli("diff today next --json").json
    added = [(link["cyber"], link["physical"], link["cost"]) for link in listed["added"]]
    assert sorted(added) == [(FORMULA, "007", 5), ("r1", "s2", 10), ("r2", "007", 20)]
    assert (listed["by"], listed["removed"]) == ("cost", [])
    assert listed["added"][-1]["robustness"] == listed["after"] > listed["before"]

    for suffix in ("csv", "xlsx", "geojson"):
        cli(f"diff today next --output build.{suffix}")
    assert [row["cyber"].lstrip("'") for row in rows("build.csv")] == [link[0] for link in added]
    assert f"'{FORMULA}" in {row["cyber"] for row in rows("build.csv")}
    assert float(rows("build.csv")[-1]["cost_so_far"]) == 35
    head, *body = CalamineWorkbook.from_path("build.xlsx").get_sheet_by_name("Add").to_python()
    assert [tuple(row[head.index(key)] for key in ("cyber", "physical", "cost")) for row in body] == added
    assert b"<f>" not in zipfile.ZipFile("build.xlsx").read("xl/worksheets/sheet1.xml")
    features = json.loads(Path("build.geojson").read_text())["features"]
    assert [feature["properties"]["order"] for feature in features] == [1, 2, 3]
    lines = {each["properties"]["cyber"]: each["geometry"]["coordinates"] for each in features}
    assert lines["r1"] == [[8, 50], [9, 50]]

    assert len(cli("diff next today --json").json["removed"]) == 3
    assert "have the same links" in cli("diff today today --output same.xlsx").out
    Path("quotes.csv").unlink()
    assert "which is gone" in cli("diff today next").err


def test_a_report_finds_the_kept_plan_for_its_build_list(cli, today):
    cli("optimize c p --name next --keep today --add 2 --steps 4")
    name = cli("compare next --trials 5 --report one.html --json").json["name"]
    assert "From “today” to “next”, add 2 links" in Path("one.html").read_text()
    cli("allocate c p --name other --strategy nearest --links 4")
    cli(f"report {name} --output two.html --built other")
    assert "From “other” to “next”" in Path("two.html").read_text()


def test_a_frontier_is_stored_and_shown_again(cli, today, store):
    words = "frontier c p --name f --plans 3 --total-km 400 --steps 4 --trials 50"
    found = cli(f"{words} --json --csv f.csv --plot f.svg --report f.html").json
    assert [point["name"] for point in found["plans"]] == ["f-1", "f-2", "f-3"]
    assert [store.plan(point["name"]).cost for point in found["plans"]] == [
        p["links"] for p in found["plans"]
    ]
    assert [row["name"] for row in rows("f.csv") if row["knee"] == "True"] == [found["knee"]]
    assert f"{found['knee']} (knee)" in Path("f.svg").read_text()
    assert f"The knee is “{found['knee']}”" in Path("f.html").read_text()
    assert f"The knee is {found['knee']}" in cli("show", found["name"]).out
    assert "--replace" in cli(words, code=2).err
    assert cli(f"{words} --replace --json").json["plans"] == found["plans"]


def test_a_plan_shows_its_cable_ports_and_unlinked_nodes(cli, today):
    Path("links.csv").write_text("cyber,physical,direction\nr1,007,both\nr1,s2,cyber-supports-physical\n")
    made = cli("allocate c p --name half --from links.csv").out
    for text in (made, cli("show half").out):
        assert "at most 2/1 links" in text
        assert '1 physical: "s3"' in text
        assert "links 2 km" in " ".join(text.split())
    shown = cli("show half --json").json
    assert (shown["links"], round(shown["kilometres"]), shown["unlinked"]) == (
        1.5,
        36,
        {"cyber": 2, "physical": 1},
    )


def test_nodes_are_listed_with_their_labels(cli, today):
    first = cli("show c --nodes --json").json["node_list"][0]
    assert first == {"id": "r1", "label": "Mainz", "longitude": 8, "latitude": 50, "degree": 1}
    assert "Mainz" in cli("show c --nodes").out
    assert "attacked: Mainz (r1)" in cli("cascade today --fail r1 --ids --csv lost.csv").out
    assert [list(row.values()) for row in rows("lost.csv")] == [
        ["0", "cyber", "attacked", "r1", "Mainz"],
        ["2", "physical", "unsupported", "007", ""],
    ]
    cli("export cascade-1 --output stages.csv")
    assert [(row["attacked_ids"], row["unsupported_ids"]) for row in rows("stages.csv")[:2]] == [
        ("r1", ""),
        ("", "007"),
    ]


def test_a_kept_namesake_and_a_lost_attack_file_are_explained(cli, today, store):
    Path("storms.csv").write_text("scenario,layer,id\na,cyber,r1\n")
    store.save(today.renamed("fitted regular"))
    words = "optimize c p --name x --add 1 --steps 1 --attack scenarios:storms.csv --keep"
    assert "fitted regular (kept)" in cli(words, "fitted regular").out
    Path("storms.csv").unlink()
    assert '"x" was optimised for that attack. --attack chooses another.' in cli("diff today x", code=2).err


def test_a_search_says_what_could_mislead(cli, today):
    *_, said, _ = cli("optimize c p --name a --k 2 --seconds 0").out.split("\n\n")
    assert said == "There was no time for a step, so this is only the best start. Raise --seconds."
    assert "Decoy hubs" in cli("optimize c p --name b --k 2 --steps 1 --attack inter-links --json").err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("optimize c p --name x --links 4 --total-km 1", "The least that would do is 71.48 km"),
        ("optimize c p --name x --candidates quotes.csv --budget 1", "The least that would do is 535"),
        ("optimize c p --name x --k 2 --cyber-ports nowhere.csv", "nowhere.csv"),
        ("optimize c p --name x --k 2 --cyber-ports 2.5", "whole number"),
        ("frontier c p --name x --links 4 --total-km 1", "The least that would do is 71.48 km"),
        ("frontier c p --name x --plans 1", "from 2 to 30"),
        ("frontier c p --name x --plot x.doc", "x.doc"),
        ("diff today six", "same networks"),
        ("diff today today --output x.doc", ".xlsx or .geojson"),
        ("diff six six --output x.geojson", "no coordinates"),
        ("compare today --built today", "needs --report"),
        ("compare today --built six --report x.html", "same networks"),
        ("show today --nodes", "is a plan, not a network"),
    ],
)
def test_faults_exit_with_2_and_change_nothing(cli, store, today, words, message):
    store.keep(six_node())
    before = store.contents()
    outcome = cli(words, code=2)
    assert message in outcome.err
    assert (outcome.out, store.contents()) == ("", before)
