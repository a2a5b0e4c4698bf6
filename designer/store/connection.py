"""The connection to Neo4j: named queries, transactions, retries and time-outs."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Literal, Protocol, TypeVar

import neo4j
from neo4j import exceptions

from designer.errors import DatabaseError
from designer.store.address import Address
from designer.store.faults import DRIVER_ERRORS, OLDEST_SERVER, database_error

Row = dict[str, Any]
_Value = TypeVar("_Value")

_PACKAGED_QUERIES = Path(__file__).with_name("cypher")
CYPHER = _PACKAGED_QUERIES if _PACKAGED_QUERIES.is_dir() else Path(__file__).parents[2] / "cypher"

BATCH = 10_000  # Rows in one transaction.

_CONNECT_SECONDS = 5
_RETRY_SECONDS = 30  # A cluster takes over 20 s to replace a lost leader.
_LOCAL_RETRY_SECONDS = 8  # The local server does not come back by itself.
_IDLE_SECONDS = 30  # A connection idle for longer is tested first, as a firewall may have dropped it.
_QUERY_SECONDS = 600
_DELETED_MEANWHILE = "Neo.ClientError.Statement.EntityNotFound"
_DELETED_RETRIES = 20
_FETCH_ROWS = 5000  # The rows that the server sends at a time.
_OLDEST_PROTOCOL = (5, 7)  # This version of Bolt came with the oldest server that is supported.
_log = logging.getLogger(__name__)


class RunQuery(Protocol):
    """Runs a query of `cypher/` inside a transaction that is already open."""

    def __call__(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run `cypher/<query>.cypher`, and return all its rows."""


@cache
def query_text(name: str) -> str:
    """Return the text of `cypher/<name>.cypher`."""
    return (CYPHER / f"{name}.cypher").read_text(encoding="utf-8")


def batches(size: int, step: int = BATCH) -> Iterator[range]:
    """Return consecutive ranges of at most `step` positions that cover `range(size)`."""
    return (range(start, min(start + step, size)) for start in range(0, size, step))


class Connection:
    """A driver that has reached its server. It may be shared between threads."""

    def __init__(self, address: Address, read_only: bool = False) -> None:
        self.address = address
        self.read_only = read_only
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=_CONNECT_SECONDS,
                connection_acquisition_timeout=2 * _CONNECT_SECONDS,
                max_transaction_retry_time=_LOCAL_RETRY_SECONDS if address.local_folder else _RETRY_SECONDS,
                liveness_check_timeout=_IDLE_SECONDS,
                fetch_size=_FETCH_ROWS,
                telemetry_disabled=True,
            )
        except (ValueError, *DRIVER_ERRORS) as error:
            raise DatabaseError(f"{address.prefix}_URI cannot be used: {error}.") from error
        try:
            with self._session(neo4j.READ_ACCESS) as session:  # Unlike a transaction, this is not retried.
                server = session.run(query_text("schema/ping")).consume().server
        except Exception as error:  # A server of another kind makes the driver raise its private errors.
            self.close()
            raise database_error(error, self.address) from error
        if server.protocol_version < _OLDEST_PROTOCOL:
            _log.warning("The server is %s. Queries may fail on one before %s.", server.agent, OLDEST_SERVER)

    def close(self) -> None:
        """Close every connection."""
        self._driver.close()

    def read(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run one query that changes nothing, and return its rows."""
        return self._with_retries(neo4j.READ_ACCESS, lambda run: run(query, **parameters))

    def read_latest(self, query: str, /) -> list[Row]:
        """Return a query's rows from a cluster's leader. All later reads then see what was written before."""
        return self._with_retries(neo4j.WRITE_ACCESS, lambda run: run(query))

    def write(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run one query in a transaction of its own, and return its rows."""
        return self.transact(lambda run: run(query, **parameters))

    def transact(self, work: Callable[[RunQuery], _Value], *, lock: bool = False) -> _Value:
        """Run `work` as one transaction, and return its result. After a transient error it runs again.

        With `lock`, the transaction first locks the catalog of names.
        """
        if self.read_only:
            raise DatabaseError("this store was opened with read_only=True, so it changes nothing.")
        return self._with_retries(neo4j.WRITE_ACCESS, work, lock)

    @contextmanager
    def tagged_transaction(self, metadata: dict[str, Any]) -> Iterator[Callable[[], None]]:
        """Keep a transaction open. Other clients can see its `metadata` for as long as this client lives.

        Yield a function that sends a ping in the transaction, so that no proxy closes it as idle.
        """
        session = self._session(neo4j.WRITE_ACCESS)

        def ping() -> None:
            with suppress(*DRIVER_ERRORS):
                transaction.run(query_text("schema/ping")).consume()

        try:
            with self._translated_errors():
                transaction = session.begin_transaction(metadata=metadata, timeout=0)
            yield ping
        finally:
            with suppress(*DRIVER_ERRORS):
                session.close()

    @contextmanager
    def read_only_transaction(self) -> Iterator[neo4j.Transaction]:
        """Open a transaction for a user's queries. It may only read, and is never committed."""
        with self._translated_errors(), self._session(neo4j.READ_ACCESS, notices="WARNING") as session:
            yield session.begin_transaction(timeout=_QUERY_SECONDS)

    def _session(self, access: str, notices: Literal["OFF", "WARNING"] = "OFF") -> neo4j.Session:
        return self._driver.session(
            database=self.address.database,
            default_access_mode=access,
            bookmark_manager=self._driver.execute_query_bookmark_manager,  # So that we read what we wrote.
            notifications_min_severity=notices,
        )

    def _with_retries(self, access: str, work: Callable[[RunQuery], _Value], lock: bool = False) -> _Value:
        @neo4j.unit_of_work(timeout=_QUERY_SECONDS)
        def unit(transaction: neo4j.ManagedTransaction) -> _Value:
            def run(query: str, /, **parameters: Any) -> list[Row]:
                return [dict(record) for record in transaction.run(query_text(query), parameters)]

            if lock:
                run("catalog/lock")
            return work(run)

        with self._translated_errors(), self._session(access) as session:
            execute = session.execute_read if access == neo4j.READ_ACCESS else session.execute_write
            # MATCH takes no lock, so another command may delete what it found. The driver does not retry
            # that error, but a retry works, because it no longer finds what was deleted.
            for _ in range(_DELETED_RETRIES):
                try:
                    return execute(unit)
                except exceptions.ClientError as error:
                    if error.code != _DELETED_MEANWHILE:
                        raise
            return execute(unit)

    @contextmanager
    def _translated_errors(self) -> Iterator[None]:
        try:
            yield
        except DRIVER_ERRORS as error:
            raise database_error(error, self.address) from error
