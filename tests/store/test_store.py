import re
from dataclasses import replace

import numpy as np
import pytest
from examples import germany, path, six_node

from designer import DatabaseError, InputError, Network, Store, allocate, read_network, with_autonomous
from designer.store.connection import CYPHER
from designer.store.local import LocalServer


def counts(query):
    return query(
        "RETURN COUNT { (:CpsNode) } AS nodes, COUNT { ()-->() } AS edges, COUNT { (:CpsDraft) } AS drafts"
    )[0]


def test_networks_and_plans_come_back_whole(store):
    plan = with_autonomous(allocate(*germany(), "unidirectional", k=2, seed=7), count=3)
    store.keep(plan)
    with Store() as other:
        back = other.plan("unidirectional")
    assert back == plan
    assert (back.strategy, back.parameters, back.seed) == ("unidirectional", plan.parameters, 7)
    assert (back.physical.labels, back.physical.source) == (plan.physical.labels, "sample:germany-grid")
    np.testing.assert_array_equal(back.cyber.coordinates, plan.cyber.coordinates)


def test_what_runs_along_lines_is_shown_backed_up_and_deleted_with_its_plan(store, query, tmp_path):
    bare = allocate(path(3, "routers"), path(4, "buses"), k=1, ordered=True)
    plan = store.keep(replace(bare, along=[(0, 1, 2, 0), (0, 1, 2, 2), (1, 0, 0, 2)]))
    example = re.findall(r"(?s)```cypher\n(.*?)```", (CYPHER.parent / "docs/schema.md").read_text())[-1]
    (row,) = query(example)
    assert (row["line"], sorted(row["carried"])) == ("n2--n3", ["n0--n0", "n1--n2"])
    store.backup(tmp_path / "all.gz")
    store.delete(plan.name)
    assert counts(query) == {"nodes": 7, "edges": 5, "drafts": 0}
    store.restore(tmp_path / "all.gz")
    assert store.plan(plan.name) == plan != bare
    query("MATCH ()-[along:CPS_ALONG {layer: 'links'}]->() DELETE along")
    with pytest.raises(DatabaseError, match="has been changed"):
        store.plan(plan.name)


def test_more_than_one_batch_with_a_hub(store, query, monkeypatch):
    monkeypatch.setattr("designer.store.cleanup._MOST_RELATIONSHIPS", 4000)
    size = 10_500
    star = Network(map(str, range(size)), [(0, leaf) for leaf in range(1, size)], name="star")
    plan = store.keep(allocate(path(2), star, k=1))
    assert store.plan(plan.name) == plan
    for name in (plan.name, "star", "path"):
        store.delete(name)
    assert counts(query) == {"nodes": 0, "edges": 0, "drafts": 0}


def test_a_person_can_query_what_is_stored(store, query):
    store.keep(six_node())
    rows = query(
        """MATCH (plan:CpsPlan {name: 'six'})
           MATCH (:CpsNode {id: 'v6'})-[link:CPS_LINK {plan: plan.key}]->(physical)
           RETURN physical.id AS id, link.direction AS direction ORDER BY id"""
    )
    assert rows == [{"id": "w1", "direction": "both"}, {"id": "w6", "direction": "both"}]
    assert query("MATCH (s:CpsSchema) RETURN s.version AS version") == [{"version": 4}]
    assert len(query("SHOW CONSTRAINTS")) == 5


def test_a_name_in_use_needs_replace(store, query):
    store.save(path(3))
    with pytest.raises(InputError, match=r'network named "path" is already stored.*replace=True'):
        store.save(path(4))
    store.save(path(4), replace=True)
    assert store.network("path") == path(4)
    assert counts(query) == {"nodes": 4, "edges": 3, "drafts": 0}
    with pytest.raises(InputError, match="network named"):
        store.save(allocate(path(4), path(4), k=1, name="path"), replace=True)


def test_a_network_in_use_is_neither_replaced_nor_deleted(store):
    store.keep(six_node())
    with pytest.raises(InputError, match='used by plans: "six"'):
        store.delete("v")
    with pytest.raises(InputError, match='used by plans: "six"'):
        store.save(path(2, name="w"), replace=True)
    assert store.plan("six") == six_node()


def test_plans_on_the_same_networks_are_independent(store):
    first, second = (store.keep(allocate(path(5), path(7), "random", k=2, seed=seed)) for seed in (1, 2))
    assert (first.name, second.name) == ("random", "random-2")
    store.delete("random")
    assert store.plan("random-2") == second


def test_keep_reuses_what_is_there(store):
    store.save(path(3, name="mine"))
    assert store.keep(path(3)).name == "mine"
    assert store.keep(six_node()).name == store.keep(six_node().renamed("again")).name == "six"
    assert [len(group) for group in store.contents().values()] == [3, 1, 0]


def test_a_plan_needs_its_networks(store):
    with pytest.raises(InputError, match='network "v" is not stored'):
        store.save(six_node())


def test_wrong_names_get_help(store):
    store.keep(six_node())
    with pytest.raises(InputError, match=r'no plan named "sixx" is stored. Did you mean "six"'):
        store.plan("sixx")
    with pytest.raises(InputError, match='"v" is a network, not a plan'):
        store.plan("v")
    for name in ("", " ", "x" * 201, "\udcff"):
        with pytest.raises(InputError, match="name"):
            store.save(path(2, name=name))


@pytest.mark.parametrize(
    "change",
    ["MATCH (n:CpsNode {id: 'w3'}) DETACH DELETE n", "MATCH ()-[l:CPS_LINK]->() SET l.direction = 'up'"],
)
def test_a_change_by_hand_is_noticed(store, query, change):
    store.keep(six_node())
    query(change)
    with pytest.raises(DatabaseError, match="by something other than designer"):
        store.plan("six")


def test_neo4j_uri_chooses_the_server(store, home, spare_home, monkeypatch):
    store.save(read_network("er:n=20,degree=2", name="there"))
    address = LocalServer(home).start()
    monkeypatch.setenv("NEO4J_PASSWORD", address.password)
    for scheme in ("bolt", "neo4j"):
        monkeypatch.setenv("NEO4J_URI", address.uri.replace("bolt", scheme))
        with Store() as remote:
            assert len(remote.network("there")) == 20
            remote.delete(remote.keep(path(2)).name)
    assert not spare_home.exists()


def test_every_query_is_a_file_and_every_file_is_used():
    source = "".join(file.read_text() for file in (CYPHER.parent / "designer").rglob("*.py"))
    assert not re.search(r"\b(MATCH|MERGE|UNWIND) [($]", re.sub("Example: .*", "", source))
    unused = [file for file in CYPHER.rglob("*.cypher") if f'{file.stem}"' not in source]
    assert unused == []
