"""Read queries on the whole graph, including the user's own data. The server refuses any write."""

from __future__ import annotations

import logging
import re
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import neo4j
import numpy as np
from neo4j import graph, spatial, time, vector

from designer.errors import DatabaseError, InputError, listed, quoted, suggestion
from designer.runtime import progress
from designer.sources.database import Node, Relationship, SpatialPoint
from designer.store.connection import Connection, batches, query_text
from designer.store.local import LocalServer

if TYPE_CHECKING:
    import pandas as pd

_ADVICE = {
    "AccessMode": "A query may only read. Nothing was changed.",
    "ParameterMissing": "Give each a value, as in `designer query CYPHER --param NAME=VALUE`.",
}
_MESSAGE_TAIL = re.compile(r'\n".*"\n *\^$| \(\)$')  # The query's line again, or an empty cause.
_log = logging.getLogger(__name__)
logging.getLogger("neo4j.notifications").addHandler(logging.NullHandler())  # `rows` logs these itself.


class ReadQueries:
    """The methods of `Store` that read any graph in the database."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def query(self, cypher: str, parameters: Mapping[str, object] | None = None) -> pd.DataFrame:
        """Run a Cypher query that only reads, and return its rows.

        Nodes, relationships, paths and points become dictionaries, and times become ISO 8601 text.

        Raises:
            InputError: The query is faulty, or the server has refused it because it writes.
        """
        import pandas as pd

        names, *rows = self.rows(cypher, parameters)
        frame = pd.DataFrame(rows, columns=names, dtype=object)
        for name, cells in frame.items():
            kinds = set(map(type, cells))  # With NaN for a null, whole numbers would lose digits.
            nullable = pd.Int64Dtype() if int in kinds else pd.Float64Dtype()
            has_nulls = kinds in ({int, type(None)}, {float, type(None)})
            frame[name] = cells.astype(nullable) if has_nulls else cells.infer_objects()
        return frame

    def rows(self, cypher: str, parameters: Mapping[str, object] | None = None) -> Generator[list[Any]]:
        """Yield the names of a query's columns, and then each row. They arrive in pages."""
        if folder := self._connection.address.local_folder:
            LocalServer(folder.parent).check_settings()
        opening = self._connection.read_only_transaction()
        with opening as transaction, _as_input_errors(), progress.task("Querying"):
            result = transaction.run(cypher, dict(parameters or {}))
            yield list(result.keys())
            yield from (_json_value(record.values()) for record in result)
            for notice in result.consume().gql_status_objects:
                if notice.is_notification:
                    _log.warning("Neo4j: %s", notice.status_description.removeprefix("warn: "))
        if re.search("CPS_FAILED|CPS_CUT", cypher) and (untraced := self._connection.read("result/untraced")):
            names = listed([row["name"] for row in untraced])
            _log.warning("These cascades lack their failures as relationships: %s.", names)

    def subgraph(self, labels: Sequence[str], types: Sequence[str]) -> Generator[Node | Relationship]:
        """Yield the nodes with one of the labels, and then their relationships of one of the types.

        With no types, any type will do. With no labels, the nodes are those that have such a relationship.
        """
        with self._connection.read_only_transaction() as transaction, _as_input_errors():
            all_labels, all_types, size = transaction.run(query_text("source/names")).single(strict=True)
            checks = ("label", labels, all_labels), ("relationship type", types, all_types)
            for noun, wanted, names in checks:
                for name in (name for name in wanted if name not in names):
                    hint = suggestion(name, names) or f" It has {listed(sorted(names)) or 'none'}."
                    raise InputError(f"the database has no {noun} {quoted(name)}.{hint}")
            chosen = {"labels": list(labels), "types": list(types)}
            nodes, relationships = [], []
            with progress.task("Reading from Neo4j", size) as advance:
                for element, properties in transaction.run(query_text("source/nodes"), chosen):
                    nodes.append(element)
                    yield Node(element_id=element, properties=_json_value(properties))
                    advance(1)
                for element, kind, start, end in transaction.run(query_text("source/relationships"), chosen):
                    relationships.append(element)
                    yield Relationship(element_id=element, type=kind, start=start, end=end)
                    advance(1)
            # A read takes no locks, so Neo4j lets others delete what it has found, and reports nothing.
            for span in batches(max(len(nodes), len(relationships))):
                page = slice(span.start, span.stop)
                ids = {"nodes": nodes[page], "relationships": relationships[page]}
                if not transaction.run(query_text("source/all_exist"), ids).single(strict=True).value():
                    raise DatabaseError("a part of the graph was deleted while it was read. Try again.")


@contextmanager
def _as_input_errors() -> Iterator[None]:
    """Raise InputError for the errors that a user's query or its parameters cause."""
    try:
        yield
    except neo4j.exceptions.AuthError:
        raise
    except neo4j.exceptions.BrokenRecordError as error:
        raise InputError(f"cannot read a value: {error.__cause__}. Return it with toString().") from error
    except neo4j.exceptions.Neo4jError as error:
        code = error.code or ""
        if "TransactionStartFailed" in code and "IN TRANSACTIONS" in (error.message or ""):
            raise InputError("a query runs in one transaction, so leave out IN TRANSACTIONS.") from error
        if "TransactionTimedOut" in code or not (".ClientError." in code or ".Statement." in code):
            raise
        advice = _ADVICE.get(code.rpartition(".")[2], "")
        message = " ".join(_MESSAGE_TAIL.sub("", error.message or "").splitlines()).rstrip(".")
        raise InputError(f"Neo4j refused the query: {message}. {advice}".strip()) from error
    except (TypeError, OverflowError, UnicodeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the query or a parameter cannot be sent to Neo4j: {error}.") from error


def _json_value(value: Any) -> Any:
    """Return a value of any Cypher type as text, numbers, lists and dictionaries."""
    match value:
        case None | str() | int() | float():
            return value
        case graph.Node():
            properties = _json_value(dict(value))
            return Node(element_id=value.element_id, labels=sorted(value.labels), properties=properties)
        case graph.Relationship(element_id=element, type=kind):
            start, end = (getattr(node, "element_id", None) for node in value.nodes)
            properties = _json_value(dict(value))
            return Relationship(element_id=element, type=kind, start=start, end=end, properties=properties)
        case graph.Path():
            return _json_value({"nodes": list(value.nodes), "relationships": list(value.relationships)})
        case spatial.Point():
            axes = ("longitude", "latitude", "height") if isinstance(value, spatial.WGS84Point) else "xyz"
            return SpatialPoint(srid=value.srid, **dict(zip(axes, value, strict=False)))
        case list():
            return list(map(_json_value, value))
        case dict():
            return {name: _json_value(each) for name, each in value.items()}
        case vector.Vector():
            return value.to_native()
        case bytes() | bytearray():
            return value.hex()
        case time.Date() | time.Time() | time.DateTime() | time.Duration():
            return value.iso_format()
    # What the driver cannot decode, it keeps as `raw_data`.
    return _undecoded_time(value.raw_data) if hasattr(value, "raw_data") else str(value)


def _undecoded_time(data: Any) -> str:
    """Return ISO 8601 text for a Bolt date or time outside the years 1 to 9999, or in an unknown zone."""
    match data.tag, data.fields:
        case b"D", [days]:
            return str(np.datetime64(days, "D"))
        case b"d" | b"I" | b"i", [seconds, nanoseconds, *zone]:
            return f"{np.datetime64(seconds, 's')}.{nanoseconds:09}{'+00:00' if zone else ''}"
    raise InputError("cannot read a value in the query's answer. Return it with toString().")
