"""JSON, within the limit on nesting and with no key given twice."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from designer.errors import quoted
from designer.sources.diagnostics import Origin
from designer.sources.unpacking import MAX_NESTING

Object = dict[str, Any]

_ALL_BUT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'"[]{}')
_STEPS = np.zeros(256, dtype=np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1
_CHUNK = 2**22


def _unrepeated(pairs: list[tuple[str, Any]]) -> Object:
    if len(members := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise KeyError(key)
    return members


_DECODER = json.JSONDecoder(object_pairs_hook=_unrepeated, strict=False)


def parse_json(text: str, origin: Origin) -> Any:
    """Parse JSON, or say on which line it is faulty."""
    with _explaining(text, origin):
        return _DECODER.decode(text)


def stream_json(text: str, origin: Origin, key: str, take: Callable[[int, Any], None]) -> Iterator[Object]:
    """Yield the objects that follow each other in a text, one or many.

    The items of a list under `key` are handed to `take` with their numbers, and never held together.
    """
    with _explaining(text, origin):
        cursor = _Cursor(text)
        while cursor.ahead():
            pairs = []
            for _ in cursor.within("{", "}"):
                name = str(cursor.value())
                cursor.expect(":")
                if is_streamed := name == key and cursor.ahead() == "[":
                    for number in cursor.within("[", "]"):
                        take(number, cursor.value())
                pairs.append((name, [] if is_streamed else cursor.value()))
            yield _unrepeated(pairs)


class _Cursor:
    """Steps through the outer levels of JSON, and leaves each value to the standard decoder."""

    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0

    def ahead(self) -> str:
        while (mark := self._text[self._at : self._at + 1]).isspace():
            self._at += 1
        return mark

    def value(self) -> Any:
        self.ahead()
        value, self._at = _DECODER.raw_decode(self._text, self._at)
        return value

    def expect(self, mark: str) -> None:
        if self.ahead() != mark:
            raise json.JSONDecodeError(f"Expecting {mark!r}", self._text, self._at)
        self._at += 1

    def within(self, opening: str, closing: str) -> Iterator[int]:
        self.expect(opening)
        number = 0
        while self.ahead() != closing:
            if number:
                self.expect(",")
            yield (number := number + 1)
        self._at += 1


@contextmanager
def _explaining(text: str, origin: Origin) -> Iterator[None]:
    if _too_deep(text):
        raise origin.error(f"brackets are nested deeper than the limit of {MAX_NESTING}.")
    try:
        yield
    except json.JSONDecodeError as error:
        early = error.msg.startswith("Unterminated") or not text.rstrip().endswith(("}", "]"))
        cause = f"this is not valid JSON: {error.msg.lower()} at column {error.colno}."
        if error.msg != "Extra data" and (early or not text[error.pos :].strip()):
            cause = "the JSON ends early. Was the file cut short?"
        raise origin.error(cause, error.lineno) from error
    except KeyError as error:
        raise origin.error(f"the key {quoted(error.args[0])} is twice in one object. Remove one.") from error
    except ValueError as error:
        raise origin.error("a number has thousands of digits. Put it in quotes.") from error


def _too_deep(text: str) -> bool:
    r"""Count the open brackets outside strings, without parsing.

    >>> _too_deep("[" * 101), _too_deep('["\\"' + "[" * 101)
    (True, False)
    """
    depth, in_string, escape = 0, False, b""
    for start in range(0, len(text), _CHUNK):
        chunk = (escape + text[start : start + _CHUNK].encode(errors="replace")).replace(b"\\\\", b"")
        escape = b"\\" * chunk.endswith(b"\\")
        marks = np.frombuffer(b" " + chunk.replace(b'\\"', b"").translate(None, _ALL_BUT_STRUCTURE), np.uint8)
        inside = np.logical_xor.accumulate(marks == ord('"')) ^ in_string
        depths = depth + np.cumsum(_STEPS[marks] * ~inside)
        if depths.max() > MAX_NESTING:
            return True
        depth, in_string = depths[-1], inside[-1]
    return False


def members(value: object) -> Object:
    """Return a JSON object as it is, and anything else as an empty one."""
    return value if isinstance(value, dict) else {}
