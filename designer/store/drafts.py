"""Writes and deletions too large for one transaction, made to look as if they were one.

Nodes and links are written in batches under a fresh key that only a *draft* node mentions. One last small
transaction turns the draft into a named entry. Deleting is the reverse: one transaction turns the entry
into a discarded draft, and batches then clear it. So a name always stands for something whole.

A command that works on a draft holds a beacon: an open transaction, tagged with the key. When the command
dies the server closes it, and the next command clears the draft. Every batch first locks its draft and
checks that it is not discarded, so a writer that was wrongly taken for dead fails and leaves nothing.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

from designer.errors import DatabaseError, InputError
from designer.runtime import progress
from designer.store import catalog
from designer.store.catalog import Entry, Kind
from designer.store.connection import Connection, Run

BATCH = 10_000

_SILENT_SECONDS = 3600  # Another user's beacons may be hidden from us, so their drafts go by this instead.
_Value = TypeVar("_Value")


def new_key() -> str:
    """Make a key that nothing has had before."""
    return secrets.token_hex(8)


def batches(size: int, step: int = BATCH) -> Iterator[range]:
    """Cut the positions below `size` into consecutive ranges."""
    return (range(start, min(start + step, size)) for start in range(0, size, step))


class Draft:
    """Something that is being written under `key`, and has no name yet. It hangs on `needs`."""

    def __init__(self, connection: Connection, kind: Kind, needs: Sequence[Entry]) -> None:
        self.connection = connection
        self.kind = kind
        self.key = new_key()
        self._needs = needs
        self._batches = 0

    def write(self, query: str, /, **parameters: Any) -> None:
        """Write one batch, exactly once even if the driver retries."""
        self._batches += 1

        def work(run: Run) -> None:
            if self._advance(run):
                run(query, key=self.key, **parameters)

        self.connection.transact(work)

    def publish(self, name: str, replace: bool, properties: dict[str, Any]) -> None:
        """Give the draft its name, in place of the old holder's."""
        self._batches += 1
        old = catalog.find(catalog.reader(self.connection), name)

        def work(run: Run) -> Entry | None:
            run("catalog/lock")
            self._advance(run)
            if retired := catalog.displaced(run, name, self.kind, replace):
                run("catalog/retire", key=retired.key)
            keys = [entry.key for entry in self._needs]
            run(f"{self.kind}/publish", key=self.key, name=name, properties=properties, needs=keys)
            return retired

        with _beacon(self.connection, old.key if old else self.key):
            if retired := self.connection.transact(work):
                _clear(self.connection, retired.key)

    def _advance(self, run: Run) -> bool:
        rows = run("draft/advance", key=self.key, batch=self._batches)
        if not rows:
            raise DatabaseError(
                f"this command lost touch with Neo4j for so long that another one cleared its unfinished "
                f"{self.kind}. Run it again."
            )
        catalog.check_current(run, *self._needs)
        return bool(rows[0]["is_new"])


@contextmanager
def draft(connection: Connection, kind: Kind, size: int, needs: Sequence[Entry] = ()) -> Iterator[Draft]:
    """Open a draft of `size` nodes or links. Unless it is published, it is cleared on leaving.

    After Ctrl-C or a fault of the database, the clearing is left to the next command.
    """
    opened = Draft(connection, kind, needs)
    with _beacon(connection, opened.key):
        connection.write("draft/open", key=opened.key, kind=kind, size=size, user=connection.address.username)
        try:
            yield opened
        except InputError:
            _clear(connection, opened.key)
            raise
        _clear(connection, opened.key)


def delete(connection: Connection, entry: Entry) -> None:
    """Take an entry's name away at once, then clear what it held."""

    def work(run: Run) -> None:
        run("catalog/lock")
        catalog.check_current(run, entry)
        catalog.check_unused(run, entry)
        run("catalog/retire", key=entry.key)

    with _beacon(connection, entry.key):
        connection.transact(work)
        _clear(connection, entry.key)


def sweep(connection: Connection) -> None:
    """Clear the drafts of commands that have died."""
    # Drafts are listed before beacons: a live draft's beacon is older than the draft, so it will be seen.
    if not (drafts := connection.read("draft/list")):
        return
    lit = {row["key"] for row in connection.write("draft/beacons")}
    for row in drafts:
        visible = row["discarded"] or row["user"] == connection.address.username
        if row["key"] not in lit and (visible or row["silent_seconds"] > _SILENT_SECONDS):
            with _beacon(connection, row["key"]):
                _clear(connection, row["key"])


def _beacon(connection: Connection, key: str) -> AbstractContextManager[None]:
    return connection.beacon({"designer_draft": key})


def _clear(connection: Connection, key: str) -> None:
    """Remove a draft and all that was written under its key. With no such draft, do nothing."""

    def locked(work: Callable[[Run], _Value]) -> _Value | None:
        return connection.transact(lambda run: work(run) if run("draft/discard", key=key) else None)

    def delete_batch(query: str, span: range) -> int:
        arguments = {"key": key, "start": span.start, "stop": span.stop, "limit": BATCH}
        return locked(lambda run: int(run(query, **arguments)[0]["deleted"])) or 0

    for row in connection.write("draft/discard", key=key):
        with progress.task(f"Clearing a {row['kind']}", row["size"]) as advance:
            for span in batches(row["size"]):
                if row["kind"] == "network":
                    while delete_batch("network/delete_edges", span) == BATCH:
                        pass
                delete_batch(
                    "network/delete_nodes" if row["kind"] == "network" else "plan/delete_links", span
                )
                advance(len(span))
        locked(lambda run: run("draft/close", key=key))
