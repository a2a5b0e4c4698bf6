"""The names under which things are stored. Networks, plans and results share one set of names.

A transaction that adds or removes a name first locks the schema node, so such changes happen one at a time.
Readers take no lock, and Neo4j gives them no snapshot. So an entry that another command deletes can lose its
properties in the middle of a query. `reader` and `in_use` handle that case.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from designer.errors import DatabaseError, InputError, NotFoundError, listed, quoted, suggestion
from designer.store.connection import Connection, Row, RunQuery

Kind = Literal["network", "plan", "cascade", "comparison"]

MAX_NAME_LENGTH = 200


class AlteredError(DatabaseError):
    """Stored data has been changed by something other than designer."""


@dataclass(frozen=True)
class Entry:
    """The node that stands for one stored thing. Its `key` is never used again, even if the name is."""

    key: str
    name: str
    kind: Kind
    properties: Row

    @classmethod
    def from_row(cls, row: Row) -> "Entry":
        """Return the entry in a row from one of the queries in `cypher/catalog/`."""
        entry = row["entry"]
        if missing := _missing_properties(entry):
            raise AlteredError(
                f"the entry {quoted(entry.get('name', ''))} has lost {listed(missing)}. It has been changed "
                "in the database by something other than designer. Undo that change."
            )
        known = {name: value for name, value in entry.items() if value is not None or name == "seed"}
        return cls(entry["key"], entry["name"], entry["kind"], known)

    def describe(self) -> dict[str, Any]:
        """Return the properties that `designer list` and `designer show` print, as JSON values."""
        facts = {name: self.properties[name] for name in _REQUIRED[self.kind]}
        facts |= {name: self.properties[name] for name in _OPTIONAL if name in self.properties}
        if self.kind == "plan":
            facts["parameters"] = json.loads(facts["parameters"])
        return {"name": self.name, "kind": self.kind, **facts, "created": self.properties["created"]}


_REQUIRED: dict[Kind, tuple[str, ...]] = {
    "network": (
        *("nodes", "edges", "components", "largest_component", "nodes_with_coordinates"),
        *("source", "fingerprint"),
    ),
    "plan": ("cyber", "physical", "strategy", "links", "parameters", "seed", "fingerprint"),
    "cascade": ("plans",),
    "comparison": ("plans",),
}
_OPTIONAL = (
    *("load_mw", "generation_mw", "unlimited_sources", "centres", "batteries", "units", "branches"),
    *("quantities_fingerprint", "traced", "outdated", "relationships"),
)


def _missing_properties(entry: Row) -> list[str]:
    wanted = ("key", "name", "kind", "created", *_REQUIRED.get(entry.get("kind", ""), ()))
    return [name for name in wanted if entry.get(name) is None and name != "seed"]


def reader(connection: Connection) -> RunQuery:
    """Return a function for catalog queries. It takes the lock only if an entry is being deleted."""

    def read(query: str, /, **parameters: Any) -> list[Row]:
        rows = connection.read(query, **parameters)
        if not any(_missing_properties(row["entry"]) for row in rows if "entry" in row):
            return rows
        if connection.read_only:  # Without the right to lock, read again.
            return connection.read(query, **parameters)
        return connection.transact(lambda run: run(query, **parameters), lock=True)

    return read


def check_name(name: str) -> None:
    """Raise InputError unless `name` is valid Unicode text, not blank and not too long."""
    if not name.strip() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"a name must have from 1 to {MAX_NAME_LENGTH} characters, not all blank.")
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError(f"the name {name!a} holds bytes that are not valid text.")


def entries(run: RunQuery) -> list[Entry]:
    """Return all entries, oldest first."""
    return [Entry.from_row(row) for row in run("catalog/list")]


def find(run: RunQuery, name: str) -> Entry | None:
    """Return the entry called `name`, or None."""
    check_name(name)
    return next(map(Entry.from_row, run("catalog/find", name=name)), None)


def require(run: RunQuery, name: str, *kinds: Kind) -> Entry:
    """Return the entry called `name`. Raise if there is none, or if it is not of one of the given `kinds`."""
    entry = find(run, name)
    wanted = " or ".join(kinds)
    if entry is None:
        known = [other.name for other in entries(run) if not kinds or other.kind in kinds]
        hint = suggestion(name, known) or " `designer list` shows what is."
        subject = f"no {wanted}" if kinds else "nothing"
        raise NotFoundError(f"{subject} named {quoted(name)} is stored.{hint}")
    if kinds and entry.kind not in kinds:
        raise InputError(f"{quoted(name)} is a {entry.kind}, not a {wanted}.")
    return entry


def with_fingerprint(run: RunQuery, fingerprint: str, name: str) -> list[Entry]:
    """Return the entries with this fingerprint. One that is called `name` comes first."""
    found = map(Entry.from_row, run("catalog/with_fingerprint", fingerprint=fingerprint))
    return sorted(found, key=lambda entry: entry.name != name)


def check_current(run: RunQuery, *entries: Entry) -> None:
    """Raise NotFoundError if one of `entries` has been deleted or replaced since it was looked up."""
    for entry in entries:
        if run("catalog/name_of", key=entry.key) != [{"name": entry.name}]:
            raise NotFoundError(
                f"{entry.kind} {quoted(entry.name)} was deleted or replaced by another command while this "
                "one was using it."
            )


@contextmanager
def in_use(connection: Connection, *entries: Entry) -> Iterator[None]:
    """Guard a block that reads the content of `entries`. Raise NotFoundError if one is deleted meanwhile.

    An entry is deleted before its content, so the content was complete if the entry still exists afterwards.
    """
    try:
        yield
    except DatabaseError:
        raise
    except Exception:
        check_current(connection.read, *entries)
        raise
    check_current(connection.read, *entries)


@contextmanager
def checked_reading(connection: Connection, entry: Entry) -> Iterator[None]:
    """Guard a block that reads `entry`. Report bad rows as a deletion, or as a change from outside."""
    try:
        with in_use(connection, entry):
            yield
    except NotFoundError:
        raise
    except (ValueError, TypeError, LookupError) as error:
        raise AlteredError(
            f"{entry.kind} {quoted(entry.name)} has been changed in the database by something other than "
            "designer. Undo that change, or delete it and store it again."
        ) from error


def check_fingerprint(entry: Entry, fingerprint: str | None, name: str = "fingerprint") -> None:
    """Raise if `fingerprint` differs from the entry's property `name`. Use this in `checked_reading`."""
    if fingerprint != entry.properties.get(name):
        raise InputError("the fingerprints differ.")
