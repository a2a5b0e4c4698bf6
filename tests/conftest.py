import json
import sys
from dataclasses import dataclass

import neo4j
import pytest

from designer import Store
from designer.cli import main
from designer.store.local import LocalServer


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """A data folder of the tests' own. Its server starts when a test first needs it."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DESIGNER_HOME", str(folder))
        yield folder
    LocalServer(folder).stop()


@pytest.fixture
def query(home):
    """Run any Cypher on the tests' server, which is emptied first."""
    address = LocalServer(home).start()
    auth = address.username, address.password
    with neo4j.GraphDatabase.driver(address.uri, auth=auth, notifications_min_severity="OFF") as driver:

        def run(text, **parameters):
            with driver.session() as session:
                return session.run(text, parameters).data()

        run.driver = driver
        run("MATCH (n) CALL { WITH n DETACH DELETE n } IN TRANSACTIONS")
        yield run


@pytest.fixture
def store(query):
    with Store() as opened:
        yield opened


@pytest.fixture
def spare_home(tmp_path, monkeypatch):
    """An empty data folder, for tests that start, stop or break a server."""
    monkeypatch.setenv("DESIGNER_HOME", str(tmp_path / "home"))
    yield tmp_path / "home"
    LocalServer(tmp_path / "home").stop()


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command in this process, in an empty folder, and check its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(words, *more, code=0):
        monkeypatch.setattr(sys, "argv", ["designer", *words.split(), *map(str, more)])
        with pytest.raises(SystemExit) as stop:
            main()
        outcome = Outcome(stop.value.code, *capsys.readouterr())
        assert outcome.code == code, outcome.err
        return outcome

    return run
