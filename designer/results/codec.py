"""Convert results to JSON values, and back.

A field is a key, except that the promised keys are flatter than the types:

- An `Estimate` called `x` is the two keys `x` and `x_interval`.
- `Annotated[T, Key("y")]` has the key `y`. `INLINE` puts a value's own keys in its place. `OMITTED` has none.
- `OTHERS` marks a mapping whose items are keys beside the fields. It holds what only some models have.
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
    """The JSON key of a field, where that is not the field's name."""

    name: str | None


INLINE, OMITTED, OTHERS = Key(""), Key(None), Key("*")


class _Field(NamedTuple):
    name: str
    key: str
    kind: Any
    default: object
    is_estimate: bool


def to_json(value: Any) -> Any:
    """Return a result, or lists and mappings of results, as JSON values. Nothing mutable is shared."""
    if hasattr(value, "__dataclass_fields__") or hasattr(value, "_fields"):  # Or a named tuple.
        document: dict[str, Any] = {}
        for field in _fields(value.__class__):
            part = getattr(value, field.name)
            if field.key == OTHERS.name:
                for key, each in part.items():
                    document |= _keys(key, each, isinstance(each, Estimate))
            elif part != field.default:
                document |= _keys(field.key, part, field.is_estimate)
        return document
    if isinstance(value, list | tuple):
        return [each if isinstance(each, str | float) else to_json(each) for each in value]
    return {key: to_json(each) for key, each in value.items()} if isinstance(value, Mapping) else value


def _keys(key: str, value: Any, is_estimate: bool) -> dict[str, Any]:
    """Return the JSON keys of one field. An empty `key` stands for `INLINE`."""
    if is_estimate:
        return {key: value and value.value, f"{key}_interval": to_json(value and value.interval)}
    return {key: to_json(value)} if key else dict(to_json(value))


def read_fields(kind: Any, document: object, place: str = "") -> dict[str, Any]:
    """Return the fields of the dataclass `kind`, read from JSON values. An error names the faulty key."""
    if not isinstance(document, Mapping):
        raise damaged(place, "should be an object")

    def read(key: str, its_kind: Any) -> Any:
        if key not in document:
            raise damaged(f"{place}.{key}", "is missing")
        return _read(its_kind, document[key], f"{place}.{key}")

    def read_estimate(key: str, may_be_none: bool) -> Estimate | None:
        value = read(key, float | None if may_be_none else float)
        interval = read(f"{key}_interval", Interval | None)
        return None if value is None else Estimate(value, interval)

    fields: dict[str, Any] = {}
    for name, key, its_kind, default, is_estimate in _fields(kind):
        if key == OTHERS.name:
            others = [each for each in document if all(each != field.key for field in _fields(kind))]
            if Estimate in get_args(its_kind):
                fields[name] = {k: read_estimate(k, False) for k in others if f"{k}_interval" in document}
            else:
                fields[name] = {each: copy.deepcopy(document[each]) for each in others}
        elif default is not dataclasses.MISSING and key not in document:
            fields[name] = default
        elif is_estimate:
            fields[name] = read_estimate(key, may_be_none=its_kind is not Estimate)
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
    """Return the error for JSON values that are not a valid result. `place` is the path of the key."""
    return InputError(f"this is not what designer writes as a result: {place.lstrip('.') or 'it'} {fault}.")
