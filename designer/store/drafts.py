"""Atomic writes of data that is too large for one transaction.

Nodes and links are written in batches under a fresh key that only a *draft* node mentions. One last small
transaction turns the draft into a named entry. Deleting is the reverse: one transaction turns the entry
into a discarded draft, and batches then clear it. So a name always stands for complete data.

Before it commits, each batch locks its draft and checks that it is not discarded. So if the clean-up wrongly
takes a command for dead, that command fails and leaves nothing behind.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from designer.errors import DatabaseError, InputError
from designer.runtime.progress import Advance
from designer.runtime.threads import in_threads
from designer.store import catalog
from designer.store.catalog import Entry, Kind
from designer.store.cleanup import clear, entry_to_replace, lease
from designer.store.connection import Connection, RunQuery, batches

BatchRows = Callable[[range], Sequence[object]]  # Returns the rows of one batch.


def new_key() -> str:
    """Return a new random key for a draft or an entry."""
    return secrets.token_hex(8)


class DraftWriter:
    """Writes a network or a plan under `key`, with no name yet. The entries in `needs` must stay stored."""

    def __init__(self, connection: Connection, kind: Kind, needs: Sequence[Entry]) -> None:
        self.connection = connection
        self.kind = kind
        self.key = new_key()
        self._needs = needs
        self._batch_numbers = count(1)

    def write(self, query: str, size: int, rows: BatchRows, advance: Advance, **parameters: Any) -> None:
        """Write `size` rows in batches, each exactly once even if the driver retries.

        A batch takes the lock last, so the server can run one batch while it commits another.
        """

        def write_batch(span: range) -> int:
            number, attempts = next(self._batch_numbers), count()
            arguments = {"key": self.key, "rows": rows(span), **parameters}

            def work(run: RunQuery) -> None:
                if next(attempts) == 0:
                    run(query, **arguments)
                    self._record_batch(run, number)
                elif self._record_batch(run, number):  # An earlier attempt may have committed.
                    run(query, **arguments)

            self.connection.transact(work)
            return len(span)

        for done in in_threads(write_batch, batches(size), 2):
            advance(done)

    def publish(self, name: str, replace: bool, properties: dict[str, Any]) -> None:
        """Turn the draft into the entry called `name`. With `replace`, delete an entry that has that name."""
        old = catalog.find(catalog.reader(self.connection), name)

        def work(run: RunQuery) -> Entry | None:
            self._record_batch(run, 0)
            if retired := entry_to_replace(run, name, self.kind, replace):
                run("catalog/retire", key=retired.key)
            keys = [entry.key for entry in self._needs]
            run(f"{self.kind}/publish", key=self.key, name=name, properties=properties, needs=keys)
            return retired

        with lease(self.connection, old.key if old else self.key):
            if retired := self.connection.transact(work, lock=True):
                clear(self.connection, retired.key)

    def _record_batch(self, run: RunQuery, batch: int) -> bool:
        """Lock the draft, and record a batch's number. Return False if that batch is already committed."""
        rows = run("draft/record_batch", key=self.key, batch=batch)
        if not rows:
            raise DatabaseError(
                f"this command lost touch with Neo4j for so long that another one cleared its unfinished "
                f"{self.kind}. Run it again."
            )
        catalog.check_current(run, *self._needs)
        return bool(rows[0]["is_new"])


@contextmanager
def draft(connection: Connection, kind: Kind, size: int, *needs: Entry) -> Iterator[DraftWriter]:
    """Open a draft of `size` nodes or links. Unless it is published, it is cleared on leaving.

    After Ctrl-C or a fault of the database, the clean-up is left to a later command.
    """
    writer = DraftWriter(connection, kind, needs)
    is_local = connection.address.local_folder is not None
    with lease(connection, writer.key):
        connection.write("draft/open", key=writer.key, kind=kind, size=size, local=is_local)
        try:
            yield writer
        except InputError:
            clear(connection, writer.key)
            raise
        clear(connection, writer.key)
