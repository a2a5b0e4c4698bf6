"""Telling the caller which files a job reads, so that it does not overwrite them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

Watcher = Callable[[Path], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    """Call `watcher`, in place of any outer one, before each file is read. It may raise to refuse."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def announce(path: Path) -> None:
    """Tell the current watcher that a file is about to be read."""
    if watcher := _watcher.get():
        watcher(path)
