import json
import shutil
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import neo4j
import pytest
import typer
from filelock import FileLock
from processes import NO_IDLING

from designer import Store
from designer.cli import main
from designer.store.local import LocalServer, server

# The workers take these groups in this order, and then the other tests one by one. So the first worker
# compiles the searches for the demo while the second runs tests that compile nothing.
GROUPS = ("commands", "own-servers", "store")
STORE_TESTS = ("tests/store/", "tests/promises/test_stored_data.py")
# These start first within their group, or among the tests that are in no group.
LONG_TESTS = (
    "tests/project/test_docs.py::test_the_demo",
    "tests/store/faults/test_concurrent_commands.py",
    "tests/store/faults/",
    "tests/robustness/test_cluster.py",
    "tests/reproduction/",
    "tests/theory/",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that need a server, put tests into groups for the workers, and order them."""
    for item in items:
        group = group_of(item)
        if group:
            item.add_marker(pytest.mark.xdist_group(group))
        if group in GROUPS:
            item.add_marker(pytest.mark.server)
    items.sort(key=lambda item: (place_in(GROUPS, group_of(item) or ""), place_in(LONG_TESTS, item.nodeid)))


def group_of(item):
    """Return the name of the group that one worker runs as a whole, or None if the test is in no group."""
    fixtures = set(item.fixturenames)
    if "prepared_home" in fixtures:
        return "own-servers"
    if "home" in fixtures:
        return "store" if item.nodeid.startswith(STORE_TESTS) else "commands"
    if "spare_home" in fixtures:
        return "own-servers"
    if any(each.scope == "module" for found in item._fixtureinfo.name2fixturedefs.values() for each in found):
        return item.nodeid.partition("::")[0]  # Otherwise each worker would build the module's fixture.
    return None


def place_in(prefixes, name):
    """Return the position of the first prefix that `name` starts with, or the end if there is none."""
    return next((place for place, prefix in enumerate(prefixes) if name.startswith(prefix)), len(prefixes))


@pytest.fixture(scope="session", autouse=True)
def _save_time():
    """Leave out the 10 s that Neo4j idles when it stops, and build the parser of the commands only once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(server, "_SETTINGS", server._SETTINGS + NO_IDLING)
        patch.setattr(typer.main, "get_command", cache(typer.main.get_command))
        yield


@pytest.fixture(scope="session")
def template(tmp_path_factory, worker_id):
    """The place of the initialised data folder, of which all workers make copies. `home` fills it."""
    folder = tmp_path_factory.getbasetemp()
    return (folder if worker_id == "master" else folder.parent) / "template"


@pytest.fixture(scope="session")
def home(tmp_path_factory, template):
    """The data folder of the server that the tests of one worker share."""
    folder = tmp_path_factory.mktemp("home")
    try:
        with FileLock(template.with_suffix(".lock")):
            if template.exists():
                copy_data(template, folder)
            else:
                initialise(folder, template)
        yield folder
    finally:
        discard_server(folder)


def initialise(folder, template):
    """Start a server in an empty folder, create the schema, and copy the data to `template`."""
    local = LocalServer(folder)
    address = local.start()
    Store(address.uri, password=address.password).close()
    process = local.process()
    process.suspend()  # No file changes during the copy, and the server need not start again.
    try:
        copy_data(folder, template)
    finally:
        process.resume()


def copy_data(source, target):
    shutil.copytree(source / "neo4j" / "data", target / "neo4j" / "data")
    shutil.copy(LocalServer(source).password_file, LocalServer(target).password_file)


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
    """An empty data folder, for tests of a server's very first start."""
    monkeypatch.setenv("DESIGNER_HOME", str(tmp_path / "home"))
    yield tmp_path / "home"
    discard_server(tmp_path / "home")


@pytest.fixture
def prepared_home(home, template, spare_home):
    """A data folder with the schema and no running server, for tests that start, stop or break a server."""
    copy_data(template, spare_home)
    return spare_home


@pytest.fixture
def few_trials(monkeypatch):
    """Have `optimize` judge plans on a few trials, for tests that do not ask how good its plan is."""
    monkeypatch.setattr("designer.optimizer.validation._VALIDATION_NODES", 500)


@pytest.fixture
def few_values(few_trials, monkeypatch):
    """Also have `diff` measure only some places of a long list, for tests that only run commands."""
    monkeypatch.setattr("designer.optimizer.build_order._MEASURING", 3_000_000)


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
