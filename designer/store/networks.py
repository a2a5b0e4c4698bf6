"""Writing and reading a network, as Neo4j nodes and relationships.

Its quantities are properties of its nodes, a node for each unit, and a relationship for each branch and
DC line.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from designer.runtime import progress
from designer.store.catalog import Entry, check_fingerprint, checked_reading
from designer.store.connection import BATCH, Connection, batches
from designer.store.drafts import BatchRows, DraftWriter, draft
from designer.topology import Ints, Network, Quantities
from designer.topology.quantities import AMOUNTS, RECORDS

_WRITERS = ("network/write_units", "network/write_branches", "network/write_slacks", "network/write_dc_lines")


@contextmanager
def as_draft(connection: Connection, network: Network) -> Iterator[DraftWriter]:
    """Write a network's nodes, edges and quantities as a draft, and yield its writer."""
    lists = [getattr(network.quantities, name) for name in RECORDS]
    size = len(network) + len(network.edges) + sum(map(len, lists))
    with draft(connection, "network", len(network)) as writer:
        with progress.task(f"Storing {network.name}", size) as advance:
            writer.write("network/write_nodes", len(network), partial(_node_rows, network), advance)
            writer.write("network/write_edges", len(network.edges), _edge_rows(writer, network), advance)
            for query, records in zip(_WRITERS, lists, strict=True):
                writer.write(query, len(records), partial(_numbered_rows, records), advance)
        yield writer


def save(connection: Connection, network: Network, replace: bool) -> None:
    """Store a network under its name."""
    source = network.source.encode(errors="backslashreplace").decode()  # A file's name may be any bytes.
    hashes = {"fingerprint": network.fingerprint, "quantities_fingerprint": network.quantities.fingerprint}
    properties = {**network.summary(), "source": source, **hashes}
    with as_draft(connection, network) as writer:
        writer.publish(network.name, replace, properties)


def read(connection: Connection, entry: Entry) -> Network:
    """Return a stored network, after checking it against its fingerprints."""
    with checked_reading(connection, entry):
        nodes, edges = _read_pages(connection, entry)
        has_quantities = entry.properties.get("quantities_fingerprint")
        network = Network(
            [node_id for node_id, _, _, _ in nodes],
            edges,
            labels=[label or "" for _, label, _, _ in nodes],
            coordinates=np.array([(lon, lat) for _, _, lon, lat in nodes], dtype=np.float64),
            quantities=_read_quantities(connection, entry) if has_quantities else None,
            name=entry.name,
            source=entry.properties["source"],
        )
        check_fingerprint(entry, network.fingerprint)
        check_fingerprint(entry, network.quantities.fingerprint, "quantities_fingerprint")
    return network


def _pages(entry: Entry) -> Iterator[dict[str, Any]]:
    """Return the query parameters for each page of nodes. Edges count too, so dense pages are shorter."""
    size = entry.properties["nodes"]
    step = min(BATCH, 1 + 4 * BATCH * size // (1 + entry.properties["edges"]))
    return ({"key": entry.key, "start": span.start, "stop": span.stop} for span in batches(size, step))


def _read_pages(connection: Connection, entry: Entry) -> tuple[list[list[Any]], Ints]:
    nodes, edges = [], []
    with progress.task(f"Reading {entry.name}", entry.properties["nodes"]) as advance:
        for page in _pages(entry):
            nodes += connection.read("network/read_nodes", **page)[0]["rows"]
            pairs = connection.read("network/read_edges", **page)[0]["rows"]
            edges.append(np.array(pairs, dtype=np.int64).reshape(-1, 2))
            advance(page["stop"] - page["start"])
    return nodes, np.concatenate(edges)


def _read_quantities(connection: Connection, entry: Entry) -> Quantities:
    found = [connection.read("network/read_quantities", **page)[0] for page in _pages(entry)]
    *amounts, centres = np.array([[cell or 0 for cell in row] for page in found for row in page["amounts"]]).T
    lists = {
        name: [row[1:] for row in sorted(row for page in found for rows in page[name] for row in rows)]
        for name in RECORDS
    }
    return Quantities(**dict(zip(AMOUNTS, amounts, strict=True)), centres=np.flatnonzero(centres), **lists)


def _edge_rows(writer: DraftWriter, network: Network) -> BatchRows:
    """Return a function that gives a batch of edges as Neo4j element ids, which are faster than positions.

    Neo4j reuses an id only after its node is deleted, and by then no batch of this draft can commit.
    """
    pages = (
        writer.connection.read("network/read_elements", key=writer.key, start=span.start, stop=span.stop)
        for span in batches(len(network), 5 * BATCH)
    )
    ids = np.concatenate([np.array(page[0]["ids"], dtype=np.bytes_) for page in pages])
    ids.resize(len(network))  # If the draft has been cleared, the next batch will say so.
    return lambda span: [end.decode() for end in ids[network.edges[span.start : span.stop]].ravel().tolist()]


def _node_rows(network: Network, span: range) -> list[list[Any]]:
    """Return a batch of nodes: position, id, label, longitude, latitude, and the quantities if it has any."""
    part, nulls = slice(span.start, span.stop), [None] * len(span)
    places = [[None, None] if math.isnan(place[0]) else place for place in network.coordinates[part].tolist()]
    columns = []
    if given := network.quantities.given():
        columns = [given[name][part].tolist() if name in given else nulls for name in AMOUNTS]
        columns.append(np.isin(span, given["centres"]).tolist() if "centres" in given else nulls)
    return [
        [position, network.ids[position], network.labels[position] or None, *place, *amounts]
        for position, place, *amounts in zip(span, places, *columns, strict=True)
    ]


def _numbered_rows(records: NDArray[Any], span: range) -> list[list[Any]]:
    return [[at, *row] for at, row in zip(span, records[span.start : span.stop].tolist(), strict=True)]
