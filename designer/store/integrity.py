"""Checking that what is read back is what was stored."""

from collections.abc import Iterator
from contextlib import contextmanager

from designer.errors import InputError, NotFoundError, quoted
from designer.store import catalog
from designer.store.catalog import AlteredError, Entry
from designer.store.connection import Connection


@contextmanager
def checked_reading(connection: Connection, entry: Entry) -> Iterator[None]:
    """Guard a block that reads `entry`. Report bad rows as a deletion, or as a change from outside."""
    try:
        with catalog.in_use(connection, entry):
            yield
    except NotFoundError:
        raise
    except (ValueError, TypeError, LookupError) as error:
        raise AlteredError(
            f"{entry.kind} {quoted(entry.name)} has been changed in the database by something other than "
            "designer. Undo that change, or delete it and store it again."
        ) from error


def check_fingerprint(entry: Entry, fingerprint: str | None, name: str = "fingerprint") -> None:
    """Raise if `fingerprint` differs from the entry's property `name`. Use this in `checked_reading`."""
    if fingerprint != entry.properties.get(name):
        raise InputError("the fingerprints differ.")
