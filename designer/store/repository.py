"""Networks, plans and results by name, over a connection that is open."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, overload

from designer.errors import NameInUseError, NotFoundError, quoted
from designer.results.stored import RESULT_KINDS, ResultKind
from designer.sources.folders import files_of
from designer.store import catalog, cleanup, failures, networks, plans, results
from designer.store.catalog import Entry, Kind
from designer.store.connection import Connection
from designer.topology import LAYERS, Network, Plan

_log = logging.getLogger(__name__)


class Repository:
    """Reads, stores and deletes one thing at a time."""

    def __init__(self, connection: Connection) -> None:
        self._connection: Connection = connection
        self._read = catalog.reader(connection)
        self._networks: dict[str, Network] = {}

    def contents(self) -> dict[str, list[dict[str, Any]]]:
        """Return a description of all that is stored, under the keys `networks`, `plans` and `results`."""
        groups: dict[str, list[dict[str, Any]]] = {"networks": [], "plans": [], "results": []}
        for entry in catalog.entries(self._read):
            groups.get(f"{entry.kind}s", groups["results"]).append(entry.describe())
        return groups

    def describe(self, name: str) -> dict[str, Any]:
        """Return a description of one stored network, plan or result, without reading its content."""
        return _with_warning(catalog.require(self._read, name)).describe()

    def network(self, name: str) -> Network:
        """Return the stored network called `name`."""
        return self._network_of(_with_warning(catalog.require(self._read, name, "network")))

    def plan(self, name: str) -> Plan:
        """Return the stored plan called `name`, with its two networks."""
        entry = catalog.require(self._read, name, "plan")
        with catalog.in_use(self._connection, entry):
            cyber, physical = (self.network(entry.properties[layer]) for layer in LAYERS)
        return plans.read(self._connection, entry, cyber, physical)

    def result(self, name: str) -> dict[str, Any]:
        """Return a stored cascade or comparison, as the JSON values that its command printed."""
        return results.read(self._connection, catalog.require(self._read, name, *RESULT_KINDS))

    def save(self, value: Network | Plan, *, replace: bool = False) -> None:
        """Store a network or a plan under its name, whole or not at all.

        A plan's networks must be stored already. A name in use is refused without `replace`, and a network
        that a plan uses is never replaced.
        """
        self.check_free(value.name, "network" if isinstance(value, Network) else "plan", replace)
        if isinstance(value, Network):
            networks.save(self._connection, value, replace)
            self._connection.write("result/retry_untraced", fingerprint=value.fingerprint)
            failures.write_pending(self._connection, self._network_of)
        else:
            cyber, physical = self._entry_of(value.cyber), self._entry_of(value.physical)
            plans.save(self._connection, value, cyber, physical, replace)

    @overload
    def keep(self, value: Network) -> Network: ...
    @overload
    def keep(self, value: Plan) -> Plan: ...
    def keep(self, value: Network | Plan) -> Network | Plan:
        """Make sure that a value is stored, with a plan's networks, and return it under its stored name.

        Nothing is replaced. An equal value that is stored already is reused; if the name belongs to
        something else, `-2`, `-3` and so on is added.
        """
        if isinstance(value, Plan):
            self.keep(value.cyber)
            self.keep(value.physical)
        stem = value.name[: catalog.MAX_NAME_LENGTH - 10]
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        while not (equal := self._find_equal(value)):
            with suppress(NameInUseError):
                self.save(value.renamed(next(names)))
        return value.renamed(equal.name)

    def delete(self, name: str) -> None:
        """Delete a network, a plan or a result. A network that a plan uses is refused."""
        cleanup.delete(self._connection, catalog.require(self._read, name))

    def check_free(self, name: str, kind: Kind, replace: bool) -> None:
        """Raise if a new `kind` cannot be stored under `name`. Call this before long work, to fail early."""
        cleanup.entry_to_replace(self._read, name, kind, replace)

    def save_result(self, kind: ResultKind, document: Mapping[str, object], name: str | None = None) -> str:
        """Store a result under `name`, or else under the next free number, and return the name."""
        chosen = results.save(self._connection, kind, document, name)
        failures.write_pending(self._connection, self._network_of)
        return chosen

    def record_files(self, name: str, files: Sequence[Path]) -> None:
        """Record that the network or plan called `name` was read from `files`."""
        paths = [str(file).encode(errors="backslashreplace").decode() for file in dict.fromkeys(files)]
        if paths:
            arguments = {"name": name, "files": paths}
            self._connection.transact(lambda run: run("catalog/record_files", **arguments), lock=True)

    def sources(self) -> Iterator[tuple[str, Path]]:
        """Yield each stored name with each file that it was read from.

        If no files are recorded, a network's `source` is taken as a path from the working folder.
        """
        for entry in catalog.entries(self._read):
            files = entry.properties.get("files") or files_of(entry.properties.get("source", ""))
            yield from ((entry.name, Path(file)) for file in files)

    def _network_of(self, entry: Entry) -> Network:
        if entry.key not in self._networks:  # The content under a key never changes, so it is cached.
            self._networks[entry.key] = networks.read(self._connection, entry)
        return self._networks[entry.key]

    def _find_equal(self, value: Network | Plan) -> Entry | None:
        """Return the entry with the same content and, for a plan, the same strategy, parameters and seed."""
        found = catalog.with_fingerprint(self._read, value.fingerprint, value.name)
        return next((entry for entry in found if self._is_equal(entry, value)), None)

    def _is_equal(self, entry: Entry | None, value: Network | Plan) -> bool:
        """Return whether `entry` and `value` agree in all that their fingerprint does not cover."""
        stored = entry.properties if entry else {}
        if isinstance(value, Network):
            return stored.get("quantities_fingerprint") == value.quantities.fingerprint
        origin = [stored[fact] for fact in ("strategy", "parameters", "seed")]
        return origin == [value.strategy, json.dumps(value.parameters, sort_keys=True), value.seed] and all(
            self._is_equal(catalog.find(self._read, stored[layer]), value.network(layer)) for layer in LAYERS
        )

    def _entry_of(self, network: Network) -> Entry:
        """Return a network's entry. If it is stored only without its quantities, store it again with them."""
        entry = self._find_equal(network)
        if entry is None and catalog.with_fingerprint(self._read, network.fingerprint, network.name):
            entry = self._find_equal(self.keep(network))
        if entry is None:
            raise NotFoundError(f"the plan's network {quoted(network.name)} is not stored, or no longer is.")
        return entry


def _with_warning(entry: Entry) -> Entry:
    """Return `entry`, after a warning if it is a network that an earlier version read wrongly."""
    if entry.properties.get("outdated"):
        _log.warning(
            f"Network {quoted(entry.name)} should be loaded again before a power flow. An earlier version "
            "stored it, which gave 0 MW to a slack, to a DC line and to PyPSA's solved units. If plans use "
            "it, choose a new name, and move each with `designer export` and `designer allocate --from`."
        )
    return entry
