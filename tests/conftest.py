import json
import sys
from dataclasses import dataclass
from pathlib import Path

import neo4j
import pytest

from designer import Store
from designer.cli import main
from designer.store.local import LocalServer


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that need a server. Those that share one go to one worker, so only one is started."""
    for item in items:
        if "home" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("home"))
        if {"home", "spare_home"} & set(item.fixturenames):
            item.add_marker(pytest.mark.server)


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """The data folder of the server that the tests share."""
    yield (folder := tmp_path_factory.mktemp("home"))
    discard_server(folder)


@pytest.fixture(autouse=True)
def _own_home(request, monkeypatch):
    """Give a test that asks for no server a data folder that cannot be made, so that it can start none."""
    folder = request.getfixturevalue("home") if "home" in request.fixturenames else Path(__file__, "home")
    monkeypatch.setenv("DESIGNER_HOME", str(folder))


def discard_server(folder):
    if process := LocalServer(folder).process():
        process.kill()  # A clean stop takes seconds, and the data is not wanted.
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
        run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS")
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
    discard_server(tmp_path / "home")


@pytest.fixture
def few_trials(monkeypatch):
    """Have `optimize` judge plans on a few trials, for tests that do not ask how good its plan is."""
    monkeypatch.setattr("designer.optimizer.validation._VALIDATION_NODES", 500)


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
