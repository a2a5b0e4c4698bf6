"""Another command's deletion commits in the middle of a query. Locks force each order of events."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from examples import path
from processes import wait_until

from designer import DatabaseError, InputError, Store, allocate, run_cascade
from designer.store.connection import Connection

BLOCKED = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status"
OVERTAKEN = "deleted or replaced by another command"


def overtaken(query, change, action):
    """Run `action` until it waits for the locks of `change`, and commit that under its feet."""
    with ThreadPoolExecutor(1) as pool, query.driver.session() as session:
        transaction = session.begin_transaction()
        transaction.run(change).consume()
        running = pool.submit(action)
        wait_until(lambda: running.done() or query(BLOCKED))
        assert not running.done(), running.result()
        transaction.commit()
        return running.result()


@pytest.mark.parametrize("action", ["save", "cascade"])
def test_links_to_nodes_that_vanish(store, query, action):
    plan = allocate(store.keep(path(40)), path(40), k=5)
    actions = {
        "save": lambda: store.save(plan),
        "cascade": lambda: run_cascade(plan, p=0.9, engine="cypher", store=store),
    }
    with pytest.raises(InputError, match=f'network "path" was {OVERTAKEN}'):
        overtaken(query, "MATCH (n:CpsNode|CpsEntry) DETACH DELETE n", actions[action])
    assert query("MATCH (n) WHERE NOT n:CpsSchema RETURN n") == []


def test_a_plan_that_is_cleared_while_its_network_is(store, query):
    store.keep(allocate(path(40), path(40), k=5))
    overtaken(query, "MATCH (n:CpsNode) DETACH DELETE n", lambda: store.delete("regular"))
    assert query("MATCH (n:CpsDraft|CpsPlan) RETURN n") == []


def test_a_draft_that_is_published_just_as_it_is_taken_for_dead(store, query):
    store.save(path(3))
    query("MATCH (e:CpsEntry) CREATE (:CpsDraft {key: e.key, kind: 'network', size: 3, touched: datetime()})")
    query("MATCH (d:CpsDraft) SET d.local = true, d.discarded = false")
    overtaken(query, "MATCH (d:CpsDraft) DELETE d", lambda: Store().close())
    assert store.network("path") == path(3)


def test_a_draft_that_vanishes_as_it_is_listed(store, query):
    store.save(path(3))
    query("CREATE (:CpsDraft), (:CpsDraft {key: 'half'})")  # What a reader sees of a node that is going.
    with Store() as other:
        assert other.network("path") == path(3)


@pytest.mark.parametrize("lost", ["key", "name", "kind", "created", "nodes"])
def test_an_entry_that_vanishes_as_it_is_listed(store, query, lost):
    store.save(path(3, "going"))
    store.save(path(4, "staying"))
    query(f"MATCH (e:CpsEntry {{name: 'going'}}) SET e:Going REMOVE e.{lost}")
    deletion = "MATCH (s:CpsSchema), (e:Going) SET s.changed = datetime() DELETE e"
    assert [entry["name"] for entry in overtaken(query, deletion, store.contents)["networks"]] == ["staying"]


def test_an_entry_that_stays_incomplete_was_changed_by_hand(store, query):
    store.save(path(3))
    query("MATCH (e:CpsEntry) REMOVE e.source")
    with pytest.raises(DatabaseError, match=r'"path" has lost "source".*other than designer'):
        store.contents()


@pytest.mark.parametrize(
    "question",
    ["network/read_edges", "plan/read_links", "cascade/supported", "cascade/components", "result/read"],
)
def test_content_that_loses_its_properties_as_it_is_read(cli, store, query, monkeypatch, question):
    store.keep(allocate(path(5), path(5), k=2))
    cli("cascade regular --p 1")
    read = Connection.read

    def read_too_late(self, name, /, **parameters):
        if name == question:
            query(
                "MATCH (n) WHERE n:CpsEntry OR n.position = 1 "
                "SET n = CASE WHEN n:CpsResult THEN {key: n.key} ELSE {network: n.network} END"
            )
        return read(self, name, **parameters)

    monkeypatch.setattr(Connection, "read", read_too_late)
    words = "export cascade-1 --output out.json" if question == "result/read" else "cascade regular --p 1"
    assert OVERTAKEN in cli(words, code=2).err
