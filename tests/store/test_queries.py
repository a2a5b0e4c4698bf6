"""`designer query` and `Store.query`."""

import json
import socket
from pathlib import Path

import pandas as pd
import pytest
from examples import six_node

from designer import DatabaseError, InputError, Store
from designer.store.local import LocalServer

COUNT = "RETURN COUNT { () } AS nodes"
EVERY_TYPE = """MATCH p = (a:A)-[r]->() RETURN a, r, size(nodes(p)) AS n, p, date('2026-01-02') AS day,
  duration('PT90M') AS span, point({longitude: 7, latitude: 51}) AS at, {x: [0.0 / 0.0, null]} AS map"""


def test_a_table_and_a_frame(store, cli):
    store.keep(six_node())
    text = """MATCH (n:CpsNetwork) WHERE n.nodes >= $least
    RETURN n.name AS name, n.nodes * 1000 AS size ORDER BY name"""
    assert cli("query --param least=6", text).out.split()[3:] == ["v", "6000", "w", "6000"]
    assert store.query(text, {"least": 6}).to_dict("list") == {"name": ["v", "w"], "size": [6000, 6000]}
    assert list(store.query(text, {"least": 7}).columns) == ["name", "size"]


def test_whole_numbers_keep_their_digits_beside_a_null(store):
    assert store.query("UNWIND [$n, null] AS n RETURN n", {"n": 2**62 + 1})["n"].tolist() == [
        2**62 + 1,
        pd.NA,
    ]


def test_every_type_is_written_as_json(query, cli):
    query("CREATE (:A {name: 'a'})-[:R {km: 2.5}]->()")
    cli("query --output rows.json", EVERY_TYPE)
    found = json.loads(Path("rows.json").read_text())
    assert found == cli("query --json", EVERY_TYPE).json
    (row,) = found["rows"]
    assert (row["a"]["labels"], row["a"]["properties"]) == (["A"], {"name": "a"})
    assert (row["r"]["type"], row["r"]["start"]) == ("R", row["a"]["element_id"])
    assert row["p"]["relationships"] == [row["r"]]
    assert [row[key] for key in ("n", "day", "span", "map")] == [
        2,
        "2026-01-02",
        "PT1H30M",
        {"x": ["nan", None]},
    ]
    assert row["at"] == {"srid": 4326, "longitude": 7, "latitude": 51}


def test_text_stays_text_from_a_file_to_a_spreadsheet_or_a_terminal(query, cli):
    Path("my query").write_text("// Köln\r\nRETURN $a AS a, $b AS b, [1] AS c;", encoding="utf-8-sig")
    words = ["my query", "--param", "a==1+1", "--param", "b=') CREATE (n) //\x1b[2J"]
    assert "\\x1b[2J" in cli("query", *words).out
    cli("query --output rows.csv", *words)
    assert Path("rows.csv").read_text().splitlines()[1].startswith(""""\'=1+1",""")
    assert "this command reads it" in cli("query --output", "my query", *words, code=2).err
    assert query(COUNT) == [{"nodes": 0}]


@pytest.mark.parametrize(
    "write",
    [
        "CREATE (:X)",
        "MATCH (n) CALL (n) { SET n.x = 1 } RETURN n",
        "CALL db.createLabel('X')",
        "DROP CONSTRAINT cps_key",
        "CREATE USER eve SET PASSWORD 'long-enough'",
    ],
)
def test_the_server_refuses_a_write(store, query, cli, write):
    assert "read access mode" in cli("query", write, code=2).err
    with pytest.raises(InputError, match="may only read"):
        store.query(write)
    assert query(COUNT) == [{"nodes": 1}]


def test_a_word_that_writes_is_no_write(store):
    assert store.query("RETURN 'CREATE (n) DELETE n' AS set").iloc[0, 0] == "CREATE (n) DELETE n"


def test_the_local_server_reads_no_file_and_no_url(store, tmp_path):
    (tmp_path / "a.csv").write_text("private")
    with socket.create_server(("127.0.0.1", 0)) as ours:
        port = ours.getsockname()[1]
        for url in ((tmp_path / "a.csv").as_uri(), f"http://127.0.0.1:{port}/a", f"ftp://localhost:{port}/a"):
            with pytest.raises(InputError, match="configuration property"):
                store.query("LOAD CSV FROM $url AS row RETURN row", {"url": url})
        ours.setblocking(False)
        with pytest.raises(BlockingIOError):
            ours.accept()


def test_a_local_server_that_an_earlier_release_started_runs_no_query(store, home):
    settings = LocalServer(home).folder / "conf" / "neo4j.conf"
    now = settings.read_text()
    try:
        settings.write_text(now.replace("# Written", "# Made").replace("=", " = ").replace("1g", "2g"))
        assert store.query("RETURN 1").iloc[0, 0] == 1
        settings.write_text(now + "\ndbms.security.allow_csv_import_from_file_urls=true")
        with pytest.raises(DatabaseError, match="designer db stop"):
            store.query("RETURN 1")
        settings.write_text(now.replace("dbms.security.allow_csv", "# "))
        with pytest.raises(DatabaseError, match="designer db stop"):
            store.query("RETURN 1")
    finally:
        settings.write_text(now)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["MATCH (n RETURN n"], "(line 1, column 10 (offset: 9)).\n"),
        (["RETURN $x"], "--param NAME=VALUE"),
        (["RETURN 1", "--param", "x"], 'takes NAME=VALUE, not "x"'),
        (["RETURN $x", "--param", f"x={2**70}"], "cannot be sent"),
        (["RETURN '\udcff'"], "cannot be sent"),
        (["RETURN 1; RETURN 2"], "one statement"),
        (["RETURN date({year: 10000})"], "toString()"),
        (["CALL () { RETURN 1 AS x } IN TRANSACTIONS RETURN x"], "leave out IN TRANSACTIONS"),
        (["RETURN 1 / 0"], "by zero"),
        (["missing.cypher"], "no such file"),
        (["RETURN 1", "--output", "a.pdf"], "cannot write"),
    ],
)
def test_bad_input(query, cli, words, message):
    assert message in cli("query", *words, code=2).err


def test_an_empty_answer_gets_its_likely_causes(store, cli):
    err = cli("query --param id=7", "MATCH (n:CpsNod {id: $id}) RETURN n").err
    assert all(part in err for part in ("CpsNod", "0 rows", 'Took "id" for a number'))


def test_a_store_that_only_reads(query):
    with Store(read_only=True) as store, pytest.raises(DatabaseError, match="read_only"):
        store.save(six_node().cyber)
    assert query(COUNT) == [{"nodes": 0}]


def test_times_that_python_cannot_hold_are_text_within_a_node_or_a_list(store, query):
    query("CREATE (:A {until: date({year: 10000})})")
    times = "localdatetime({year: 10000}), datetime('+12000-01-01T03:00+01:00')"
    node, found = store.query(f"MATCH (a:A) RETURN a, [{times}]").iloc[0]
    assert node["properties"] == {"until": "10000-01-01"}
    assert found == ["10000-01-01T00:00:00.000000000", "12000-01-01T02:00:00.000000000+00:00"]


def test_a_time_out_advises_only_what_a_user_can_do(store, monkeypatch):
    monkeypatch.setattr("designer.store.connection._QUERY_SECONDS", 0.01)
    with pytest.raises(DatabaseError, match=r"stopped a query at its time limit\. Ask for less"):
        store.query("UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a % b)")
