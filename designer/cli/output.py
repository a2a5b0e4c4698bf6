"""Results go to standard output; progress, warnings and errors to standard error."""

from __future__ import annotations

import io
import json
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console, RenderableType
from rich.text import Text

from designer.cli.watching import watching
from designer.errors import quoted
from designer.formatting import printable
from designer.report.text import description_of

if TYPE_CHECKING:
    from designer import Plan
    from designer.cascade import Model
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
    """Return the JSON keys of what a plan takes to build, and of how many nodes have no supporter."""
    from designer.results import to_json
    from designer.results.values import ByLayer, Costs

    return {**to_json(Costs.of(plan)), "unlinked": ByLayer.of(lambda layer: len(plan.unsupported(layer)))}


def warn_of_losses(model: Model) -> dict[str, object]:
    """Warn if a model's plan loses anything with no attack, and return the JSON key that then says so."""
    from designer.cascade import unattacked_loss

    if not (loss := unattacked_loss(model)):
        return {}
    if sentences := list(model.spec.description.intact_losses({model.plan.name: loss}, model.basis, quoted)):
        warn(" ".join(sentences))
    return {"unattacked": loss}


def warn_beside_json(model: str, basis: Basis | None, as_json: bool) -> None:
    """Print a model's warnings if the result is JSON. The text for a person includes them already."""
    if as_json:
        warn(*description_of(model).warnings(basis))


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
            if record.levelno >= logging.WARNING:
                remark(f"warning: {message}", "yellow")
            else:
                remark(message)
