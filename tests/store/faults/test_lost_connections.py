"""A relay on loopback stands between a command and the real server, and drops connections."""

import os
import select
import socket
import socketserver
import threading
from contextlib import suppress

import neo4j
import pytest
from examples import six_node
from processes import wait_until

from designer import Store, read_network
from designer.store.local import LocalServer

COMMIT = b"\x00\x02\xb0\x12"  # Bolt's message, with the length before it.


class Relay(socketserver.BaseRequestHandler):
    def handle(self):
        cues = self.server.cues
        with suppress(OSError), socket.create_connection(self.server.target) as target:
            while ready := select.select([self.request, target], [], [], self.server.idle_seconds)[0]:
                if not (data := (sender := ready[0]).recv(1 << 20)):
                    return
                self.server.sent += [data] * (sender is self.request)
                (self.request if sender is target else target).sendall(data)
                if sender is self.request and cues and cues[0] in data and cues.pop(0) and not cues:
                    target.recv(1)  # The server has acted, and the client never hears of it.
                    return


@pytest.fixture
def relay(store, home, monkeypatch):
    address = LocalServer(home).start()
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.target, relay.cues = ("127.0.0.1", int(address.uri.rsplit(":", 1)[1])), []
        relay.idle_seconds, relay.sent = None, []
        threading.Thread(target=relay.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{relay.server_address[1]}")
        monkeypatch.setenv("NEO4J_PASSWORD", address.password)
        monkeypatch.setattr("designer.store.cleanup._HEARTBEAT_SECONDS", 0.2)
        yield relay
        relay.shutdown()


@pytest.fixture
def cues(relay):
    """The connection is dropped once the client has sent each of these in turn."""
    return relay.cues


def test_a_batch_that_is_cut_off_is_retried_and_written_once(cues, cli, store, query):
    cues.append(b"CREATE (one)")
    cli("load sample:germany-grid --name grid")
    assert not cues
    assert store.network("grid") == read_network("sample:germany-grid")
    assert query("RETURN COUNT { ()-[:CPS_CONNECTS]->() } AS edges") == [{"edges": 752}]


def test_a_commit_whose_answer_is_lost_is_not_reported_as_a_failure_to_store(cues, cli, store):
    cues += [b"CREATE (network:", COMMIT]
    err = cli("load sample:germany-grid --name grid", code=1).err
    assert err.endswith(" The last change may or may not have been made: `designer list` will show.\n")
    assert store.network("grid") == read_network("sample:germany-grid")


BEACONS = "SHOW TRANSACTIONS YIELD * WHERE metaData.designer_draft IS NOT NULL RETURN transactionId AS id"
SILENT = "SHOW TRANSACTIONS YIELD metaData WHERE metaData.silent RETURN metaData"
DRAFTS = "MATCH (d:CpsDraft) RETURN d.key AS key, d.touched AS touched ORDER BY key"


def test_a_proxy_that_ends_idle_connections_leaves_the_heartbeats(relay, query):
    relay.idle_seconds = 2
    auth = "neo4j", os.environ["NEO4J_PASSWORD"]
    with (
        Store() as remote,
        remote.graph(six_node()),
        neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth) as driver,
        driver.session() as session,
    ):
        session.begin_transaction(
            metadata={"silent": True}
        )  # Younger than the heartbeats, and sends nothing.
        assert query(SILENT)
        wait_until(lambda: not query(SILENT))
        assert len(query(BEACONS)) == 3


def test_a_draft_with_no_heartbeat_is_spared_while_its_command_lives(relay, query):
    with Store() as remote, remote.graph(six_node()):
        query("TERMINATE TRANSACTIONS $ids", ids=[row["id"] for row in query(BEACONS)])
        query("MATCH (d:CpsDraft) SET d.touched = datetime() - duration('PT1H')")
        wait_until(lambda: not query(BEACONS))
        wait_until(
            lambda: not query("MATCH (d:CpsDraft) WHERE d.touched < datetime() - duration('PT1M') RETURN d")
        )
        Store().close()
        assert len(query(DRAFTS)) == 3


@pytest.mark.parametrize(("silence", "left"), [("PT30S", 1), ("PT90S", 0)])
def test_a_dead_commands_draft_on_a_shared_server_goes_after_a_minute(store, query, silence, left):
    query(
        """CREATE (:CpsDraft {key: 'k', kind: 'plan', size: 0, local: false, discarded: false,
        touched: datetime() - duration($silence)})""",
        silence=silence,
    )
    Store().close()
    assert len(query(DRAFTS)) == left


def test_a_command_first_asks_the_leader_so_that_its_reads_are_not_behind(relay, cli):
    cli("list")
    begins = [data for data in relay.sent if b"tx_timeout" in data]
    only_reads = [b"\x84mode\x81r" in data for data in begins]  # Bolt's spelling of {mode: "r"}.
    assert only_reads == [False] + [True] * (len(begins) - 1)
    assert all(b"bookmarks" in data for data in begins[1:])
    assert len(begins) > 2
