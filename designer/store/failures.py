"""Who failed in a cascade, as relationships from its result to the nodes.

They follow from the result's document, so they are written after it, in batches that the result counts. It is
`traced` once all are in. Until then any command goes on from that count, which is also how the results of
an earlier schema get theirs.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from designer.errors import InputError
from designer.results.cascade import CascadeRecord, failures
from designer.results.codec import read_fields
from designer.runtime import progress
from designer.store import catalog, results
from designer.store.catalog import AlteredError, Entry
from designer.store.connection import Connection, Run, batches
from designer.topology import LAYERS, Layer, Network
from designer.topology.parts import EDGES, ENDS


def trace_pending(connection: Connection, network_of: Callable[[Entry], Network]) -> None:
    """Trace every cascade that waits for it. One whose networks are gone is marked as not traced."""
    for row in connection.read("result/pending"):
        with suppress(InputError, AlteredError, KeyError):
            entry = catalog.require(catalog.reader(connection), row["name"], "cascade")
            _trace(connection, entry, network_of)
            continue
        connection.write("result/give_up", key=row["key"])


def _trace(connection: Connection, entry: Entry, network_of: Callable[[Entry], Network]) -> None:
    record = CascadeRecord(**read_fields(CascadeRecord, results.read(connection, entry)))
    stored = _networks_of(catalog.reader(connection), record)
    networks = {layer: network_of(stored[layer]) for layer in LAYERS}
    rows = [
        [LAYERS.index(layer), networks[layer].positions[node], why] for layer, node, why in _losses(record)
    ]

    def tie(run: Run) -> None:
        run("catalog/lock")
        catalog.check_current(run, *stored.values())
        run("result/tie", key=entry.key, networks=[stored[layer].key for layer in LAYERS])

    connection.transact(tie)
    with progress.task(f"Storing the failures of {entry.name}", len(rows)) as advance:
        for span in batches(len(rows) + 1):  # So that there is a last batch, even if nothing fails.
            part, is_last = rows[span.start : span.stop], span.stop > len(rows)
            connection.write(
                "result/write_failures", key=entry.key, start=span.start, rows=part, is_last=is_last
            )
            advance(len(part))


def _networks_of(run: Run, record: CascadeRecord) -> Mapping[Layer, Entry]:
    """Find those that are stored with the same wiring, under the same name if possible."""
    return {
        layer: entry
        for plan in (record.provenance.plans if record.provenance else ())
        for layer, network in plan.networks.items()
        for entry in catalog.with_fingerprint(run, network.fingerprint, network.name)[:1]
    }


def _losses(record: CascadeRecord) -> Iterator[tuple[Layer, str, dict[str, Any]]]:
    """List each node that fails, and the first end of each edge or link that does, with the reason."""
    for stage, layer, cause, ids in failures(record):
        why = {"stage": stage, "layer": layer, "cause": cause}
        yield from ((layer, node, why) for node in ids)
    for part in record.cut:
        attacked = {"stage": 0, "layer": part.layer, "cause": "attacked", "to": part.ends[-1]}
        yield ENDS[part.layer][0], part.ends[0], attacked
    for trip in record.tripped or ():
        tripped = {"stage": trip.step, "layer": EDGES["physical"], "cause": "tripped", "to": trip.to_bus}
        yield "physical", trip.from_bus, tripped | {"seconds": trip.seconds}
