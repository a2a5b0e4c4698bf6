"""The parts that failed in a cascade, stored as relationships from its result to the nodes.

The relationships follow from the result's document, so they are written after it, in batches. The result
counts them in `written`, and has `traced` set once all are stored. Until then, any command continues from
that count. Results from an earlier schema get their relationships in the same way.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from designer.errors import InputError, NotFoundError
from designer.results.cascade import CascadeRecord, failures
from designer.results.codec import read_fields
from designer.runtime import progress
from designer.store import catalog, results
from designer.store.catalog import AlteredError, Entry
from designer.store.connection import Connection, RunQuery, batches
from designer.topology import LAYERS, Layer, Network
from designer.topology.parts import EDGES, ENDS


def write_pending(connection: Connection, network_of: Callable[[Entry], Network]) -> None:
    """Write the failures of each cascade that lacks them. If its networks are gone, set `traced` to false."""
    for row in connection.read("result/pending"):
        with suppress(InputError, AlteredError):
            entry = catalog.require(catalog.reader(connection), row["name"], "cascade")
            _write_failures(connection, entry, network_of)
            continue
        connection.write("result/mark_untraced", key=row["key"])


def _write_failures(connection: Connection, entry: Entry, network_of: Callable[[Entry], Network]) -> None:
    record = CascadeRecord(**read_fields(CascadeRecord, results.read(connection, entry)))
    stored = _networks_of(catalog.reader(connection), record)
    if len(stored) < len(LAYERS):
        raise NotFoundError("a network of the cascade is no longer stored.")
    networks = {layer: network_of(stored[layer]) for layer in LAYERS}
    rows = [
        [LAYERS.index(layer), networks[layer].position(node), properties]
        for layer, node, properties in _failed_parts(record)
    ]

    def set_networks(run: RunQuery) -> None:
        catalog.check_current(run, *stored.values())
        run("result/set_networks", key=entry.key, networks=[stored[layer].key for layer in LAYERS])

    connection.transact(set_networks, lock=True)
    with progress.task(f"Storing the failures of {entry.name}", len(rows)) as advance:
        for span in batches(len(rows) + 1):  # So that there is a last batch, even if nothing fails.
            batch = rows[span.start : span.stop]
            place = {"start": span.start, "is_last": span.stop > len(rows)}
            connection.write("result/write_failures", key=entry.key, rows=batch, **place)
            advance(len(batch))


def _networks_of(run: RunQuery, record: CascadeRecord) -> Mapping[Layer, Entry]:
    """Return the stored networks with the fingerprints of a cascade's networks. Equal names are preferred."""
    return {
        layer: entry
        for plan in (record.provenance.plans if record.provenance else ())
        for layer, network in plan.networks.items()
        for entry in catalog.with_fingerprint(run, network.fingerprint, network.name)[:1]
    }


def _failed_parts(record: CascadeRecord) -> Iterator[tuple[Layer, str, dict[str, Any]]]:
    """Yield the layer, id and properties of each failed node, and of each cut edge or link's first end."""
    for stage, layer, cause, ids in failures(record):
        properties = {"stage": stage, "layer": layer, "cause": cause}
        yield from ((layer, node, properties) for node in ids)
    for part in record.cut:
        attacked = {"stage": 0, "layer": part.layer, "cause": "attacked", "to": part.ends[-1]}
        yield ENDS[part.layer][0], part.ends[0], attacked
    for trip in record.tripped or ():
        tripped = {"stage": trip.step, "layer": EDGES["physical"], "cause": "tripped", "to": trip.to_bus}
        yield "physical", trip.from_bus, tripped | {"seconds": trip.seconds}
