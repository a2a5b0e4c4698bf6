"""The names under which things are stored. Networks, plans and results share one set of names.

Whatever gives or takes a name first locks the schema node, so that such changes happen one at a time.
Readers take no lock, and Neo4j gives them no snapshot: what another command deletes can lose its properties
in the middle of a query. `reader` and `in_use` deal with that.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from designer.errors import (
    DatabaseError,
    InputError,
    NameInUseError,
    NotFoundError,
    listed,
    quoted,
    suggestion,
)
from designer.store.connection import Connection, Row, Run

Kind = Literal["network", "plan", "cascade", "comparison"]

MAX_NAME_LENGTH = 200


class AlteredError(DatabaseError):
    """What was read back is not what was stored."""


@dataclass(frozen=True)
class Entry:
    """The node that stands for one stored thing. Its `key` is never used again, even if the name is."""

    key: str
    name: str
    kind: Kind
    properties: Row

    @classmethod
    def from_row(cls, row: Row) -> "Entry":
        """Make an entry from a row of the queries in `catalog/`."""
        entry = row["entry"]
        if lost := _lost(entry):
            raise AlteredError(
                f"the entry {quoted(entry.get('name', ''))} has lost {listed(lost)}. It has been changed in "
                "the database by something other than designer. Undo that change."
            )
        known = {name: value for name, value in entry.items() if value is not None or name == "seed"}
        return cls(entry["key"], entry["name"], entry["kind"], known)

    def describe(self) -> dict[str, Any]:
        """Give the facts that `list` and `show` print, as JSON values."""
        facts = {name: self.properties[name] for name in _FACTS[self.kind]}
        facts |= {name: self.properties[name] for name in _OPTIONAL if name in self.properties}
        if self.kind == "plan":
            facts["parameters"] = json.loads(facts["parameters"])
        return {"name": self.name, "kind": self.kind, **facts, "created": self.properties["created"]}


_FACTS: dict[Kind, tuple[str, ...]] = {
    "network": (
        *("nodes", "edges", "components", "largest_component", "nodes_with_coordinates"),
        *("source", "fingerprint"),
    ),
    "plan": ("cyber", "physical", "strategy", "links", "parameters", "seed", "fingerprint"),
    "cascade": ("plans",),
    "comparison": ("plans",),
}
_OPTIONAL = (
    *("load_mw", "generation_mw", "unlimited_sources", "centres", "units", "branches"),
    *("quantities_fingerprint", "traced"),
)


def _lost(entry: Row) -> list[str]:
    wanted = ("key", "name", "kind", "created", *_FACTS.get(entry.get("kind", ""), ()))
    return [name for name in wanted if entry.get(name) is None and name != "seed"]


def reader(connection: Connection) -> Run:
    """Give a way to look things up that waits for the lock only when it meets an entry that is going."""

    def read(query: str, /, **parameters: Any) -> list[Row]:
        def behind_the_lock(run: Run) -> list[Row]:
            run("catalog/lock")
            return run(query, **parameters)

        rows = connection.read(query, **parameters)
        is_going = any(_lost(row["entry"]) for row in rows if "entry" in row)
        if is_going and connection.read_only:  # It may not take the lock, so it looks again.
            return connection.read(query, **parameters)
        return connection.transact(behind_the_lock) if is_going else rows

    return read


def check_name(name: str) -> None:
    """Refuse a name that cannot be stored. Any Unicode text of a sane length can."""
    if not name.strip() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"a name must have from 1 to {MAX_NAME_LENGTH} characters, not all blank.")
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError(f"the name {name!a} holds bytes that are not valid text.")


def entries(run: Run) -> list[Entry]:
    """List everything, oldest first."""
    return [Entry.from_row(row) for row in run("catalog/list")]


def find(run: Run, name: str) -> Entry | None:
    """Look up a name."""
    check_name(name)
    return next(map(Entry.from_row, run("catalog/find", name=name)), None)


def require(run: Run, name: str, *kinds: Kind) -> Entry:
    """Look up a name that must exist and, if `kinds` are given, be of one of them."""
    entry = find(run, name)
    wanted = " or ".join(kinds)
    if entry is None:
        known = [other.name for other in entries(run) if not kinds or other.kind in kinds]
        hint = suggestion(name, known) or " `designer list` shows what is."
        raise NotFoundError(f"{f'no {wanted}' if kinds else 'nothing'} named {quoted(name)} is stored.{hint}")
    if kinds and entry.kind not in kinds:
        raise InputError(f"{quoted(name)} is a {entry.kind}, not a {wanted}.")
    return entry


def with_fingerprint(run: Run, fingerprint: str, name: str) -> list[Entry]:
    """List what has the given content, an entry called `name` first."""
    found = map(Entry.from_row, run("catalog/with_fingerprint", fingerprint=fingerprint))
    return sorted(found, key=lambda entry: entry.name != name)


def check_current(run: Run, *entries: Entry) -> None:
    """Refuse to go on if an entry has been deleted or replaced since it was looked up."""
    for entry in entries:
        if run("catalog/name_of", key=entry.key) != [{"name": entry.name}]:
            raise NotFoundError(
                f"{entry.kind} {quoted(entry.name)} was deleted or replaced by another command while this "
                "one was using it."
            )


@contextmanager
def in_use(connection: Connection, *entries: Entry) -> Iterator[None]:
    """Read what entries hold. If one goes meanwhile, say that, in place of whatever came of the reading.

    An entry always goes before its content, so content was whole if its entry is still there afterwards.
    """
    try:
        yield
    except DatabaseError:
        raise
    except Exception:
        check_current(connection.read, *entries)
        raise
    check_current(connection.read, *entries)


def displaced(run: Run, name: str, kind: Kind, replace: bool) -> Entry | None:
    """Give what a new `kind` of this name would replace, or refuse if it may not."""
    old = find(run, name)
    if old is None:
        return None
    if old.kind != kind or not replace:
        way_out = "Choose another name, or pass --replace" if old.kind == kind else "Choose another name"
        raise NameInUseError(f"a {old.kind} named {quoted(name)} is already stored. {way_out}.")
    check_unused(run, old)
    return old


def check_unused(run: Run, entry: Entry) -> None:
    """Refuse to remove something that a plan, or other people's data, hangs on."""
    subject = f"{entry.kind} {quoted(entry.name)}"
    if plans := [row["name"] for row in run("catalog/plans_on", key=entry.key)]:
        raise InputError(f"{subject} is used by plans: {listed(plans)}. Delete those first.")
    if types := [row["type"] for row in run("catalog/foreign_relationships", key=entry.key)]:
        raise InputError(
            f"{subject} has relationships that designer did not make: {listed(types)}. Removing it would "
            "destroy them, so remove them first."
        )
