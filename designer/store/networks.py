"""A network as nodes and relationships."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from designer.runtime import progress
from designer.store import quantities
from designer.store.catalog import Entry
from designer.store.connection import BATCH, Connection, batches
from designer.store.drafts import DraftWriter, Rows, draft
from designer.store.integrity import check_fingerprint, checked_reading
from designer.topology import Ints, Network


@contextmanager
def written(connection: Connection, network: Network) -> Iterator[DraftWriter]:
    """Write a network's nodes, edges and quantities as a draft."""
    size = (
        len(network) + len(network.edges) + len(network.quantities.units) + len(network.quantities.branches)
    )
    with draft(connection, "network", len(network)) as pending:
        with progress.task(f"Storing {network.name}", size) as advance:
            pending.write("network/write_nodes", len(network), partial(_node_rows, network), advance)
            pending.write("network/write_edges", len(network.edges), _edge_rows(pending, network), advance)
            quantities.write(pending, network.quantities, advance)
        yield pending


def save(connection: Connection, network: Network, replace: bool) -> None:
    """Store a network under its name."""
    source = network.source.encode(errors="backslashreplace").decode()  # A file's name may be any bytes.
    hashes = {"fingerprint": network.fingerprint, "quantities_fingerprint": network.quantities.fingerprint}
    properties = {**network.summary(), "source": source, **hashes}
    with written(connection, network) as pending:
        pending.publish(network.name, replace, properties)


def read(connection: Connection, entry: Entry) -> Network:
    """Read a network back, and check it against its fingerprints."""
    with checked_reading(connection, entry):
        nodes, edges = _read_pages(connection, entry)
        wanted = entry.properties.get("quantities_fingerprint")
        network = Network(
            [row[0] for row in nodes],
            edges,
            labels=[row[1] or "" for row in nodes],
            coordinates=np.array([row[2:] for row in nodes], dtype=np.float64),
            quantities=quantities.read(connection, _pages(entry)) if wanted else None,
            name=entry.name,
            source=entry.properties["source"],
        )
        check_fingerprint(entry, network.fingerprint)
        check_fingerprint(entry, network.quantities.fingerprint, "quantities_fingerprint")
    return network


def _pages(entry: Entry) -> Iterator[dict[str, Any]]:
    """A page holds the edges of its nodes too, so a dense network gets shorter pages."""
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


def _edge_rows(pending: DraftWriter, network: Network) -> Rows:
    """Name the ends by the server's own ids, which it finds far faster than a position.

    An id is given out again only once its node is deleted, and by then no batch of this draft can commit.
    """
    pages = (
        pending.connection.read("network/read_elements", key=pending.key, start=span.start, stop=span.stop)
        for span in batches(len(network), 5 * BATCH)
    )
    ids = np.concatenate([np.array(page[0]["ids"], dtype=np.bytes_) for page in pages])
    ids.resize(len(network))  # If the draft has been cleared, the next batch will say so.
    return lambda span: [end.decode() for end in ids[network.edges[span.start : span.stop]].ravel().tolist()]


def _node_rows(network: Network, span: range) -> list[list[Any]]:
    places = network.coordinates[span.start : span.stop].tolist()
    return [
        [position, network.ids[position], network.labels[position] or None]
        + ([None, None] if math.isnan(place[0]) else place)
        + amounts
        for position, place, *amounts in zip(span, places, *quantities.node_cells(network, span), strict=True)
    ]
