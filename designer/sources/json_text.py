"""JSON, within the limit on nesting and with no key given twice."""

import json
from collections import Counter
from typing import Any

import numpy as np

from designer.errors import quoted
from designer.sources.findings import Origin
from designer.sources.unpacking import MAX_NESTING

Object = dict[str, Any]

_ALL_BUT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'"[]{}')
_STEPS = np.zeros(256, dtype=np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1
_CHUNK = 2**22


def parse_json(text: str, origin: Origin) -> Any:
    """Parse JSON, or say on which line it is faulty."""

    def unrepeated(pairs: list[tuple[str, Any]]) -> Object:
        if len(members := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise KeyError(key)
        return members

    if _too_deep(text):
        raise origin.error(f"brackets are nested deeper than the limit of {MAX_NESTING}.")
    try:
        return json.loads(text, object_pairs_hook=unrepeated, strict=False)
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
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _ALL_BUT_STRUCTURE), dtype=np.uint8)
    in_string = np.logical_xor.accumulate(marks == ord('"'))
    depth = 0
    for start in range(0, len(marks), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        depths = depth + np.cumsum(_STEPS[marks[chunk]] * ~in_string[chunk])
        if depths.max() > MAX_NESTING:
            return True
        depth = depths[-1]
    return False


def members(value: object) -> Object:
    """Give a JSON object as it is, and anything else as an empty one."""
    return value if isinstance(value, dict) else {}
