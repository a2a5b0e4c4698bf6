"""The store: opening a database, backing it up, and giving the Cypher engine access to a plan."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Self

from designer.store import backup, catalog, cleanup, failures, networks, plans, schema
from designer.store.address import Address
from designer.store.catalog import Entry
from designer.store.connection import Connection
from designer.store.local import LocalServer
from designer.store.read_queries import ReadQueries
from designer.store.repository import Repository
from designer.topology import LAYERS, Plan


class Store(Repository, ReadQueries):
    """Networks, plans and results in Neo4j. Use it in a `with` block, or call `close`.

    With no `uri`, the `NEO4J_*` variables choose the server. With none of those either, the local server
    is used; it is fetched and started if need be, and stays up.

    Opening sets up an empty database, migrates an older one, and finishes what killed commands have left.
    With `read_only` it does none of that, and nothing can be stored or deleted.
    """

    def __init__(
        self,
        uri: str | None = None,
        *,
        username: str = "neo4j",
        password: str | None = None,
        database: str | None = None,
        read_only: bool = False,
    ) -> None:
        given = Address(uri, username, password, database) if uri else Address.from_environment()
        super().__init__(Connection(given or LocalServer().start(), read_only))
        try:
            if read_only:
                schema.check(self._connection)
            else:
                schema.ensure(self._connection)
                cleanup.clear_abandoned(self._connection)
                failures.write_pending(self._connection, self._network_of)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The server stays up."""
        self._connection.close()

    def backup(self, path: str | Path) -> list[str]:
        """Write everything that is stored to one file, and return the names."""
        return backup.write(self, Path(path))

    def restore(self, path: str | Path) -> list[str]:
        """Store what a backup holds, and return the names that were not there yet.

        Nothing is stored unless the whole file is valid, and each name is free or holds the same thing. So a
        restore that was interrupted can be run again.
        """
        names = backup.restore(self, self._connection, Path(path))
        failures.write_pending(self._connection, self._network_of)
        return names

    @contextmanager
    def graph(self, plan: Plan) -> Iterator[plans.PlanGraph]:
        """Yield a plan's graph in the database. What is not stored is written as a temporary draft."""
        used: list[Entry] = []
        with ExitStack() as drafts:
            keys = {}
            stored = next(iter(catalog.with_fingerprint(self._read, plan.fingerprint, plan.name)), None)
            for layer in LAYERS:
                network = plan.network(layer)
                if stored:
                    entry = catalog.find(self._read, stored.properties[layer])
                else:
                    entry = self._find_equal(network)
                if entry:
                    used.append(entry)
                    keys[layer] = entry.key
                else:
                    keys[layer] = drafts.enter_context(networks.as_draft(self._connection, network)).key
            links = stored or drafts.enter_context(plans.as_draft(self._connection, plan, keys, used))
            with catalog.in_use(self._connection, *([stored] if stored else used)):
                yield plans.PlanGraph(self._connection, links.key, keys)
