"""Kill -9 in the middle of a write: every name still stands for something whole."""

import os
import signal
from contextlib import contextmanager

import pytest
from examples import path
from processes import finish, start, wait_until

from designer import Store, allocate, read_network
from designer.store.connection import batches

BATCH = 1000  # A tenth of the real size, so that less data makes as many batches.
LARGE = "er:n=3000,degree=4,seed=1"
WRITING = "MATCH (d:CpsDraft {discarded: false}) WHERE size(d.batches) >= 2 RETURN d"
CLEARING = """MATCH (d:CpsDraft {discarded: true})
WHERE COUNT { (:CpsNode {network: d.key}) } + COUNT { ()-[:CPS_LINK {plan: d.key}]->() } < d.size RETURN d"""
PATTERNS = ("(:CpsNode)", "()-[:CPS_CONNECTS]->()", "()-[:CPS_LINK]->()", "(:CpsDraft)")
LIVING = "SHOW TRANSACTIONS YIELD metaData WHERE metaData.designer_draft IS NOT NULL RETURN metaData"
BLOCKED = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status"
# Once the query `moment` finds a row, the command waits between two transactions until its input is closed.
PAUSE = """
import sys
from designer.store.connection import Connection, batches

def transact_and_pause(self, work, transact=Connection.transact, **options):
    value = transact(self, work, **options)
    if self._driver.execute_query({moment!r}).records:
        sys.stdin.read()
    return value

Connection.transact = transact_and_pause
batches.__defaults__ = ({batch},)
"""


@pytest.fixture(autouse=True)
def _small_batches(monkeypatch):
    monkeypatch.setattr(batches, "__defaults__", (BATCH,))


@contextmanager
def held(query, words, moment):
    """Start a command, and hold it up at `moment`: after a batch that it clears, or within one it writes."""
    read_end, write_end = os.pipe()
    command = start(words, setup=PAUSE.format(moment=moment, batch=BATCH), stdin=read_end)
    os.close(read_end)
    with os.fdopen(write_end, "w") as pause, query.driver.session() as session:
        wait_until(lambda: query(moment), command)
        if moment != CLEARING:
            # The next batch writes its rows, and then waits for this lock on its draft.
            session.begin_transaction().run(moment.replace("RETURN", "SET d.held = true RETURN")).consume()
            pause.close()
            wait_until(lambda: query(BLOCKED), command)
        yield command


def kill(query, words, moment):
    with held(query, words, moment) as command:
        command.kill()
        assert finish(command)[0] == -signal.SIGKILL
    wait_until(lambda: not query(LIVING))
    assert query("MATCH (d:CpsDraft) RETURN d")


def everything(query):
    """Read all that is stored through a new connection, and check that the graph holds nothing more."""
    with Store() as store:
        networks = {entry["name"]: store.network(entry["name"]) for entry in store.contents()["networks"]}
        plans = {entry["name"]: store.plan(entry["name"]) for entry in store.contents()["plans"]}
    counts = ", ".join(f"COUNT {{ {pattern} }}" for pattern in PATTERNS)
    assert query(f"RETURN [{counts}] AS counts")[0]["counts"] == [
        sum(map(len, networks.values())),
        sum(len(network.edges) for network in networks.values()),
        sum(len(plan.links) for plan in plans.values()),
        0,
    ]
    return networks | plans


def test_a_killed_load_leaves_nothing(query):
    kill(query, f"load {LARGE} --name grid", WRITING)
    assert everything(query) == {}


def test_a_killed_replace_leaves_the_old_network_or_the_new(store, query):
    store.save(path(3, "grid"))
    kill(query, f"load {LARGE} --name grid --replace", WRITING)
    assert everything(query) == {"grid": path(3)}

    store.save(read_network(LARGE, name="grid"), replace=True)
    kill(query, "load sample:germany-grid --name grid --replace", CLEARING)
    assert everything(query) == {"grid": read_network("sample:germany-grid")}


def test_a_killed_delete_is_finished_by_the_next_command(store, query):
    store.save(read_network(LARGE, name="grid"))
    kill(query, "delete grid", CLEARING)
    assert everything(query) == {}


@pytest.mark.parametrize("moment", ["allocate", "replace", "delete"])
def test_a_plan_is_whole_or_absent(store, query, moment):
    network = store.keep(path(300, "line"))
    old = {"plan": store.keep(allocate(network, network, k=20, name="plan"))} if moment != "allocate" else {}
    if moment == "delete":
        kill(query, "delete plan", CLEARING)
    else:
        kill(query, "allocate line line --name plan --strategy random --k 20 --replace", WRITING)
    assert everything(query) == {"line": network} | (old if moment == "replace" else {})


def test_clearing_up_spares_a_load_that_is_still_running(query):
    with held(query, f"load {LARGE} --name slow", WRITING) as slow:
        slow.send_signal(signal.SIGSTOP)
    try:
        kill_while_one_lives(query)
    finally:
        slow.send_signal(signal.SIGCONT)
    assert finish(slow)[0] == 0
    assert everything(query) == {"slow": read_network(LARGE)}


def kill_while_one_lives(query):
    (living,) = query("MATCH (d:CpsDraft) RETURN d.key AS key")
    with held(
        query, f"load {LARGE} --name dead", WRITING.replace("WHERE", f"WHERE d.key <> '{living['key']}' AND")
    ) as dead:
        dead.kill()
        finish(dead)
    wait_until(lambda: len(query(LIVING)) == 1)
    Store().close()
    assert query("MATCH (d:CpsDraft) RETURN d.key AS key") == [living]
