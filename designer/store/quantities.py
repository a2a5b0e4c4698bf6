"""A network's quantities: properties of its nodes, a node for each unit, a relationship for each branch."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from designer.runtime.progress import Advance
from designer.store.connection import Connection
from designer.store.drafts import DraftWriter
from designer.topology import Network, Quantities
from designer.topology.quantities import AMOUNTS

_WRITE_QUERIES = {"units": "network/write_units", "branches": "network/write_branches"}


def node_columns(network: Network, span: range) -> list[list[Any]]:
    """Return the columns that the query `write_nodes` takes after the coordinates. There may be none."""
    given, nulls = network.quantities.given(), [None] * len(span)
    amounts = [given[name][span.start : span.stop].tolist() if name in given else nulls for name in AMOUNTS]
    centres = np.isin(span, given["centres"]).tolist() if "centres" in given else nulls
    return [*amounts, centres] if given else []


def write(writer: DraftWriter, quantities: Quantities, advance: Advance) -> None:
    """Write the generating units and the branches. The nodes must be written first."""
    for query, records in zip(_WRITE_QUERIES.values(), (quantities.units, quantities.branches), strict=True):
        writer.write(query, len(records), partial(_numbered, records), advance)


def _numbered(records: NDArray[Any], span: range) -> list[list[Any]]:
    return [[at, *row] for at, row in zip(span, records[span.start : span.stop].tolist(), strict=True)]


def read(connection: Connection, pages: Iterable[dict[str, Any]]) -> Quantities:
    """Return the quantities of a stored network. `pages` has the query parameters for each page of nodes."""
    found = [connection.read("network/read_quantities", **page)[0] for page in pages]
    *amounts, centres = np.array([[cell or 0 for cell in row] for page in found for row in page["amounts"]]).T
    lists = {
        name: [row[1:] for row in sorted(row for page in found for rows in page[name] for row in rows)]
        for name in _WRITE_QUERIES
    }
    return Quantities(**dict(zip(AMOUNTS, amounts, strict=True)), centres=np.flatnonzero(centres), **lists)
