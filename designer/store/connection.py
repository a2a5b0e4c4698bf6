"""The one door to Neo4j: named queries, retries, time-outs, and errors in our own words."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Protocol, TypeVar

import neo4j
from neo4j import exceptions

from designer.errors import DatabaseError, quoted
from designer.store.address import Address

Row = dict[str, Any]
_Value = TypeVar("_Value")

_IN_A_WHEEL = Path(__file__).with_name("cypher")
CYPHER = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else Path(__file__).parents[2] / "cypher"

_CONNECT_SECONDS = 5
_RETRY_SECONDS = 8
_IDLE_SECONDS = 30  # A firewall or a sleep may have dropped an older connection without a word.
_QUERY_SECONDS = 600
_OVERTAKEN = "Neo.ClientError.Statement.EntityNotFound"
_OVERTAKEN_RETRIES = 20
_LOCAL_ADVICE = " Check the free disk space and {}, then run `designer db stop` and try again."
_DRIVER_ERRORS = (exceptions.Neo4jError, exceptions.DriverError)


class Run(Protocol):
    """Runs a query of `cypher/` inside a transaction that is already open."""

    def __call__(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run `cypher/<query>.cypher`, and give all its rows."""


@cache
def query_text(name: str) -> str:
    """Read a query from its file."""
    return (CYPHER / f"{name}.cypher").read_text(encoding="utf-8")


class Connection:
    """A driver that has reached its server. It may be shared between threads."""

    def __init__(self, address: Address) -> None:
        self.address = address
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=_CONNECT_SECONDS,
                connection_acquisition_timeout=2 * _CONNECT_SECONDS,
                max_transaction_retry_time=_RETRY_SECONDS,
                liveness_check_timeout=_IDLE_SECONDS,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        except (ValueError, *_DRIVER_ERRORS) as error:
            raise DatabaseError(f"NEO4J_URI cannot be used: {error}.") from error
        try:
            self._driver.verify_connectivity()  # Unlike a transaction, this is not retried.
        except Exception as error:  # A server of another kind makes the driver raise its private errors.
            self.close()
            raise self._explained(error) from error

    def close(self) -> None:
        """Close every connection."""
        self._driver.close()

    def read(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run one query that changes nothing."""
        return self._managed(neo4j.READ_ACCESS, lambda run: run(query, **parameters))

    def write(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run one query in a transaction of its own."""
        return self.transact(lambda run: run(query, **parameters))

    def transact(self, work: Callable[[Run], _Value]) -> _Value:
        """Run several queries as one transaction. After a passing fault `work` is called again."""
        return self._managed(neo4j.WRITE_ACCESS, work)

    @contextmanager
    def beacon(self, metadata: dict[str, Any]) -> Iterator[None]:
        """Keep an idle transaction open, which other clients can see for just as long as this one lives."""
        session = self._session(neo4j.WRITE_ACCESS)
        try:
            with self._our_errors():
                session.begin_transaction(metadata=metadata, timeout=0)
            yield
        finally:
            with suppress(*_DRIVER_ERRORS):
                session.close()

    def _session(self, access: str) -> neo4j.Session:
        # The shared bookmarks make a read on any member of a cluster see our own earlier writes.
        bookmarks = self._driver.execute_query_bookmark_manager
        return self._driver.session(
            database=self.address.database, default_access_mode=access, bookmark_manager=bookmarks
        )

    def _managed(self, access: str, work: Callable[[Run], _Value]) -> _Value:
        @neo4j.unit_of_work(timeout=_QUERY_SECONDS)
        def unit(transaction: neo4j.ManagedTransaction) -> _Value:
            def run(query: str, /, **parameters: Any) -> list[Row]:
                return [dict(record) for record in transaction.run(query_text(query), parameters)]

            return work(run)

        with self._our_errors(), self._session(access) as session:
            execute = session.execute_read if access == neo4j.READ_ACCESS else session.execute_write
            # MATCH takes no lock, so another command may delete what it found. The driver takes that for
            # a fault in the query, but the next try no longer finds what is gone.
            for _ in range(_OVERTAKEN_RETRIES):
                try:
                    return execute(unit)
                except exceptions.ClientError as error:
                    if error.code != _OVERTAKEN:
                        raise
            return execute(unit)

    @contextmanager
    def _our_errors(self) -> Iterator[None]:
        try:
            yield
        except _DRIVER_ERRORS as error:
            raise self._explained(error) from error

    def _explained(self, error: Exception) -> DatabaseError:
        address, folder = self.address, self.address.local_folder
        server = f"Neo4j at {address.uri}"
        if isinstance(error, exceptions.AuthError):
            advice = address.reset_advice(folder) if folder else "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            return DatabaseError(f"{server} refused the password of {quoted(address.username)}. {advice}")
        if isinstance(error, exceptions.Neo4jError):
            if error.code == "Neo.ClientError.Database.DatabaseNotFound":
                return DatabaseError(
                    f"{server} has no database {quoted(address.database)}. Check NEO4J_DATABASE."
                )
            advice = _LOCAL_ADVICE.format(folder / "logs" / "debug.log") if folder else ""
            return DatabaseError(
                f"{server} answered: {(error.message or '').rstrip('.')} ({error.code}).{advice}"
            )
        cause = str(error).strip().splitlines() or [type(error).__name__]
        advice = (
            "Run the command again: it restarts the local server."
            if folder
            else "Check that it is running, or unset NEO4J_URI to use the local server."
        )
        if isinstance(error, exceptions.IncompleteCommit):  # The driver does not retry this one.
            advice += " The last change may or may not have been made: `designer list` will show."
        return DatabaseError(f"cannot reach {server}: {cause[-1].rstrip('.')}. {advice}")
