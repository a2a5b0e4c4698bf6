"""The version of what is stored, and the constraints that go with it."""

import logging

from designer.errors import DatabaseError
from designer.store.connection import Connection

VERSION = 4

_CONSTRAINTS = ("unique_schema", "unique_name", "unique_key", "unique_draft", "unique_node")
_MIGRATIONS = {1: "schema/from_1", 2: "schema/from_2", 3: "schema/from_3"}
_log = logging.getLogger(__name__)


def ensure(connection: Connection) -> None:
    """Set up an empty database, or migrate an older one. Refuse a newer one, and leave it unchanged."""
    if (found := _stored_version(connection)) is None:
        for query in (*_CONSTRAINTS, "link_index"):
            _create(connection, f"schema/{query}")
        connection.write("schema/await_link_index")
        connection.write("schema/names")
        connection.write("schema/create", version=VERSION)  # Last: it marks the set-up as done.
    elif found in _MIGRATIONS:
        _migrate(connection, found)
    if found != VERSION:
        ensure(connection)


def check(connection: Connection) -> None:
    """Check the schema version without writing. Warn of an older one, and refuse a newer one."""
    if (found := _stored_version(connection)) in _MIGRATIONS:
        _log.warning(
            f"The database has schema version {found}, so it lacks some of what the manual describes. "
            "`designer db start` upgrades it."
        )


def _stored_version(connection: Connection) -> int | None:
    """Return the schema version, or None for an empty database. Refuse an unknown version."""
    if not (rows := connection.read_latest("schema/version")):
        return None
    if (found := rows[0]["version"]) not in (*_MIGRATIONS, VERSION):
        raise DatabaseError(
            f"the database at {connection.address.uri} has schema version {found}, and this designer knows "
            f"version {VERSION}. Upgrade designer. Nothing was changed."
        )
    return int(found)


def _migrate(connection: Connection, version: int) -> None:
    """Migrate from `version` to the next. The version changes last, so a killed command can start again."""
    try:
        connection.write("schema/names")
        if version == 3:
            connection.write("network/mark_outdated", name=None)
        connection.write(_MIGRATIONS[version])
    except DatabaseError as error:
        error.add_note(
            f"The database has schema version {version}. Run `designer db start` once as an administrator."
        )
        raise


def _create(connection: Connection, query: str) -> None:
    try:
        connection.write(query)
    except DatabaseError:  # IF NOT EXISTS does not cover two clients that create it at the same moment.
        connection.write(query)
