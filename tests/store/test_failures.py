"""A cascade's failures as relationships."""

import re

import pytest
from examples import germany, path, six_node
from processes import finish, start, wait_until

from designer import DatabaseError, Store, allocate
from designer.store.connection import CYPHER, Connection, query_text

FAILED = """MATCH (:CpsResult {name: $name})-[f:CPS_FAILED|CPS_CUT]->(n)
RETURN [f.stage, f.layer, f.cause, n.id, f.to] AS row ORDER BY row"""
ALL = "RETURN COUNT { ()-[:CPS_FAILED|CPS_CUT]->() } AS count"


def failed(query, name="cascade-1"):
    return [tuple(filter(lambda cell: cell is not None, each["row"])) for each in query(FAILED, name=name)]


def test_who_failed_when_and_why(store, cli, query):
    store.keep(six_node())
    cli("cascade six --fail v1 --fail v2")
    assert failed(query) == [
        (0, "cyber", "attacked", "v1"),
        (0, "cyber", "attacked", "v2"),
        (1, "cyber", "disconnected", "v3"),
        (2, "physical", "disconnected", "w1"),
        (2, "physical", "disconnected", "w6"),
        (2, "physical", "unsupported", "w2"),
        (2, "physical", "unsupported", "w3"),
        (3, "cyber", "unsupported", "v6"),
    ]
    assert cli("show cascade-1 --json").json["traced"] is True


def test_a_cut_edge_and_the_trips_of_a_power_flow(store, cli, query):
    store.keep(allocate(*germany(), k=2))
    cli("cascade regular --fail Hamburg--Kiel")
    assert failed(query) == [(0, "cyber-edges", "attacked", "Hamburg", "Kiel")]
    found = cli("cascade regular --model flow --control none --p 0.9 --json").json
    rows = failed(query, found["name"])
    trips = [
        (trip["step"], "physical-edges", "tripped", trip["from"], trip["to"]) for trip in found["tripped"]
    ]
    assert trips
    assert [row for row in rows if row[2] == "tripped"] == sorted(trips)
    assert sum(row[1] == "physical" for row in rows) == 571 - len(found["survivors"]["physical"])


def test_they_outlive_the_plan_but_not_a_network(store, cli, query):
    store.keep(six_node())
    for _ in range(2):
        cli("cascade six --fail v1 --fail v2")
    store.delete("six")
    store.delete("cascade-2")
    assert query(ALL) == [{"count": 8}]
    cli("export --all --output all.gz")
    store.delete("cascade-1")
    cli("load all.gz")
    assert query(ALL) == [{"count": 8}]

    store.delete("w")
    assert query(ALL) == [{"count": 0}]
    assert "not in the graph" in cli("show cascade-1").err
    cli("export --all --output all.gz")
    store.delete("cascade-1")
    cli("load all.gz")
    assert store.describe("cascade-1")["traced"] is False


def test_loading_the_network_again_restores_them(store, cli, query):
    plan = store.keep(six_node())
    cli("cascade six --fail v1 --fail v2")
    before = failed(query)
    for name in ("six", "v", "w"):
        store.delete(name)
    store.save(plan.cyber)
    assert store.describe("cascade-1")["traced"] is False
    store.save(plan.physical.renamed("again"))
    assert (failed(query), store.describe("cascade-1")["traced"]) == (before, True)
    store.save(plan.cyber, replace=True)
    assert (failed(query), store.describe("cascade-1")["traced"]) == (before, True)


def test_a_fault_of_our_own_is_not_taken_for_a_lost_network(store, cli, monkeypatch):
    store.keep(six_node())
    cli("cascade six --fail v1")
    monkeypatch.setattr("designer.store.failures._failed_parts", lambda record: {}["missing"])
    with pytest.raises(KeyError):
        store.save_result("cascade", store.result("cascade-1"))


def test_what_an_interrupted_command_began_is_finished_once(store, cli, query, monkeypatch):
    store.keep(allocate(path(6000), path(6000), k=1))
    write = Connection.write

    def cut_off(self, name, /, **parameters):
        if name == "result/write_failures" and parameters["start"]:
            raise DatabaseError("cut off")
        return write(self, name, **parameters)

    with monkeypatch.context() as patched:
        patched.setattr(Connection, "write", cut_off)
        cli("cascade regular --p 0 --engine native", code=1)
    assert query(ALL) == [{"count": 10_000}]
    assert '"cascade-1"' in cli("query", ALL).err

    with query.driver.session() as session, session.begin_transaction() as holding:
        holding.run("MATCH (s:CpsSchema) SET s.changed = 0").consume()
        commands = [start("list") for _ in range(2)]
        wait_until(
            lambda: len(query("SHOW TRANSACTIONS WHERE status STARTS WITH 'Blocked'")) == 2, commands[0]
        )
    assert [finish(command)[0] for command in commands] == [0, 0]
    assert query(ALL) == [{"count": 12_000}]


@pytest.mark.parametrize(
    "change", ["MATCH (n:CpsNode) SET n.id = 'x' + n.id", "MATCH (r:CpsResult) SET r.document = '{'"]
)
def test_a_change_by_hand_does_not_block_the_store(store, cli, query, change):
    store.keep(six_node())
    cli("cascade six --fail v1")
    query("MATCH (r:CpsResult) REMOVE r.traced")
    query(change)
    with Store() as other:
        assert other.describe("cascade-1")["traced"] is False


def test_setting_up_makes_every_name_that_is_written_later(store, cli, query):
    made = query_text("schema/names")
    texts = "".join(file.read_text() for file in CYPHER.rglob("*.cypher"))
    assert set(re.findall(r"\b(?:Cps|CPS_)\w+", texts)) == set(re.findall(r"\b(?:Cps|CPS_)\w+", made))
    for words in (
        "allocate sample:germany-backbone sample:germany-grid --name even --strategy regular --k 2",
        "cascade even --model flow --control none --p 0.9",
        "compare even --trials 2 --points 3 --model supply",
    ):
        cli(words)
    with store.graph(six_node()):  # So that there are drafts.
        rows = query(
            "MATCH (n) OPTIONAL MATCH (n)-[r]->() UNWIND keys(n) + coalesce(keys(r), []) AS key RETURN "
            "DISTINCT key"
        )
    written = {row["key"] for row in rows} | set(re.findall(r"SET \w+\.(\w+) =", texts))
    assert len(written) > 50
    assert written <= set(re.findall(r"(\w+): (?:0|'')", made))
