"""The commands `db start`, `db stop` and `db status`."""

from collections.abc import Mapping

import typer

from designer.cli import output
from designer.cli.options import Json
from designer.errors import DatabaseError
from designer.jobs.workspace import Workspace
from designer.report import terminal

_HELP = "Start, stop or look at the local Neo4j server.\n\nExample: designer db status"
app = typer.Typer(help=_HELP, no_args_is_help=True)


@app.command()
def start(as_json: Json = False) -> None:
    """Fetch and start the local server. With NEO4J_URI, check that one.

    Example: designer db start
    """
    with Workspace() as workspace:
        workspace.store.contents()
    status(as_json)


@app.command()
def stop(as_json: Json = False) -> None:
    """Stop the local server. Its data stays.

    Example: designer db stop
    """
    from designer.store.local import LocalServer

    stopped = LocalServer().stop()
    sentence = "Stopped the local Neo4j." if stopped else "The local Neo4j was not running."
    output.result({"stopped": stopped}, as_json, [terminal.line(sentence)])


@app.command()
def status(as_json: Json = False) -> None:
    """Say which server is used, and whether it is up.

    Example: designer db status
    """
    facts = _configured_status() or _local_status()
    output.result(facts, as_json, terminal.facts(facts))


def _configured_status() -> Mapping[str, object] | None:
    from designer.store.address import Address
    from designer.store.connection import Connection

    if (address := Address.from_environment()) is None:
        return None
    facts = {"server": "NEO4J_URI", "running": True, "uri": address.uri, "username": address.username}
    try:
        Connection(address).close()
    except DatabaseError as error:
        return facts | {"running": False, "problem": str(error)}
    return facts


def _local_status() -> Mapping[str, object]:
    from designer.store.local import LocalServer

    server = LocalServer()
    process = server.process()
    return {
        "server": "local",
        "running": process is not None,
        "uri": server.uri(),
        "username": "neo4j",
        "password_file": str(server.password_file),
        "folder": str(server.folder),
        "pid": process.pid if process else None,
    }
