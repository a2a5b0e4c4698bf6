"""Copying the whole workspace to a file and back.

The file is gzipped JSON, with one line for a header and one for each stored thing.
"""

import gzip
import json
import math
import zlib
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from designer.errors import DatabaseError, InputError, NameInUseError, listed, quoted
from designer.export.files import replacing
from designer.export.tables import in_json
from designer.results.stored import RESULT_KINDS
from designer.runtime import progress
from designer.store import results
from designer.store.catalog import Kind, check_name
from designer.store.connection import Connection
from designer.store.repository import Repository
from designer.topology import LAYERS, Network, Plan, Quantities

VERSION = 3  # The networks of version 1 have no quantities, and those of version 2 no slacks or DC lines.

_Value = Network | Plan | dict[str, Any]  # A result is copied as it is stored, never through its type.
_MAX_LINE_BYTES = 4_000_000_000  # A network at the limits of size takes about half of this.


class BackupItem(NamedTuple):
    """One network, plan or result in a backup."""

    name: str
    kind: Kind
    created: str  # A time in ISO 8601 form.
    value: _Value
    outdated: bool | None = False  # Whether a network should be loaded again. None if the backup cannot say.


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


def write_items(path: Path, count: int, items: Iterable[BackupItem]) -> None:
    """Write `count` items, with networks before their plans. If this fails, the old file is kept."""
    with replacing(path) as scratch, gzip.open(scratch, "wt", compresslevel=4, encoding="ascii") as file:
        print(json.dumps({"designer_workspace": VERSION, "items": count}), file=file)
        for name, kind, created, value, outdated in items:
            record = {"name": name, "kind": kind, "created": created, **_encode(value)}
            if outdated:
                record["outdated"] = True
            print(json.dumps(record, separators=(",", ":"), allow_nan=False), file=file)


def read_items(path: Path) -> list[BackupItem]:
    """Return all items of a backup, after checking every network and plan against its fingerprint."""
    items: dict[str, BackupItem] = {}
    line = 1
    try:
        with gzip.open(path) as file:
            records = map(json.loads, iter(lambda: file.readline(_MAX_LINE_BYTES), b""))
            header: dict[str, Any] = next(records, {})
            if (version := header["designer_workspace"]) not in range(1, VERSION + 1):
                raise InputError(
                    f"this backup has format version {version}, and this designer knows up to version "
                    f"{VERSION}. Upgrade designer."
                )
            line += 1
            for record in records:
                check_name(name := record["name"])
                datetime.fromisoformat(record["created"])
                value = _decode(record, items)
                outdated = None if version < 3 else record.get("outdated") is True
                items[name] = BackupItem(name, record["kind"], record["created"], value, outdated)
                line += 1
        if len(items) != header["items"]:
            raise EOFError
    except InputError as error:
        raise InputError(f"{path}, line {line}: {error}") from error
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the backup is cut short or damaged. Copy or export it again.") from error
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise InputError(f"{path}, line {line}: this is not what `designer export --all` writes.") from error
    return list(items.values())


def _encode(value: _Value) -> dict[str, Any]:
    if isinstance(value, Network):
        return {
            "fingerprint": value.fingerprint,
            "source": value.source,
            "ids": value.ids,
            "labels": value.labels,
            "coordinates": [None if math.isnan(place[0]) else place for place in value.coordinates.tolist()],
            "edges": value.edges.ravel().tolist(),
            "quantities_fingerprint": value.quantities.fingerprint,
            "quantities": {name: in_json(each.tolist()) for name, each in value.quantities.given().items()},
        }
    if isinstance(value, Plan):
        return {
            "fingerprint": value.fingerprint,
            **{layer: value.network(layer).name for layer in LAYERS},
            "strategy": value.strategy,
            "parameters": value.parameters,
            "seed": value.seed,
            "links": value.links.ravel().tolist(),
            "directions": value.directions.tolist(),
            "autonomous": {layer: value.autonomous[layer].tolist() for layer in LAYERS},
            "along": value.along.tolist(),
        }
    return {"document": value}


def _decode(record: dict[str, Any], earlier: dict[str, BackupItem]) -> _Value:
    value: Network | Plan
    if record["kind"] in RESULT_KINDS:
        results.plan_metrics(record["kind"], record["document"])  # Raises if the document is damaged.
        return dict(record["document"])
    if record["kind"] == "network":
        value = Network(
            record["ids"],
            np.reshape(record["edges"], (-1, 2)),
            labels=record["labels"],
            coordinates=[place or (math.nan, math.nan) for place in record["coordinates"]],
            quantities=Quantities(**record.get("quantities", {})),
            name=record["name"],
            source=str(record["source"]),
        )
    else:
        cyber, physical = (earlier[record[layer]].value for layer in LAYERS)
        if not (record["kind"] == "plan" and isinstance(cyber, Network) and isinstance(physical, Network)):
            raise TypeError
        keys = ("name", "directions", "autonomous", "strategy", "parameters", "seed")
        links = np.reshape(record["links"], (-1, 2))
        value = Plan(
            cyber, physical, links, along=record.get("along", ()), **{key: record[key] for key in keys}
        )
    quantities = value.quantities.fingerprint if isinstance(value, Network) else None
    if (value.fingerprint, quantities) != (record["fingerprint"], record.get("quantities_fingerprint")):
        raise InputError(f"{record['kind']} {quoted(record['name'])} has been changed since it was exported.")
    return value
