"""The one way from a result to JSON values, and the one way back.

A field is a key, except that the promised keys are flatter than the types:

- An `Estimate` called `x` is the two keys `x` and `x_interval`.
- `Annotated[T, Key("y")]` has the key `y`. `INLINE` puts a value's own keys in its place. `OMITTED` has none.
- A dataclass's field is left out while it has its default. So a field that is added with a default changes no
  earlier output, and results that were stored without it still open.
"""

import copy
import dataclasses
from collections.abc import Mapping
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

from designer.errors import InputError
from designer.results.values import Estimate, Interval


class Key(NamedTuple):
    """Says under which key a field goes, if not under its own name."""

    name: str | None


INLINE, OMITTED = Key(""), Key(None)


class _Field(NamedTuple):
    name: str
    key: str
    kind: Any
    default: object
    is_estimate: bool


def to_json(value: Any) -> Any:
    """Turn a result, or lists and mappings of results, into JSON values that share nothing with it."""
    if hasattr(value, "__dataclass_fields__") or hasattr(value, "_fields"):  # Or a named tuple.
        document = {}
        for field in _fields(value.__class__):
            part = getattr(value, field.name)
            if part == field.default:
                continue
            if field.is_estimate:
                document[field.key] = part and part.value
                document[f"{field.key}_interval"] = to_json(part and part.interval)
            else:
                document |= {field.key: to_json(part)} if field.key else to_json(part)
        return document
    if isinstance(value, list | tuple):
        return [each if isinstance(each, str | float) else to_json(each) for each in value]
    return {key: to_json(each) for key, each in value.items()} if isinstance(value, Mapping) else value


def read_fields(kind: Any, document: object, place: str = "") -> dict[str, Any]:
    """Read the fields of a dataclass from its JSON values, or say where those differ from what it writes."""
    if not isinstance(document, Mapping):
        raise damaged(place, "should be an object")

    def read(key: str, its_kind: Any) -> Any:
        if key not in document:
            raise damaged(f"{place}.{key}", "is missing")
        return _read(its_kind, document[key], f"{place}.{key}")

    fields = {}
    for name, key, its_kind, default, is_estimate in _fields(kind):
        if default is not dataclasses.MISSING and key not in document:
            fields[name] = default
        elif is_estimate:
            value = read(key, float if its_kind is Estimate else float | None)
            interval = read(f"{key}_interval", Interval | None)
            fields[name] = None if value is None else Estimate(value, interval)
        else:
            fields[name] = read(key, its_kind) if key else _read(its_kind, document, place)
    return fields


def _read(kind: Any, value: object, place: str) -> Any:
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, UnionType):  # Its first member, or None.
        return None if value is None and type(None) in parts else _read(parts[0], value, place)
    if dataclasses.is_dataclass(origin):
        return kind(**read_fields(kind, value, place))
    if origin is tuple:
        if not isinstance(value, list | tuple) or (... not in parts and len(value) != len(parts)):
            raise damaged(place, "should be a list" if ... in parts else f"should be a list of {len(parts)}")
        if parts[0] is str and all(isinstance(each, str) for each in value):  # There may be millions of ids.
            return tuple(value)
        return tuple(_read(parts[0], each, f"{place}[{index}]") for index, each in enumerate(value))
    allowed = int | float if kind is float else origin
    if not (value in parts if origin is Literal else isinstance(value, allowed)):
        raise damaged(place, f"cannot be {value!r:.40}")
    return copy.deepcopy(value)


@cache
def _fields(kind: Any) -> list[_Field]:
    origin = get_origin(kind) or kind
    variables = dict(zip(getattr(origin, "__parameters__", ()), get_args(kind), strict=False))
    defaults = {name: each.default for name, each in getattr(origin, "__dataclass_fields__", {}).items()}
    fields = []
    for name, hint in get_type_hints(origin, include_extras=True).items():
        hint, key = get_args(hint) if get_origin(hint) is Annotated else (hint, Key(name))
        if key != OMITTED:
            default = defaults.get(name, dataclasses.MISSING)
            is_estimate = hint in (Estimate, Estimate | None)
            fields.append(_Field(name, key.name, variables.get(hint, hint), default, is_estimate))
    return fields


def damaged(place: str, fault: str) -> InputError:
    """Make the error for JSON values that no result has."""
    return InputError(f"this is not what designer writes as a result: {place.lstrip('.') or 'it'} {fault}.")
