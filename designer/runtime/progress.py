"""How long jobs tell of their progress without knowing who watches.

The library is silent by default; the command line installs a watcher that draws bars. One-off remarks go
through `logging` instead.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[float], None]
Watcher = Callable[[str, float | None], AbstractContextManager[Advance]]


def _unwatched(description: str, total: float | None) -> AbstractContextManager[Advance]:
    return nullcontext(lambda amount: None)


_watcher: ContextVar[Watcher] = ContextVar("watcher", default=_unwatched)


def task(description: str, total: float | None = None) -> AbstractContextManager[Advance]:
    """Announce a job of `total` units. Call the value of the context with each amount done."""
    return _watcher.get()(description, total)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Send the jobs that start inside this context to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
