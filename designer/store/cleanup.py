"""Clean-up: deleting or replacing entries, and removing the drafts that dead commands have left.

A command that works on a draft holds a *lease*: an open transaction, tagged with the draft's key. When the
command dies, the server closes that transaction, and the next command clears the draft. On a shared server,
a proxy can cut the lease, or another member of a cluster can hold it. So there the command also sends a
heartbeat, which sets the draft's `touched` time. A draft with a recent heartbeat is kept.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from designer.errors import DatabaseError, InputError, NameInUseError, listed, quoted
from designer.errors.options import option
from designer.runtime import progress
from designer.store import catalog
from designer.store.catalog import Entry, Kind
from designer.store.connection import BATCH, Connection, RunQuery, batches

_HEARTBEAT_SECONDS = 1
_GRACE_SECONDS = 60  # About as long as a command may go on retrying.
_MOST_RELATIONSHIPS = 5 * BATCH  # The limit for one transaction, even if a node has very many.


@contextmanager
def lease(connection: Connection, key: str) -> Iterator[None]:
    """Hold the lease on the draft with `key`, so that no other command clears it."""
    done = threading.Event()

    def send_heartbeats(ping: Callable[[], None]) -> None:
        while not done.wait(_HEARTBEAT_SECONDS):
            ping()
            with suppress(DatabaseError):  # The main thread will meet the same error, and report it.
                connection.write("draft/touch", key=key)

    with connection.tagged_transaction({"designer_draft": key}) as ping:
        heartbeat = threading.Thread(target=send_heartbeats, args=[ping], daemon=True)
        if not connection.address.local_folder:
            heartbeat.start()
        try:
            yield
        finally:
            done.set()
            if heartbeat.is_alive():
                heartbeat.join()


def entry_to_replace(run: RunQuery, name: str, kind: Kind, replace: bool) -> Entry | None:
    """Return the entry that a new `kind` called `name` would replace, or None. Raise if it may not."""
    if (old := catalog.find(run, name)) is None:
        return None
    if old.kind != kind or not replace:
        advice = "Choose another name"
        if old.kind == kind:
            advice += f", or pass {option('replace', True)}"
        raise NameInUseError(f"a {old.kind} named {quoted(name)} is already stored. {advice}.")
    _check_unused(run, old)
    return old


def _check_unused(run: RunQuery, entry: Entry) -> None:
    """Raise InputError if a plan uses `entry`, or if relationships that designer did not make touch it."""
    subject = f"{entry.kind} {quoted(entry.name)}"
    if plans := [row["name"] for row in run("catalog/plans_on", key=entry.key)]:
        raise InputError(f"{subject} is used by plans: {listed(plans)}. Delete those first.")
    if types := [row["type"] for row in run("catalog/foreign_relationships", key=entry.key)]:
        raise InputError(
            f"{subject} has relationships that designer did not make: {listed(types)}. Removing it would "
            "destroy them, so remove them first."
        )


def delete(connection: Connection, entry: Entry) -> None:
    """Delete an entry: free its name in one transaction, and then clear its content in batches."""

    def retire(run: RunQuery) -> None:
        catalog.check_current(run, entry)
        _check_unused(run, entry)
        run("catalog/retire", key=entry.key)

    with lease(connection, entry.key):
        connection.transact(retire, lock=True)
        clear(connection, entry.key)


def clear_abandoned(connection: Connection) -> None:
    """Clear the drafts of commands that have died."""
    # Drafts are listed before leases: a live draft's lease is older than the draft, so it will be seen.
    if not (drafts := connection.read("draft/list", grace=_GRACE_SECONDS)):
        return
    leased = {row["key"] for row in connection.write("draft/leases")}
    for row in drafts:
        if row["key"] not in leased:
            with lease(connection, row["key"]):
                clear(connection, row["key"], row["touched"])


def clear(connection: Connection, key: str, touched: str | None = None) -> None:
    """Remove the draft with `key` and its content. With `touched`, do so only if that time is unchanged."""
    for row in connection.write("draft/discard", key=key, touched=touched):
        with progress.task(f"Clearing a {row['kind']}", row["size"] or None) as advance:
            _delete_in_batches(connection, "result/delete_failures", key=key)
            _delete_in_batches(connection, "plan/delete_along", key=key)
            for span in batches(row["size"]):
                page = {"key": key, "start": span.start, "stop": span.stop}
                if row["kind"] == "plan":
                    connection.write("plan/delete_links", **page)
                elif not connection.write("network/delete_nodes", **page, limit=_MOST_RELATIONSHIPS):
                    _delete_in_batches(connection, "network/delete_edges", **page)
                    connection.write("network/delete_nodes", **page, limit=None)
                advance(len(span))
        connection.write("draft/close", key=key)


def _delete_in_batches(connection: Connection, query: str, **parameters: object) -> None:
    full_batch = [{"deleted": _MOST_RELATIONSHIPS}]
    while connection.write(query, limit=_MOST_RELATIONSHIPS, **parameters) == full_batch:
        pass
