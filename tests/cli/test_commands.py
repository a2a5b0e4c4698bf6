import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest
from examples import six_node

GERMANY = "--cyber sample:germany-backbone --physical sample:germany-grid --k 2 --trials 20"
COUNTS = ("nodes", "edges", "largest_component", "nodes_with_coordinates")


def rows(file):
    with Path(file).open(encoding="utf-8-sig", newline="") as opened:
        return list(csv.DictReader(opened))


def test_help_imports_no_heavy_library():
    code = "import sys, designer.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    heavy = {"numpy", "pandas", "scipy", "numba", "neo4j", "networkx", "matplotlib", "jinja2"}
    assert not heavy & set(loaded.split())


def test_help_lists_options_by_topic(cli):
    def topics(command):
        sections = re.findall(r"^(\w.*):\n((?:  .*\n)+)", cli(f"{command} --help").out, re.MULTILINE)
        return {topic: re.findall(r"^  (--[\w-]+)", body, re.MULTILINE) for topic, body in sections}

    comparing = topics("compare")
    assert comparing["Output"] == [
        "--theory",
        "--csv",
        "--curves",
        "--by-event",
        "--report",
        "--built",
        "--plot",
        "--force",
        "--json",
    ]
    failures = ["--attack", "--fail", "--layer", "--value-of-load", "--model", "--centre", "--load-factor"]
    assert topics("optimize")["Failures"] == failures
    assert comparing["Failures"] == [*failures, "--tolerance", "--control", "--p"]
    assert comparing["Budget"] == topics("allocate")["Budget"] == ["--k", "--links"]


def test_inspect_and_no_store_need_no_database(cli):
    found = cli("inspect sample:germany-grid --json").json
    assert [found[key] for key in COUNTS] == [571, 752, 571, 571]
    ranking = cli(f"compare {GERMANY} --no-store --json").json
    assert [plan["strategy"] for plan in ranking["plans"]] == ["regular", "random", "unidirectional"]
    assert "nothing.csv" in cli("inspect nothing.csv", code=2).err


def test_from_files_to_a_cascade_and_back_to_files(cli, query):
    Path("a.csv").write_text("source,target\nx,y\ny,x\ny,z\nq,r\n")
    Path("links.csv").write_text("cyber,physical,direction\nx,x,both\ny,y,\nz,z,cyber-supports-physical\n")
    loaded = cli("load a.csv --name a")
    assert "Merged 1 parallel edge" in loaded.out
    assert "warning" in loaded.err
    assert cli("allocate a a --name mine --from links.csv --json").json["links"] == 2.5
    record = cli("cascade mine --fail x --json").json
    assert [stage["functioning"] for stage in record["stages"]] == [1, 1, 1]
    assert record["survivors"] == {"cyber": ["y"], "physical": ["y"]}
    assert cli("show", record["name"], "--json").json["stages"] == record["stages"]
    assert "Stage 1, cyber, unsupported: z, q, r" in cli("cascade mine --fail x --ids --engine native").out
    cli("export mine --output out.csv")
    assert [row["direction"] for row in rows("out.csv")] == ["both", "both", "cyber-supports-physical"]
    assert [cli("show a --json").json[key] for key in COUNTS] == [5, 3, 3, 0]
    assert cli("inspect a --json").json["edges"] == 3
    assert "mine" in cli("delete a", code=2).err
    cli("delete mine")
    cli("delete a")
    listed = cli("list --json").json
    assert (listed["networks"], listed["plans"], len(listed["results"])) == ([], [], 2)


def test_the_one_line_compare_stores_once_and_matches_the_stored_form(cli, query):
    first = cli(f"compare {GERMANY} --json --csv ranking.csv --curves curves.csv").json
    assert "engines agree" in cli(f"compare {GERMANY}").out
    assert [len(group) for group in cli("list --json").json.values()] == [2, 3, 2]
    stored = cli("compare regular random unidirectional --trials 20 --no-check --json").json
    assert stored["plans"] == first["plans"] == cli(f"compare {GERMANY} --no-store --json").json["plans"]
    assert (len(first["checked_in_cypher"]), stored["checked_in_cypher"]) == (3, [])
    assert [float(row["robustness"]) for row in rows("ranking.csv")] == [
        p["robustness"] for p in first["plans"]
    ]
    assert len(rows("curves.csv")) == 303
    cli("export", first["name"], "--output", "again.csv")
    assert rows("again.csv") == rows("ranking.csv")
    about = query(
        "MATCH (:CpsResult {name: $name})-[a:CPS_ABOUT]->() RETURN max(a.robustness) AS best",
        name=first["name"],
    )
    assert about == [{"best": first["plans"][0]["robustness"]}]


def test_a_bad_links_file_stores_nothing(cli, store):
    store.keep(six_node())
    Path("links.csv").write_text("cyber,physical\nv1,w1\nv2,w33\n")
    message = cli("allocate v w --name bad --from links.csv", code=2).err
    assert 'links.csv, line 3: no node "w33" in network "w". Did you mean "w3"?' in message
    assert message.endswith("Nothing was stored.\n")
    assert len(store.contents()["plans"]) == 1


def test_allocate_stores_the_sources_that_it_is_given(cli, store):
    plan = cli(
        "allocate er:n=9,degree=3 sample:germany-backbone --name p --strategy random --links 70 --json"
    ).json
    assert (plan["physical"], plan["parameters"], plan["seed"]) == ("germany-backbone", {"links": 70}, 0)
    assert store.plan("p").cost == 70


def test_autonomous_nodes_outlive_an_optimisation_and_the_critical_node_is_found(cli, store):
    store.keep(six_node())
    cli("allocate v w --name few --strategy degree --links 3 --autonomous w6 --autonomous-count 1")
    out = cli("optimize v w --name more --keep few --add 3 --steps 8 --physical-ports 2").out
    assert "Gain over few" in out
    assert [store.plan("more").autonomous[layer].tolist() for layer in ("cyber", "physical")] == [[1], [2, 5]]
    assert "gained nothing" in cli("optimize v w --name full --k 6 --steps 1").out
    # Without v2, v3 is cut off; w3 then has no supporter, and the physical layer falls apart.
    assert cli("critical six --top 1 --json").json["nodes"][0]["id"] == "v2"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("cascade six", "say what fails"),
        ("cascade six --p 1.5", "from 0 to 1"),
        ("cascade six --p 0.5 --fail v1", "goes with neither"),
        ("cascade sx --p 0.5", 'Did you mean "six"'),
        ("allocate v w --name x", "either --strategy"),
        ("allocate v w --name six --strategy regular --k 1", "--replace"),
        ("allocate v w --name x --strategy regular --k 7", "from 1 to 36 links"),
        ("allocate v ww --name x --strategy regular --k 1", 'Did you mean "w"'),
        ("compare", "name the stored plans"),
        ("compare six --k 2", "compared as they are"),
        ("compare six --no-store", "compared as they are"),
        ("compare --cyber v --physical w --k 1 --no-store --engine cypher", "cannot go with"),
        ("compare --cyber v --physical w --k 1 --strategy regular --distribution 0,1", "not for regular"),
        ("compare --cyber v --physical w --k 1 --model gant", 'no model "gant". Did you mean "giant"'),
        ("compare six --csv nowhere/x.csv", "no folder"),
        ("export six --output x.doc", "x.doc"),
        ("allocate v w --name x --strategy regular --k 0", "from 1 to 36 links"),
        ("allocate v w --name x --strategy regular --k nan", "from 1 to 36 links"),
        ("compare six --trials 1000000000000", "from 1 to 198,019"),
        ("load er:n=1000000000000,degree=4 --name x", "20,000,000"),
        ("optimize v w --name six --k 1", "--replace"),
        ("optimize v w --name x --k 2 --cyber-ports 1", 'the cyber nodes ("v1"'),
        ("export --output x.csv", "--all"),
        ("show nothing", "designer list"),
    ],
)
def test_faults_in_the_input_exit_with_2_and_change_nothing(cli, store, words, message):
    store.keep(six_node())
    before = store.contents()
    outcome = cli(words, code=2)
    assert message in outcome.err
    assert (outcome.out, store.contents()) == ("", before)
