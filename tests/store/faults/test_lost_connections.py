"""A relay on loopback stands between a command and the real server, and drops one connection."""

import select
import socket
import socketserver
import threading
from contextlib import suppress

import pytest

from designer import read_network
from designer.store.local import LocalServer

COMMIT = b"\x00\x02\xb0\x12"  # Bolt's message, with the length before it.


class Relay(socketserver.BaseRequestHandler):
    def handle(self):
        cues = self.server.cues
        with suppress(OSError), socket.create_connection(self.server.target) as neo4j:
            while data := (sender := select.select([self.request, neo4j], [], [])[0][0]).recv(1 << 20):
                (self.request if sender is neo4j else neo4j).sendall(data)
                if sender is self.request and cues and cues[0] in data and cues.pop(0) and not cues:
                    neo4j.recv(1)  # The server has acted, and the client never hears of it.
                    return


@pytest.fixture
def cues(store, home, monkeypatch):
    """The connection is dropped once the client has sent each of these in turn."""
    address = LocalServer(home).start()
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.target, relay.cues = ("127.0.0.1", int(address.uri.rsplit(":", 1)[1])), []
        threading.Thread(target=relay.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{relay.server_address[1]}")
        monkeypatch.setenv("NEO4J_PASSWORD", address.password)
        yield relay.cues
        relay.shutdown()


def test_a_batch_that_is_cut_off_is_retried_and_written_once(cues, cli, store, query):
    cues.append(b"CREATE (one)")
    cli("load sample:germany-grid --name grid")
    assert not cues
    assert store.network("grid") == read_network("sample:germany-grid")
    assert query("RETURN COUNT { ()-[:CPS_CONNECTS]->() } AS edges") == [{"edges": 752}]


def test_a_commit_whose_answer_is_lost_is_not_reported_as_a_failure_to_store(cues, cli, store):
    cues += [b"CREATE (network:", COMMIT]
    err = cli("load sample:germany-grid --name grid", code=1).err
    assert "may or may not have been made" in err
    assert "Nothing was stored" not in err
    assert store.network("grid") == read_network("sample:germany-grid")
