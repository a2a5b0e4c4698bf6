"""Names of options in messages, written as the caller writes them: a flag, or a Python keyword."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Spelling = Callable[[str, object], str]
"""Writes an option from its Python name and an example value, which may be None."""


def _as_keyword(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=_as_keyword)


def option(name: str, value: object = None) -> str:
    """Return an option as the current caller writes it. `name` is the keyword of the Python function.

    Call this when the message is made, never at import: the caller is not known before.

    >>> option("total_km"), option("model", "supply")
    ('`total_km`', "`model='supply'`")
    """
    return _spelling.get()(name, value)


@contextmanager
def spelled_by(spelling: Spelling) -> Iterator[None]:
    """Use `spelling` for the options in all messages that are made inside this context."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)
