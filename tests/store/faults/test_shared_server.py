"""A server that holds other work, or that cannot be used."""

import socket
import threading

import pytest
from examples import path

from designer import Network, allocate
from designer.store.address import Address
from designer.store.connection import Connection
from designer.store.local import LocalServer

ODD = [
    'it\'s "x"',
    "a`b}) DETACH DELETE n //",
    "two\nlines",
    "\x1b[2J\x1b]0;x\x07",
    "[bold]b[/]",
    "変電所 محطة",
    "$key",
]


def snapshot(query, where="true"):
    return query(
        f"""MATCH (n) WHERE {where} OPTIONAL MATCH (n)-[r]-() WITH n, r ORDER BY elementId(n), elementId(r)
        RETURN elementId(n), labels(n), properties(n), elementId(r), type(r), properties(r)"""
    )


def test_other_peoples_data_is_unchanged_by_every_command(cli, query):
    query(
        """CREATE (a:Network:Node {name: 'grid', network: 'grid', position: 0}), (b:Plan {name: 'even'}), (),
        (a)-[:CONNECTS {position: 0}]->(b), (b)-[:LINK {plan: 'even'}]->(a)"""
    )
    theirs = "none(label IN labels(n) WHERE label STARTS WITH 'Cps')"
    before = snapshot(query, theirs)
    assert len(before) == 5
    for words in [
        "load sample:germany-backbone --name grid",
        "load er:n=40,degree=6 --name grid --replace",
        "allocate grid grid --name even --strategy regular --k 1",
        "optimize grid grid --name even --k 2 --steps 2 --replace",
        "cascade even --p 0.7",
        "compare even --trials 2 --points 3 --engine cypher",
        "compare --cyber grid --physical grid --k 1 --trials 4 --layouts 2",
        "critical even",
        "theory --cyber grid --physical grid --k 2",
        "report comparison-2 --output page.html",
        "show even",
        "load neo4j:type=CONNECTS --name theirs",
        "export --all --output all.gz",
        *(f"delete {name}" for name in ("cascade-1", "even", "regular", "random", "unidirectional", "grid")),
        "load all.gz",
    ]:
        cli(words)
        assert snapshot(query, theirs) == before, words


def test_a_network_that_other_data_points_to_is_not_deleted(cli, store, query):
    store.save(path(3))
    query("MATCH (node:CpsNode {id: 'n1'}) CREATE (:Crew)-[:MAINTAINS]->(node)")
    before = snapshot(query, "NOT n:CpsSchema")
    for words in ("delete path", "load er:n=9,degree=4 --name path --replace"):
        assert 'did not make: "MAINTAINS"' in cli(words, code=2).err
    assert snapshot(query, "NOT n:CpsSchema") == before


@pytest.mark.parametrize("name", ODD)
def test_names_and_ids_stay_text(cli, store, name):
    network = store.keep(Network(ODD, [(i, i + 1) for i in range(len(ODD) - 1)], labels=ODD, name=f"{name}!"))
    plan = store.keep(allocate(network, network, k=1, name=name))
    assert store.plan(name) == plan
    assert cli("show --json", name).json["cyber"] == f"{name}!"
    assert name not in cli("cascade --json --fail", name, name).json["survivors"]["cyber"]
    spelled = name.replace("\n", r"\n").replace("\x1b", r"\x1b").replace("\x07", r"\x07")
    for words, *more in (
        ["list"],
        ["show", name],
        ["cascade --ids --fail", name, name],
        ["critical", name],
        ["compare --trials 2", name],
    ):
        out = cli(words, *more).out
        assert spelled in out
        assert "\x1b" not in out
    assert "\x1b" not in cli("delete", f"{name}!", code=2).err


def test_a_newer_schema_is_refused_untouched(cli, store, query):
    store.save(path(3))
    query(
        "MATCH (schema:CpsSchema) SET schema.version = 5 CREATE (:CpsDraft {key: 'theirs', discarded: true})"
    )
    before = snapshot(query)
    for words in ("list", "delete path", "load er:n=9,degree=4 --name other", "query RETURN(1)"):
        assert "has schema version 5" in cli(words, code=1).err
    assert snapshot(query) == before


@pytest.mark.parametrize(
    ("settings", "code", "message"),
    [
        ({"NEO4J_PASSWORD": "s3cret"}, 1, "refused the password"),
        ({"NEO4J_PASSWORD": ""}, 1, "Check NEO4J_USERNAME and NEO4J_PASSWORD"),
        ({"NEO4J_DATABASE": "missing"}, 1, 'has no database "missing"'),
        ({"NEO4J_URI": "bolt://neo4j:s3cret@127.0.0.1:1"}, 2, "must not hold a user or password"),
        ({"NEO4J_URI": "http://127.0.0.1:1"}, 2, "must start with one of bolt://"),
    ],
)
def test_wrong_settings(cli, query, home, monkeypatch, settings, code, message):
    address = LocalServer(home).start()
    for name, value in ({"NEO4J_URI": address.uri, "NEO4J_PASSWORD": address.password} | settings).items():
        monkeypatch.setenv(name, value)
    err = cli("list", code=code).err
    assert message in err
    assert "s3cret" not in err
    assert address.password not in err


@pytest.mark.parametrize(("scheme", "listens"), [("bolt", False), ("neo4j", False), ("bolt", True)])
def test_a_server_that_refuses_or_never_answers(cli, monkeypatch, scheme, listens):
    monkeypatch.setattr("designer.store.connection._CONNECT_SECONDS", 0.5)
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        if listens:
            dead.listen()
        monkeypatch.setenv("NEO4J_URI", f"{scheme}://127.0.0.1:{dead.getsockname()[1]}")
        err = cli("list", code=1).err
    assert all(part in err for part in ("cannot reach Neo4j", "unset NEO4J_URI", "--no-store"))


def greet(listener, major, minor):
    """Agree on a version of Bolt as an old server does, and answer each message with success."""
    success = b"\xb1\x70\xa1\x86server\x8bNeo4j/" + f"{major}.{minor}.0".encode()
    with listener.accept()[0] as client, client.makefile("rb") as stream:
        stream.read(20)
        client.sendall(bytes([0, 0, minor, major]))
        while size := stream.read(2):
            if stream.read(int.from_bytes(size)) not in (b"", b"\xb0\x02"):  # The second one is goodbye.
                client.sendall(len(success).to_bytes(2) + success + b"\0\0")
                success = b"\xb1\x70\xa0"  # Only the first answer names the server.


@pytest.mark.parametrize("bolt", [(4, 4), (5, 0), (0, 0)])
def test_a_server_that_is_too_old(cli, monkeypatch, bolt):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=greet, args=(listener, *bolt), daemon=True).start()
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{listener.getsockname()[1]}")
        err = cli("list", code=1).err
    assert all(part in err for part in ("is too old", "Neo4j 5.26 or later")), err


def test_a_server_that_may_be_too_old_gets_a_warning(caplog):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=greet, args=(listener, 5, 4), daemon=True).start()
        Connection(Address(f"bolt://127.0.0.1:{listener.getsockname()[1]}")).close()
    assert "Queries may fail on one before Neo4j 5.26" in caplog.text


def test_the_status_is_that_of_the_named_database(cli, query, home, monkeypatch):
    address = LocalServer(home).start()
    monkeypatch.setenv("NEO4J_URI", address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", address.password)
    assert cli("db status --json").json["running"]
    monkeypatch.setenv("NEO4J_DATABASE", "missing")
    status = cli("db status --json").json
    assert not status["running"]
    assert 'has no database "missing"' in status["problem"]
