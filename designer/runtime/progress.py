"""Progress reports from long jobs, which do not know how the progress is shown.

The library is silent by default; the command line installs a watcher that draws bars. Single messages go
through `logging` instead.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[float], None]
Watcher = Callable[[str, float | None], AbstractContextManager[Advance]]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def task(description: str, total: float | None = None) -> AbstractContextManager[Advance]:
    """Return a context for a job of `total` units. It yields a function to call with each amount done."""
    watcher = _watcher.get()
    return watcher(description, total) if watcher else nullcontext(lambda amount: None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Send the jobs that start inside this context to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
