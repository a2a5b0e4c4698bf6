"""The version of what is stored, and the constraints that go with it."""

from designer.errors import DatabaseError
from designer.store.connection import Connection

VERSION = 2

_RULES = ("unique_schema", "unique_name", "unique_key", "unique_draft", "unique_node", "link_index")
_MIGRATIONS = {1: "schema/from_1"}


def ensure(connection: Connection) -> None:
    """Set up an empty database, migrate an older one, and refuse a newer one untouched."""
    rows = connection.read("schema/version")
    if not rows:
        for rule in _RULES:
            _create(connection, f"schema/{rule}")
        connection.write("schema/await_link_index")
        rows = connection.write("schema/create", version=VERSION)  # Last, so it vouches for the rest.
    found = rows[0]["version"]
    if found in _MIGRATIONS:
        _migrate(connection, found)
        ensure(connection)
    elif found != VERSION:
        raise DatabaseError(
            f"the database at {connection.address.uri} has schema version {found}, and this designer knows "
            f"version {VERSION}. Upgrade designer. Nothing was changed."
        )


def _migrate(connection: Connection, version: int) -> None:
    """Go up one version. That is one transaction, so a command that is killed has changed nothing."""
    try:
        connection.write(_MIGRATIONS[version])
    except DatabaseError as error:
        error.add_note(
            f"The database has schema version {version}. Run any command once as a user who may write."
        )
        raise


def _create(connection: Connection, rule: str) -> None:
    try:
        connection.write(rule)
    except DatabaseError:  # IF NOT EXISTS does not cover two clients creating a rule at the same moment.
        connection.write(rule)
