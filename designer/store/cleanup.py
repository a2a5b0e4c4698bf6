"""Removing discarded drafts, and telling a dead command's drafts from a living one's.

A command that works on a draft holds a beacon: an open transaction, tagged with the key. When the command
dies the server closes it, and the next command clears the draft. On the way to a shared server a beacon can
be cut, or lie on another member of a cluster. So there the command also keeps touching its draft, and one
that was touched lately is spared.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from designer.errors import DatabaseError
from designer.runtime import progress
from designer.store import catalog
from designer.store.catalog import Entry
from designer.store.connection import BATCH, Connection, Run, batches

_PULSE_SECONDS = 1
_GRACE_SECONDS = 60  # About as long as a command may go on retrying.
_MOST_RELATIONSHIPS = 5 * BATCH  # In one transaction, so that a hub cannot swell it.


@contextmanager
def beacon(connection: Connection, key: str) -> Iterator[None]:
    """Show that this command is at work on a draft."""
    done = threading.Event()

    def pulse(ping: Callable[[], None]) -> None:
        while not done.wait(_PULSE_SECONDS):
            ping()
            with suppress(DatabaseError):  # The work itself will meet the fault.
                connection.write("draft/touch", key=key)

    with connection.beacon({"designer_draft": key}) as ping:
        heart = threading.Thread(target=pulse, args=[ping], daemon=True)
        if not connection.address.local_folder:
            heart.start()
        try:
            yield
        finally:
            done.set()
            if heart.is_alive():
                heart.join()


def delete(connection: Connection, entry: Entry) -> None:
    """Take an entry's name away at once, then clear what it held."""

    def work(run: Run) -> None:
        run("catalog/lock")
        catalog.check_current(run, entry)
        catalog.check_unused(run, entry)
        run("catalog/retire", key=entry.key)

    with beacon(connection, entry.key):
        connection.transact(work)
        clear(connection, entry.key)


def sweep(connection: Connection) -> None:
    """Clear the drafts of commands that have died."""
    # Drafts are listed before beacons: a live draft's beacon is older than the draft, so it will be seen.
    if not (drafts := connection.read("draft/list", grace=_GRACE_SECONDS)):
        return
    lit = {row["key"] for row in connection.write("draft/beacons")}
    for row in drafts:
        if row["key"] not in lit:
            with beacon(connection, row["key"]):
                clear(connection, row["key"], row["touched"])


def clear(connection: Connection, key: str, touched: str | None = None) -> None:
    """Remove a draft and all that was written under its key, unless it is gone or `touched` has changed."""
    for row in connection.write("draft/discard", key=key, touched=touched):
        with progress.task(f"Clearing a {row['kind']}", row["size"] or None) as advance:
            _drain(connection, "result/delete_failures", key=key)
            for span in batches(row["size"]):
                page = {"key": key, "start": span.start, "stop": span.stop}
                if row["kind"] == "plan":
                    connection.write("plan/delete_links", **page)
                elif not connection.write("network/delete_nodes", **page, limit=_MOST_RELATIONSHIPS):
                    _drain(connection, "network/delete_edges", **page)
                    connection.write("network/delete_nodes", **page, limit=None)
                advance(len(span))
        connection.write("draft/close", key=key)


def _drain(connection: Connection, query: str, **parameters: object) -> None:
    while connection.write(query, limit=_MOST_RELATIONSHIPS, **parameters) == [
        {"deleted": _MOST_RELATIONSHIPS}
    ]:
        pass
