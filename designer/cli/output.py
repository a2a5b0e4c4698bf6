"""Results go to standard output; progress, warnings and errors to standard error."""

from __future__ import annotations

import io
import json
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich.console import Console, RenderableType
from rich.text import Text

from designer.cli.watching import watching
from designer.report import cautions
from designer.report.text import NO_CENTRE, printable

if TYPE_CHECKING:
    from designer import Plan
    from designer.results.values import Basis

_PIPE_WIDTH = 10_000  # In a pipe nothing is wrapped.

_errors = Console(stderr=True, highlight=False, soft_wrap=True)


def show(lines: Iterable[RenderableType]) -> None:
    """Print lines and tables."""
    console = Console(highlight=False, width=None if sys.stdout.isatty() else _PIPE_WIDTH)
    with console.capture() as captured:
        for each in lines:
            console.print(each)
    for row in captured.get().splitlines():
        print(row.rstrip())


def result(value: object, as_json: bool, lines: Iterable[RenderableType]) -> None:
    """Print a command's result, for a program or for a person."""
    if as_json:
        from designer.results import to_json

        print(json.dumps(to_json(value), indent=2, allow_nan=False))
    else:
        show(lines)


def remark(message: str, style: str = "") -> None:
    """Print something that is not the result."""
    _errors.print(Text("\n".join(map(printable, message.split("\n"))), style=style))


def warn(*messages: str) -> None:
    """Print warnings."""
    for message in messages:
        remark(f"warning: {printable(message)}", "yellow")


def plan_facts(plan: Plan) -> dict[str, object]:
    """Give the JSON keys of what a plan takes to build, and of how many nodes have no supporter."""
    from designer.results import to_json
    from designer.results.values import ByLayer, Costs

    return {**to_json(Costs.of(plan)), "unlinked": ByLayer.of(lambda layer: len(plan.unsupported(layer)))}


def warn_of_losses(plan: Plan, model: str = "giant", **options: Any) -> dict[str, object]:
    """Warn if a plan loses anything with no attack, and give the JSON key that then says so."""
    from designer.cascade import model_spec, unattacked_loss

    loss = unattacked_loss(ready := model_spec(model, **options)(plan))
    if sentences := list(cautions.unattacked({plan.name: loss}, ready.basis)):
        warn(" ".join(sentences))
    return {"unattacked": loss} if loss else {}


def warn_of_no_centre(basis: Basis | None, as_json: bool) -> None:
    """Say beside JSON what the text for a person has in it."""
    if as_json and basis and not basis.centres and basis.control in (None, "plan"):
        warn(NO_CENTRE)


@contextmanager
def attached() -> Iterator[None]:
    """Show the library's progress and remarks, and keep other libraries' logs out of the way."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    root, ours, handler = logging.getLogger(), logging.getLogger("designer"), _Remarks()
    level = ours.level
    ours.setLevel(logging.INFO)
    handler.addFilter(logging.Filter("designer"))
    root.addHandler(handler)
    try:
        with watching(_errors):
            yield
    finally:
        root.removeHandler(handler)
        ours.setLevel(level)


class _Remarks(logging.Handler):
    """Prints each remark once."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said:
            self._said.add(message)
            remark(*((f"warning: {message}", "yellow") if record.levelno >= logging.WARNING else (message,)))
