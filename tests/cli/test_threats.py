"""The commands under searched attacks, tables of outages and failing edges."""

import pytest
from examples import germany, path, six_node

from designer import Comparison, Network, Plan, allocate
from designer.report.cautions import scope, searched


@pytest.fixture
def german(store):
    return [store.keep(allocate(*germany(), strategy, k=2, seed=1)) for strategy in ("regular", "nearest")]


def test_attack_proves_what_it_can_and_says_when_it_cannot(cli, german):
    found = cli("attack regular --size 3 --steps 100 --json").json
    assert found["attacked"] == {"cyber": ["Bayreuth", "Karlsruhe", "Wuerzburg"], "physical": []}
    assert (round(found["share"], 3), found["proved"]) == (0.829, True)
    assert cli("show --json", found["name"]).json["survivors"] == found["survivors"]
    assert "Proved: no other choice of 1 link is worse." in cli("attack regular --size 1 --layer links").out
    assert "a worse one may exist" in cli("attack regular --size 6 --steps 1").out


def test_attack_shows_labels_as_text(cli, store, tmp_path):
    grid = Network(["1", "2", "3"], [(0, 1), (1, 2)], labels=["[b]Mill\x1b", "", "Farm"])
    store.keep(Plan(path(1), grid, [(0, 0), (0, 1), (0, 2)], name="small"))
    out = cli("attack small --size 1 --layer physical-edges --plot cut.svg").out
    assert "physical-edges  1--2  [b]Mill\\x1b--2" in out
    assert "Stage 2, physical, disconnected: [b]Mill\\x1b (1)" in out
    assert (tmp_path / "cut.svg").exists()


def test_several_attacks_give_one_table_and_say_where_the_winner_is_behind(cli, german):
    result = cli(
        "compare regular nearest --trials 20 --attack random --attack random@physical --attack worst:steps=1"
    )
    assert ["plan", "random", "random@physical", "worst:steps=1"] in map(str.split, result.out.splitlines())
    rows = [line.split() for line in result.out.splitlines() if line.count("0.") == 3 and "(" not in line]
    assert [[cell.startswith("*") for cell in row[1:]] for row in rows] == [
        [True, False, True],
        [False, True, False],
    ]
    assert 'Under random@physical, "nearest" is behind "regular" by 0.0' in result.out
    assert scope(Comparison(cli("show comparison-1 --json").json)) == searched(("worst",))
    assert "random@cyber only. --attack all" in cli("compare regular --trials 2").out


def test_named_nodes_are_ranked_by_outcome_with_no_word_of_noise(cli, german):
    out = cli("compare regular nearest --fail Kiel").out
    assert out.split()[:3] == ["plan", "links", "outcome"]
    assert out.split("\n\n")[2] == "regular and nearest end the same."


def test_a_rare_loss_is_not_rounded_away(cli, german, tmp_path):
    (tmp_path / "s.csv").write_text("scenario,layer,id,weight\nrare,cyber,Kiel,1\ncalm,,,99\n")
    out = cli("compare regular --attack scenarios:s.csv").out
    assert " 0.9999 " in out
    assert 'The worst scenario for "regular", "rare", leaves 99.0%.' in out


def test_the_terminal_gives_the_cautions_of_the_page(cli, store, german):
    store.keep(six_node())
    result = cli("compare regular six --trials 2")
    assert "not all on the same networks" in result.out
    assert "The budgets differ" in result.out
    assert "warning: The budgets differ" in cli("compare regular six --trials 2 --json").err


def test_scenarios_run_on_both_engines_and_the_report_outlives_the_file(cli, store, tmp_path):
    store.keep(six_node())
    (tmp_path / "s.csv").write_text("scenario,layer,id\n<a>,cyber,v2\n<a>,physical,w3--w4\nb,link,v1--w1\n")
    words = "compare six --attack scenarios:s.csv --trials 3 --points 3 --json"
    native, cypher = cli(words).json, cli(words, "--engine", "cypher").json
    assert native["plans"] == cypher["plans"]
    record = cli("cascade six --attack scenarios:s.csv --scenario b --json").json
    assert record["cut"] == [{"layer": "links", "ends": ["v1", "w1"]}]
    assert 'Did you mean "<a>"' in cli("cascade six --attack scenarios:s.csv --scenario <a", code=2).err
    (tmp_path / "s.csv").unlink()
    cli("report --output s.html", native["name"])
    page = (tmp_path / "s.html").read_text()
    assert "The attack takes out 1 cyber node and 1 physical edge." in page
    assert "<bdi>&lt;a&gt;</bdi>" in page


def test_a_refused_attack_stores_nothing(cli, query):
    pair = "--cyber sample:germany-backbone --physical sample:germany-grid --k 2"
    assert "swapped" in cli(f"compare {pair} --attack disc:lon=53.5,lat=10,km=80", code=2).err
    assert not any(cli("list --json").json.values())


def test_losses_with_no_attack_are_told_with_the_way_out(cli, store, tmp_path):
    store.keep(path(4))
    (tmp_path / "some.csv").write_text(
        "cyber,physical,direction\nn0,n0,both\nn1,n1,physical-supports-cyber\n"
    )
    said = 'With no attack, "some" loses 3 cyber nodes and 3 physical nodes (5 with no supporter).'
    for words in ("allocate path path --name some --from some.csv", "compare some", "critical some"):
        result = cli(words)
        assert said in result.out + result.err
        assert "--autonomous-unlinked" in result.out + result.err
    result = cli("allocate path path --name whole --from some.csv --autonomous-unlinked --json")
    assert result.err.count("\n") == 1  # It only says which columns were read.
    assert "unattacked" not in result.json
    assert cli("compare whole --json").json["plans"][0]["autonomous"] == {"cyber": 2, "physical": 3}
