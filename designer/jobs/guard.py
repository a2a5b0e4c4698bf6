"""Keeps a command from writing over what it reads, or over what something stored was read from.

Inputs announce themselves as they are opened, which is before the work, so no command has to list them.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from designer.errors import InputError, quoted
from designer.errors.options import option
from designer.runtime import inputs

Sources = Callable[[], Iterable[tuple[str, Path]]]
"""Lists the stored names, each with a file that it was read from."""


class Guard:
    """The files of one command. The order in which it learns of them does not matter.

    Attributes:
        read: The files that have been read so far.
    """

    def __init__(self) -> None:
        self.read: list[Path] = []
        self._outputs: list[Path] = []
        self._sources: Sources = tuple

    def reading(self, path: Path) -> None:
        """Take note of an input."""
        if path.is_file():
            self.read.append(path.resolve())
            self._refuse(path, "this command reads it")

    def writing(self, paths: Sequence[Path]) -> None:
        """Take note of the outputs. A pipe or a device loses nothing, and may be named often."""
        for path in paths:
            if path.is_file() or not path.exists():
                self._refuse(path, "it is given for two outputs")
                self._outputs.append(path)
        for path in self.read:
            self._refuse(path, "this command reads it")
        self.storing(self._sources)

    def storing(self, sources: Sources) -> None:
        """Take note of the database, and ask it if an output would replace a file."""
        self._sources = sources
        if any(path.exists() for path in self._outputs):
            for name, path in sources():
                self._refuse(path, f"the stored {quoted(name)} was read from it")

    def _refuse(self, path: Path, why: str) -> None:
        for output in self._outputs:
            if _is_same(output, path):
                raise refusal(output, why)


_current: ContextVar[Guard] = ContextVar("guard")


def current() -> Guard:
    """Return the guard of the running command. Outside a command, return one that guards nothing."""
    return _current.get(None) or Guard()


@contextmanager
def guarding() -> Iterator[None]:
    """Run one command under a guard of its own."""
    token = _current.set(guard := Guard())
    try:
        with inputs.watched_by(guard.reading):
            yield
    finally:
        _current.reset(token)


def refusal(path: Path, why: str) -> InputError:
    """Make the error for an output that would destroy something."""
    return InputError(f"will not write {path}: {why}. Choose another name, or pass {option('force', True)}.")


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
