"""The jars come from a Maven repository on loopback, which serves the real ones from the cache."""

import hashlib
import socket
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from designer import DatabaseError
from designer.store.local import jars


class Repository(SimpleHTTPRequestHandler):
    def __init__(self, state, *arguments):
        self.state = state
        super().__init__(*arguments)

    def translate_path(self, path):
        name = path.rsplit("/", 1)[1]
        self.state["asked"].append(name)
        return str(self.state["instead"].get(name, self.state["library"] / name))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def repository(tmp_path, monkeypatch):
    state = {"library": jars.verified_library(), "asked": [], "instead": {}}
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Repository, state)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("DESIGNER_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("DESIGNER_MAVEN_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield state
        server.shutdown()


def names(folder):
    return sorted(file.name for file in folder.glob("*.jar"))


@pytest.mark.server  # It needs the server's jars.
def test_a_failed_fetch_resumes_and_a_damaged_jar_is_fetched_again(repository, tmp_path):
    wanted = names(repository["library"])
    (tmp_path / "other").write_bytes(b"not the jar")
    repository["instead"][wanted[100]] = tmp_path / "other"
    with pytest.raises(DatabaseError, match=f"{wanted[100]} did not arrive with the expected SHA-256"):
        jars.verified_library()
    arrived = names(jars.library_folder())
    assert arrived
    assert wanted[100] not in arrived

    repository.update(asked=[], instead={})
    (jars.library_folder() / arrived[0]).write_bytes(b"damaged")
    assert names(jars.verified_library()) == wanted
    assert set(repository["asked"]) & set(wanted) == set(wanted) - set(arrived[1:])


def test_no_network_on_first_use(spare_home, cli, tmp_path, monkeypatch):
    monkeypatch.delenv("DESIGNER_JARS", raising=False)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("DESIGNER_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("DESIGNER_MAVEN_URL", f"http://me:s3cret@127.0.0.1:{closed.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        err = cli("list", code=1).err
    assert all(part in err for part in ("cannot fetch Neo4j", "refused", "NEO4J_URI", "--no-store"))
    assert "s3cret" not in err


class Scripted(BaseHTTPRequestHandler):
    """Answers with the server's `answers` in turn, and then with the jar. A checksum file is empty."""

    def do_GET(self):
        status, pause = self.server.answers.pop(0) if self.server.answers else (200, "0")
        self.send_response(status)
        self.send_header("Retry-After", pause)
        self.end_headers()
        if status == 200 and self.path == "/org/example/a/1/a-1-linux.jar":
            self.wfile.write(b"jar")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def answers(tmp_path, monkeypatch):
    (tmp_path / "jars.txt").write_text(f"org.example:a:1:linux {hashlib.sha256(b'jar').hexdigest()}")
    monkeypatch.setattr(jars, "LIST", tmp_path / "jars.txt")
    with ThreadingHTTPServer(("127.0.0.1", 0), Scripted) as server:
        server.answers = []
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("DESIGNER_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("DESIGNER_MAVEN_URL", f"http://me:s3cret@127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server.answers
        server.shutdown()


def test_a_busy_repository_is_asked_again(answers):
    answers += [(429, "Wed, 21 Oct 2015 07:28:00 GMT"), (429, "0")]
    assert (jars.verified_library() / "a-1-linux.jar").read_bytes() == b"jar"


@pytest.mark.parametrize(
    ("status", "pause", "message"),
    [
        (401, "0", "needs a valid user and password"),
        (403, "0", "forbids"),
        (404, "0", "does not serve org.example:a:1:linux: HTTP 404"),
        (429, "0", "is too busy"),
        (429, "soon", "is not valid"),
    ],
)
def test_a_refusal_names_its_cause(answers, status, pause, message):
    answers += [(status, pause)] * 4
    with pytest.raises(DatabaseError, match=message) as raised:
        jars.verified_library()
    assert "s3cret" not in str(raised.value)
