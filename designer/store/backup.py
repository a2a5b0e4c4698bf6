"""Copying the whole workspace to a file and back."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from designer.errors import DatabaseError, NameInUseError, listed
from designer.runtime import progress
from designer.store import results
from designer.store.backup_format import BackupItem, read_items, write_items
from designer.store.connection import Connection
from designer.store.repository import Repository
from designer.topology import Network, Plan


def write(store: Repository, path: Path) -> list[str]:
    """Write the networks, then the plans, then the results. Return their names."""
    entries = _entries(store)

    def items() -> Iterator[BackupItem]:
        with progress.task("Backing up", len(entries)) as advance:
            for entry in entries.values():
                yield _read_item(store, entry)
                advance(1)
        current = _entries(store)
        if changed := [name for name, entry in entries.items() if current.get(name) != entry]:
            raise DatabaseError(f"another command changed {listed(changed)} during the backup. Run it again.")

    write_items(path, len(entries), items())
    return list(entries)


def restore(store: Repository, connection: Connection, path: Path) -> list[str]:
    """Store the items of a backup that are not stored yet. Return their names."""
    items, entries = read_items(path), _entries(store)
    present = [item for item in items if item.name in entries]
    stored = (_identity(_read_item(store, entries[item.name])) for item in present)
    if clashes := [item.name for item, old in zip(present, stored, strict=True) if _identity(item) != old]:
        raise NameInUseError(
            f"{path}: other things are already stored as {listed(clashes)}. Delete those, or restore into an "
            "empty database."
        )
    missing = [item for item in items if item.name not in entries]
    with progress.task("Restoring", len(missing)) as advance:
        for name, kind, created, value, outdated in missing:
            if isinstance(value, Network | Plan):
                store.save(value)
            else:
                results.save(connection, "cascade" if kind == "cascade" else "comparison", value, name)
            connection.write("catalog/set_restored", name=name, created=created, outdated=outdated)
            if kind == "network" and outdated is None:
                connection.write("network/mark_outdated", name=name)
            advance(1)
    return [item.name for item in missing]


def _entries(store: Repository) -> dict[str, dict[str, Any]]:
    return {entry["name"]: entry for group in store.contents().values() for entry in group}


def _read_item(store: Repository, entry: dict[str, Any]) -> BackupItem:
    name, kind = entry["name"], entry["kind"]
    if kind == "network":
        return BackupItem(name, kind, entry["created"], store.network(name), "outdated" in entry)
    if kind == "plan":
        return BackupItem(name, kind, entry["created"], store.plan(name))
    return BackupItem(name, kind, entry["created"], store.result(name))


def _identity(item: BackupItem) -> tuple[object, ...]:
    if not isinstance(plan := item.value, Plan):
        return item.kind, item.value
    return item.kind, plan, plan.strategy, plan.parameters, plan.seed, plan.cyber.name, plan.physical.name
