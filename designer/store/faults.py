"""Turns the Neo4j driver's errors into messages that say what to do."""

from contextlib import suppress
from pathlib import Path

from neo4j import exceptions

from designer.errors import DatabaseError, quoted
from designer.store.address import Address
from designer.store.local.server import LOG

DRIVER_ERRORS = (exceptions.Neo4jError, exceptions.DriverError)

OLDEST_SERVER = "Neo4j 5.26"

_MORE_HEAP = "Set DESIGNER_HEAP higher (the default is 2g), run `designer db stop`, and try again."
_LESS_WORK = "Ask for less at a time, as with a label or LIMIT, or try again when the server is less busy."


def database_error(error: Exception, address: Address) -> DatabaseError:
    """Return the DatabaseError to raise for an `error` of the driver, with advice for this server."""
    folder, server = address.local_folder, f"Neo4j at {address.uri}"
    if isinstance(error, exceptions.AuthError):
        advice = address.reset_advice(folder) if folder else f"Check {address.account}."
        return DatabaseError(f"{server} refused the password of {quoted(address.username)}. {advice}")
    if isinstance(error, exceptions.Neo4jError):
        if error.code == "Neo.ClientError.Database.DatabaseNotFound" and address.database:
            database = quoted(address.database)
            return DatabaseError(f"{server} has no database {database}. Check {address.prefix}_DATABASE.")
        if "TransactionTimedOut" in (error.code or ""):  # Its own text advises a longer time-out.
            return DatabaseError(f"{server} stopped a query at its time limit. {_LESS_WORK}")
        message = (error.message or "").rstrip(".")
        return DatabaseError(f"{server} answered: {message} ({error.code}).{_advice(error, folder)}")
    if isinstance(error, exceptions.ConfigurationError):  # The server's protocol lacks something that we use.
        advice = f"Set {address.prefix}_URI to a server with {OLDEST_SERVER} or later."
        return DatabaseError(f"the server at {address.uri} is too old, or is not Neo4j. {advice}")
    note = ""
    if isinstance(error, exceptions.IncompleteCommit):  # The driver does not retry this error.
        note = " The last change may or may not have been made: `designer list` will show."
    if folder and _ran_out_of_heap(folder):
        return DatabaseError(f"the local Neo4j ran out of memory (see {folder / LOG}). {_MORE_HEAP}{note}")
    cause = str(error).strip().splitlines() or [type(error).__name__]
    if folder:
        advice = "Run the command again: it restarts the local server."
    else:
        advice = f"Check that it is running, or unset {address.prefix}_URI to use the default server."
    return DatabaseError(f"cannot reach {server}: {cause[-1].rstrip('.')}. {advice}{note}")


def _advice(error: exceptions.Neo4jError, folder: Path | None) -> str:
    if folder is None:
        if error.code == "Neo.ClientError.Security.Forbidden":
            return " Have an administrator run `designer db start` once, or grant you more."
        return ""
    if "OutOfMemory" in (error.code or ""):
        return f" {_MORE_HEAP}"
    if isinstance(error, exceptions.ClientError):  # The request is at fault, and not the disk.
        return ""
    log = folder / "logs" / "debug.log"
    return f" Check the free disk space and {log}, then run `designer db stop` and try again."


def _ran_out_of_heap(folder: Path) -> bool:
    with suppress(OSError):
        return b"OutOfMemoryError" in (folder / LOG).read_bytes()
    return False
