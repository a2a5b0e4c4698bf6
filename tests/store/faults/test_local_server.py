import os
import resource
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import neo4j
import psutil
import pytest
from examples import germany, path
from processes import STOP_AT_ONCE, finish, start, wait_until

from designer import DatabaseError, Network, Store, allocate
from designer.store.connection import BATCH
from designer.store.local import LocalServer
from designer.store.local.server import _SETTINGS

LARGE = "er:n=200000,degree=4,seed=1"
COUNTS = "RETURN COUNT { (:CpsDraft) } AS drafts, COUNT { (:CpsNode) } AS nodes, COUNT { ()-->() } AS edges"


@pytest.fixture(autouse=True)
def _give_up_soon(monkeypatch):
    """Have a command in this process try only once more to reach a server that is gone."""
    monkeypatch.setattr("designer.store.connection._LOCAL_RETRY_SECONDS", 0.5)


@pytest.fixture
def home_beyond_ascii(spare_home, monkeypatch):
    """An empty data folder with a name that the locale cannot spell."""
    monkeypatch.setenv("DESIGNER_HOME", str(folder := spare_home / "Köln 変"))
    monkeypatch.setenv("LC_ALL", "C")
    yield folder
    if process := LocalServer(folder).process():
        process.kill()


def test_it_listens_on_loopback_only_and_wants_its_password(home, query):
    server = LocalServer(home)
    sockets = server.process().net_connections("inet")
    assert [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN] == ["127.0.0.1"]
    assert server.password_file.stat().st_mode & 0o777 == 0o600
    with neo4j.GraphDatabase.driver(server.uri()) as driver, pytest.raises(neo4j.exceptions.AuthError):
        driver.execute_query("RETURN 1")


def test_a_first_start_in_a_bare_locale_among_stale_files_busy_ports_and_watchers(home_beyond_ascii, cli):
    server, seen = LocalServer(), set()
    server.folder.joinpath("run").mkdir(parents=True)
    bystander = subprocess.Popen([sys.executable, "-c", "input()", str(server.folder)], stdin=subprocess.PIPE)
    (server.folder / "run" / "neo4j.pid").write_text(str(bystander.pid))
    (server.folder / "start.lock").touch()
    assert cli("db stop --json").json == {"stopped": False}

    with socket.socket() as usual_port:
        with suppress(OSError):  # Then it is busy already.
            usual_port.bind(("127.0.0.1", 7687))
        command = start("db start", setup=STOP_AT_ONCE)

        def has_ended():
            with suppress(psutil.Error):
                seen.update(" ".join(child.cmdline()) for child in psutil.Process(command.pid).children())
            return command.poll() is not None

        wait_until(has_ended)
    code, out, err = finish(command)
    assert code == 0
    assert "`designer db stop` stops it" in err
    assert cli("list").err == ""
    assert cli("db stop --json").json == {"stopped": True}
    assert bystander.poll() is None
    bystander.communicate(b"\n")

    password = server.password_file.read_text()
    assert any("@arguments" in line for line in seen)
    assert password not in " ".join([*seen, out, err])
    files = (file for file in server.folder.rglob("*") if file.is_file())
    assert [file for file in files if password.encode() in file.read_bytes()] == [server.password_file]


def test_what_was_stored_outlives_a_crash_a_full_disk_and_a_lost_password(prepared_home, cli):
    server = LocalServer()
    with Store() as store:
        plan = store.keep(allocate(*germany(), k=2))

    def assert_all_is_there():
        with Store() as store:
            assert store.plan("regular") == plan
            assert [len(group) for group in store.contents().values()] == [2, 1, 0]

    def log_size():
        return sum(file.stat().st_size for file in server.folder.glob("data/transactions/neo4j/neostore.tr*"))

    def crash_beyond(size):
        wait_until(lambda: log_size() > size)
        server.process().kill()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(crash_beyond, log_size() + 3_000_000)
        err = cli(f"load {LARGE} --name large", code=1).err
    assert "Run the command again: it restarts the local server" in err
    assert_all_is_there()

    # To the server, a limit on the size of files is what a full disk is: its writes start to fail.
    server.process().rlimit(resource.RLIMIT_FSIZE, (log_size() + 1_000_000,) * 2)
    err = cli(f"load {LARGE} --name large", code=1).err
    assert "free disk space" in err
    assert "designer db stop" in err

    server.password_file.unlink()
    assert f"{server.folder}/data/*/system" in cli("list", code=1).err
    cli("db stop")
    for folder in server.folder.glob("data/*/system"):
        shutil.rmtree(folder)
    assert_all_is_there()


def test_a_full_data_folder(spare_home, cli):
    (spare_home / "neo4j" / "conf").mkdir(parents=True)
    (spare_home / "neo4j" / "conf" / "neo4j.conf").symlink_to("/dev/full")
    err = cli("list", code=1).err
    assert "No space left on device" in err
    assert "DESIGNER_HOME" in err


def test_a_read_only_data_folder(spare_home):
    spare_home.mkdir(mode=0o500)
    as_a_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    code, _, err = finish(start("list", before=as_a_user))
    assert code == 1
    assert "Permission denied. DESIGNER_HOME" in err


def test_a_security_setting_that_neo4j_does_not_know_stops_the_start(spare_home, cli, monkeypatch):
    monkeypatch.setattr("designer.store.local.server._SETTINGS", _SETTINGS.replace("ip_blocklist", "renamed"))
    assert "internal.dbms.cypher_renamed" in cli("list", code=1).err
    assert LocalServer().process() is None


def test_a_setting_that_java_refuses_is_quoted(spare_home, cli, monkeypatch):
    monkeypatch.setenv("DESIGNER_HEAP", "plenty")
    assert "-Xmxplenty" in cli("list", code=1).err


def test_a_write_and_then_a_query_that_exhaust_the_heap(prepared_home, cli, monkeypatch):
    server = LocalServer()
    # The first two batches of nodes fit into the heap. The third has a label of 110 MB, and does not.
    labels = [""] * (2 * BATCH) + ["x" * 110_000_000]
    heavy = Network(map(str, range(len(labels))), [(0, 1)], labels=labels, name="heavy")
    monkeypatch.setenv("DESIGNER_HEAP", "128m")
    # Java would limit its network buffers to the size of the heap, and those would run out first.
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", f"{os.environ['JAVA_TOOL_OPTIONS']} -XX:MaxDirectMemorySize=1g")
    with Store() as store:
        store.save(path(3))
        with pytest.raises(DatabaseError) as raised:
            store.save(heavy)
    assert str(raised.value).startswith(
        f"the local Neo4j ran out of memory (see {server.log_file}). Set DESIGNER_HEAP higher"
    )
    cli("db stop")
    cause = server.log_file.read_text()
    assert "OutOfMemoryError: Java heap space" in cause

    monkeypatch.setenv("DESIGNER_HEAP", "256m")
    (left,) = cli("query --json", COUNTS).json["rows"]  # A query clears nothing away.
    assert left["drafts"] == 1
    assert left["nodes"] > BATCH  # So the heap ran out in the middle of the write.
    assert (server.folder / "console.previous.log").read_text() == cause
    with Store() as store:
        assert [entry["name"] for group in store.contents().values() for entry in group] == ["path"]
        assert store.network("path") == path(3)
    assert cli("query --json", COUNTS).json["rows"] == [{"drafts": 0, "nodes": 3, "edges": 2}]

    err = cli("query", "RETURN size(reduce(s = 'x', i IN range(1, 28) | toUpper(s + s)))", code=1).err
    assert "Set DESIGNER_HEAP higher" in err
