"""The version of what is stored, and the constraints that go with it."""

import logging

from designer.errors import DatabaseError
from designer.store.connection import Connection

VERSION = 3

_RULES = ("unique_schema", "unique_name", "unique_key", "unique_draft", "unique_node", "link_index")
_MIGRATIONS = {1: "schema/from_1", 2: "schema/from_2"}
_log = logging.getLogger(__name__)


def ensure(connection: Connection) -> None:
    """Set up an empty database, migrate an older one, and refuse a newer one untouched."""
    rows = connection.read_latest("schema/version")
    if not rows:
        for rule in _RULES:
            _create(connection, f"schema/{rule}")
        connection.write("schema/await_link_index")
        connection.write("schema/names")
        rows = connection.write("schema/create", version=VERSION)  # Last, so it vouches for the rest.
    found = rows[0]["version"]
    if found in _MIGRATIONS:
        _migrate(connection, found)
        ensure(connection)
    elif found != VERSION:
        raise _too_new(connection, found)


def check(connection: Connection) -> None:
    """Do what can be done of that without writing."""
    for found in (row["version"] for row in connection.read_latest("schema/version")):
        if found in _MIGRATIONS:
            _log.warning(
                "The database has schema version %d, so its cascades lack their failures as relationships. "
                "`designer db start` upgrades it.",
                found,
            )
        elif found != VERSION:
            raise _too_new(connection, found)


def _too_new(connection: Connection, found: object) -> DatabaseError:
    return DatabaseError(
        f"the database at {connection.address.uri} has schema version {found}, and this designer knows "
        f"version {VERSION}. Upgrade designer. Nothing was changed."
    )


def _migrate(connection: Connection, version: int) -> None:
    """Go up one version. That is one transaction, so a command that is killed has changed nothing."""
    try:
        connection.write("schema/names")
        connection.write(_MIGRATIONS[version])
    except DatabaseError as error:
        error.add_note(
            f"The database has schema version {version}. Run `designer db start` once as an administrator."
        )
        raise


def _create(connection: Connection, rule: str) -> None:
    try:
        connection.write(rule)
    except DatabaseError:  # IF NOT EXISTS does not cover two clients creating a rule at the same moment.
        connection.write(rule)
