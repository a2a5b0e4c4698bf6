"""Writes too large for one transaction, made to look as if they were one.

Nodes and links are written in batches under a fresh key that only a *draft* node mentions. One last small
transaction turns the draft into a named entry. Deleting is the reverse: one transaction turns the entry
into a discarded draft, and batches then clear it. So a name always stands for something whole.

No batch commits before it has locked its draft and found it not discarded, so a writer that was wrongly
taken for dead fails and leaves nothing.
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
from designer.store.cleanup import beacon, clear
from designer.store.connection import Connection, Run, batches

Rows = Callable[[range], Sequence[object]]  # Gives the rows of one batch.


def new_key() -> str:
    """Make a key that nothing has had before."""
    return secrets.token_hex(8)


class DraftWriter:
    """Something that is being written under `key`, and has no name yet. It hangs on `needs`."""

    def __init__(self, connection: Connection, kind: Kind, needs: Sequence[Entry]) -> None:
        self.connection = connection
        self.kind = kind
        self.key = new_key()
        self._needs = needs
        self._numbers = count(1)

    def write(self, query: str, size: int, rows: Rows, advance: Advance, **parameters: Any) -> None:
        """Write `size` rows in batches, each exactly once even if the driver retries.

        A batch takes the lock last, so the server runs the next one while it commits this one.
        """

        def write_batch(span: range) -> int:
            number, tries = next(self._numbers), count()
            arguments = {"key": self.key, "rows": rows(span), **parameters}

            def work(run: Run) -> None:
                if not next(tries):
                    run(query, **arguments)
                    self._advance(run, number)
                elif self._advance(run, number):  # An earlier try may be in after all.
                    run(query, **arguments)

            self.connection.transact(work)
            return len(span)

        for done in in_threads(write_batch, batches(size), 2):
            advance(done)

    def publish(self, name: str, replace: bool, properties: dict[str, Any]) -> None:
        """Give the draft its name, in place of the old holder's."""
        old = catalog.find(catalog.reader(self.connection), name)

        def work(run: Run) -> Entry | None:
            run("catalog/lock")
            self._advance(run, 0)
            if retired := catalog.displaced(run, name, self.kind, replace):
                run("catalog/retire", key=retired.key)
            keys = [entry.key for entry in self._needs]
            run(f"{self.kind}/publish", key=self.key, name=name, properties=properties, needs=keys)
            return retired

        with beacon(self.connection, old.key if old else self.key):
            if retired := self.connection.transact(work):
                clear(self.connection, retired.key)

    def _advance(self, run: Run, batch: int) -> bool:
        rows = run("draft/advance", key=self.key, batch=batch)
        if not rows:
            raise DatabaseError(
                f"this command lost touch with Neo4j for so long that another one cleared its unfinished "
                f"{self.kind}. Run it again."
            )
        catalog.check_current(run, *self._needs)
        return bool(rows[0]["is_new"])


@contextmanager
def draft(
    connection: Connection, kind: Kind, size: int, needs: Sequence[Entry] = ()
) -> Iterator[DraftWriter]:
    """Open a draft of `size` nodes or links. Unless it is published, it is cleared on leaving.

    After Ctrl-C or a fault of the database, the clearing is left to a later command.
    """
    opened, is_local = DraftWriter(connection, kind, needs), connection.address.local_folder is not None
    with beacon(connection, opened.key):
        connection.write("draft/open", key=opened.key, kind=kind, size=size, local=is_local)
        try:
            yield opened
        except InputError:
            clear(connection, opened.key)
            raise
        clear(connection, opened.key)
