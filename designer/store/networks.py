"""A network as nodes and relationships."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from designer.model import Ints, Network
from designer.runtime import progress
from designer.store.catalog import Entry
from designer.store.connection import Connection
from designer.store.drafts import BATCH, Draft, batches, draft
from designer.store.integrity import check_fingerprint, checked_reading


@contextmanager
def written(connection: Connection, network: Network) -> Iterator[Draft]:
    """Write a network's nodes and edges as a draft."""
    with draft(connection, "network", len(network)) as pending:
        with progress.task(f"Storing {network.name}", len(network) + len(network.edges)) as advance:
            for span in batches(len(network)):
                pending.write("network/write_nodes", rows=_node_rows(network, span))
                advance(len(span))
            for span in batches(len(network.edges)):
                pending.write("network/write_edges", rows=network.edges[span.start : span.stop].tolist())
                advance(len(span))
        yield pending


def save(connection: Connection, network: Network, replace: bool) -> None:
    """Store a network under its name."""
    source = network.source.encode(errors="backslashreplace").decode()  # A file's name may be any bytes.
    properties = network.summary() | {"source": source, "fingerprint": network.fingerprint}
    with written(connection, network) as pending:
        pending.publish(network.name, replace, properties)


def read(connection: Connection, entry: Entry) -> Network:
    """Read a network back, and check it against its fingerprint."""
    with checked_reading(connection, entry):
        nodes, edges = _read_pages(connection, entry)
        network = Network(
            [row[0] for row in nodes],
            edges,
            labels=[row[1] or "" for row in nodes],
            coordinates=np.array([row[2:] for row in nodes], dtype=np.float64),
            name=entry.name,
            source=entry.properties["source"],
        )
        check_fingerprint(entry, network.fingerprint)
    return network


def _read_pages(connection: Connection, entry: Entry) -> tuple[list[list[Any]], Ints]:
    size = entry.properties["nodes"]
    # A page holds the edges of its nodes too, so a dense network gets shorter pages.
    step = min(BATCH, 1 + 4 * BATCH * size // (1 + entry.properties["edges"]))
    nodes, edges = [], []
    with progress.task(f"Reading {entry.name}", size) as advance:
        for span in batches(size, step):
            page = {"key": entry.key, "start": span.start, "stop": span.stop}
            nodes += connection.read("network/read_nodes", **page)[0]["rows"]
            pairs = connection.read("network/read_edges", **page)[0]["rows"]
            edges.append(np.array(pairs, dtype=np.int64).reshape(-1, 2))
            advance(len(span))
    return nodes, np.concatenate(edges)


def _node_rows(network: Network, span: range) -> list[list[Any]]:
    places = network.coordinates[span.start : span.stop].tolist()
    return [
        [position, network.ids[position], network.labels[position] or None]
        + ([None, None] if math.isnan(place[0]) else place)
        for position, place in zip(span, places, strict=True)
    ]
