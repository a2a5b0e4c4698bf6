"""The command line: parse, call the library, print.

Commands reach the library through the lazy names of `designer`, or import it inside their functions, so that
`designer --help` loads none of it.
"""

import atexit
import gc
import sys
from collections.abc import Callable
from typing import NoReturn

import typer

from designer import __version__
from designer.cli import compare, db, demo, failures, networks, optimize, output, plans, query, stored, theory
from designer.cli.flags import flag
from designer.cli.grouping import CommandByTopic, spread
from designer.errors import DesignerError, InputError
from designer.errors.options import spelled_by
from designer.jobs.guard import guarding

app = typer.Typer(
    help="Place the links between a power grid and its communication network.",
    epilog="Start with: designer demo",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": demo.demo,
    "inspect": networks.inspect,
    "load": networks.load,
    "allocate": plans.allocate,
    "cascade": failures.cascade,
    "compare": compare.compare,
    "optimize": optimize.optimize,
    "frontier": optimize.frontier,
    "diff": plans.diff,
    "attack": failures.attack,
    "critical": failures.critical,
    "report": stored.report,
    "theory": theory.theory,
    "reproduce": theory.reproduce,
    "list": stored.list_all,
    "show": stored.show,
    "query": query.query,
    "export": stored.export,
    "delete": stored.delete,
}
for name, command in _COMMANDS.items():
    app.command(name, cls=CommandByTopic)(spread(command))
app.add_typer(db.app, name="db")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"designer {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: bool = typer.Option(False, "--version", callback=_print_version, help="Print the version."),
) -> None:
    pass


def main() -> None:
    """Run a command. Exit with 2 for a fault in the input, and with 1 for any other."""
    # The numerical libraries make many objects that live to the end. Searching those for garbage,
    # again and again and once more on leaving, would take a third of a short command's time.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    try:
        with output.attached(), guarding(), spelled_by(flag):
            app(prog_name="designer")
    except DesignerError as error:
        message = " ".join([str(error), *getattr(error, "__notes__", [])])
        _fail(message, 2 if isinstance(error, InputError) else 1)
    except MemoryError:
        _fail("there is not enough memory for this job.", 1)
    except OSError as error:
        _fail(f"{error.filename or 'input or output'}: {error.strerror or error}.", 1)


def _fail(message: str, code: int) -> NoReturn:
    output.remark(f"error: {message}", "red")
    sys.exit(code)
