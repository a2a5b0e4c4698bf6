"""A database of schema 1 is migrated once and whole, whatever happens to the commands that do it."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from processes import finish, start, wait_until

FIRST = Path(__file__).parents[2] / "promises/stored/schema-1.cypher"
STATE = "MATCH (s:CpsSchema), ()-[a:CPS_ABOUT]->() RETURN s.version AS version, collect(a.model) AS models"
WAITING = (
    "SHOW TRANSACTIONS YIELD status, transactionId WHERE status STARTS WITH 'Blocked' RETURN transactionId"
)
BEFORE, AFTER = [{"version": 1, "models": []}], [{"version": 4, "models": ["giant"] * 3}]


@pytest.fixture(autouse=True)
def _old_database(query):
    for statement in FIRST.read_text(encoding="utf-8").split(";\n"):
        query(statement)


@contextmanager
def held_halfway(query, commands):
    """Lock what the migration writes last, until so many commands are waiting."""
    with query.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("MATCH ()-[a:CPS_ABOUT {stages: 3}]->() SET a.held = true").consume()
        started = [start("show mixed") for _ in range(commands)]
        wait_until(lambda: len(query(WAITING)) == commands, started[0])
        yield started
        transaction.rollback()


def test_one_that_is_killed_halfway_changes_nothing_and_the_next_does_it(query):
    with held_halfway(query, 1) as (command,):
        command.kill()
        finish(command)
    wait_until(lambda: not query(WAITING))
    assert query(STATE) == BEFORE
    assert finish(start("show mixed"))[0] == 0
    assert query(STATE) == AFTER


def test_two_that_start_together_both_go_on(query):
    with held_halfway(query, 2) as commands:
        assert query(STATE) == BEFORE
    assert [finish(command)[0] for command in commands] == [0, 0]
    assert query(STATE) == AFTER
    assert query("RETURN COUNT { ()-[:CPS_FAILED]->() } AS failed") == [{"failed": 3}]


def test_a_query_migrates_nothing_and_says_what_is_lacking(query, cli):
    err = cli("query", "MATCH ()-[failed:CPS_FAILED]->() RETURN failed").err
    assert "`designer db start` upgrades it" in err
    assert 'lack their failures as relationships: "cascade-1"' in err
    assert query(STATE) == BEFORE


def test_one_that_comes_late_leaves_newer_results_alone(query, store):
    query("MATCH ()-[a:CPS_ABOUT]->() SET a.model = 'supply'")
    store._connection.write("schema/from_1")
    assert query(STATE) == [{"version": 4, "models": ["supply"] * 3}]
