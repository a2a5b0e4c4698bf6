"""Copying the whole workspace to a file and back."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from designer.errors import DatabaseError, NameInUseError, listed
from designer.runtime import progress
from designer.store import results
from designer.store.backup_format import Item, read_items, write_items
from designer.store.connection import Connection
from designer.store.repository import Repository
from designer.topology import Network, Plan


def write(store: Repository, path: Path) -> list[str]:
    """Write the networks, then the plans, then the results. Return their names."""
    entries = _entries(store)

    def items() -> Iterator[Item]:
        with progress.task("Backing up", len(entries)) as advance:
            for entry in entries.values():
                yield _item(store, entry)
                advance(1)
        now = _entries(store)
        if changed := [name for name, entry in entries.items() if now.get(name) != entry]:
            raise DatabaseError(f"another command changed {listed(changed)} during the backup. Run it again.")

    write_items(path, len(entries), items())
    return list(entries)


def restore(store: Repository, connection: Connection, path: Path) -> list[str]:
    """Store those items of a backup that are not there yet. Return their names."""
    items, entries = read_items(path), _entries(store)
    present = [item for item in items if item.name in entries]
    if clashes := [
        item.name for item in present if _content(item) != _content(_item(store, entries[item.name]))
    ]:
        raise NameInUseError(
            f"{path}: other things are already stored as {listed(clashes)}. Delete those, or restore into an "
            "empty database."
        )
    missing = [item for item in items if item.name not in entries]
    with progress.task("Restoring", len(missing)) as advance:
        for name, kind, created, value in missing:
            if isinstance(value, Network | Plan):
                store.save(value)
            else:
                results.save(connection, "cascade" if kind == "cascade" else "comparison", value, name)
            connection.write("catalog/backdate", name=name, created=created)
            advance(1)
    return [item.name for item in missing]


def _entries(store: Repository) -> dict[str, dict[str, Any]]:
    return {entry["name"]: entry for group in store.contents().values() for entry in group}


def _item(store: Repository, entry: dict[str, Any]) -> Item:
    name, kind = entry["name"], entry["kind"]
    read = store.network if kind == "network" else store.plan if kind == "plan" else store.result
    return Item(name, kind, entry["created"], read(name))


def _content(item: Item) -> tuple[object, ...]:
    if not isinstance(plan := item.value, Plan):
        return item.kind, item.value
    return item.kind, plan, plan.strategy, plan.parameters, plan.seed, plan.cyber.name, plan.physical.name
