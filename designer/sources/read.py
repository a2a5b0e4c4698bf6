"""From whatever the user names to the reader for it."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from designer.errors import InputError, suggestion
from designer.model import Network
from designer.runtime.progress import task
from designer.sources.attributes import as_text
from designer.sources.catalogues import read_topohub, sample_path
from designer.sources.document import Document, open_document, split_sheet
from designer.sources.draft import Draft, Reading
from designer.sources.findings import Findings, Origin
from designer.sources.folders import node_file_beside, tables_in
from designer.sources.formats import read_table, recognise
from designer.sources.generators import GENERATORS, parse_generator
from designer.sources.records import Records
from designer.sources.tables.bundles import holds_nodes, sort_tables
from designer.sources.tables.conventions import node_table_beside
from designer.sources.tables.delimited import read_delimited
from designer.sources.tables.edges import read_edges
from designer.sources.tables.nodes import described
from designer.sources.tables.table import Table
from designer.sources.unpacking import unpacked_path

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

TableSource: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"
Source: TypeAlias = "TableSource | nx.Graph[Any]"

_SCHEMES = tuple(f"{scheme}:" for scheme in ("sample", "topohub", *GENERATORS))
_log = logging.getLogger(__name__)


def is_source(text: str) -> bool:
    """Tell whether text starts with a scheme, such as `sample:`, or is the path of something that exists."""
    path = text and split_sheet(Path(text))[0]
    return text.startswith(_SCHEMES) or os.path.exists(path)  # noqa: PTH110 (Path.exists can raise.)


def read_source(
    source: Source,
    *,
    nodes: TableSource | None = None,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read a network, with an account of what was used, merged and dropped.

    Args:
        source: A file, a folder, `sample:NAME`, `topohub:KEY`, a generator, a NetworkX graph or a DataFrame
            of edges.
        nodes: A node table. It fixes the nodes of an edge table, and gives those of any other file labels
            and coordinates. For `x.csv` the default is `x.nodes.csv`, if that exists.
        format: The file's format, where its content and extension mislead.
        columns: The two end columns of an edge table, by name or by number from 1.
        encoding: The encoding of files that have no byte-order mark.

    Raises:
        InputError: The source cannot be read. Every bad row is listed, with its place and cause.

    >>> read_source("sample:germany-backbone").network
    <Network "germany-backbone": 50 nodes, 88 edges>
    """
    request = _Request(nodes, format, columns, encoding)
    if isinstance(source, str) and source.startswith(_SCHEMES):
        return request.from_scheme(source)
    if isinstance(source, str | os.PathLike):
        with task(f"Reading {Path(source).name}"):
            return request.from_path(os.fspath(source))
    return request.from_object(source)


def read_network(
    source: Source,
    *,
    nodes: TableSource | None = None,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> Network:
    """Read a network as `read_source` does, and log the notes and the warnings.

    >>> read_network("er:n=100,degree=10,seed=1", name="backbone")
    <Network "backbone": 100 nodes, 500 edges>
    """
    reading = read_source(source, nodes=nodes, format=format, columns=columns, encoding=encoding)
    for note in reading.notes:
        _log.debug("%s", note)
    for warning in reading.warnings:
        _log.warning("%s", warning)
    return reading.network if name is None else reading.network.renamed(name)


@dataclass(frozen=True)
class _Request:
    nodes: TableSource | None
    format: str | None
    columns: Sequence[str] | None
    encoding: str | None
    findings: Findings = field(default_factory=Findings)

    def from_scheme(self, source: str) -> Reading:
        self._refuse_options(source, "nodes", "columns", "format")
        scheme, _, key = source.partition(":")
        if scheme == "sample":
            paths = (sample := sample_path(key), node_table_beside(sample))
            edges, nodes = (read_delimited(open_document(path, Findings())) for path in paths)
            name, draft = key, read_edges([edges], nodes, None, Findings())
        elif scheme == "topohub":
            name, draft = key.split("/", 1)[-1].replace("/", "-"), read_topohub(key, self.findings)
        else:
            generator = parse_generator(source)
            ends = generator.edges()
            name, draft = f"{scheme}-{generator.n}", Draft(list(map(str, range(generator.n or 0))), ends)
        return draft.finish(self.findings, format=scheme, name=name, source=source)

    def from_path(self, source: str) -> Reading:
        if not is_source(source) and (scheme := re.match(r"[\w-]{2,}:", source)):
            hint = suggestion(scheme[0], _SCHEMES) or f" The schemes are {' '.join(_SCHEMES)}."
            raise InputError(f"{source}: no such file, and no such scheme.{hint}")
        path = Path(source)
        if os.path.isdir(source):  # noqa: PTH112 (Path.is_dir can raise.)
            self._refuse_options("a folder", "format")
            draft = self._read_bundle(tables_in(path, self.findings, self.encoding), Origin(source))
            return draft.finish(self.findings, format="folder", name=path.resolve().name, source=source)
        document = open_document(path, self.findings, self.encoding)
        format, name = recognise(document, self.format), unpacked_path(document.path).stem
        if format.tables:
            draft = self._read_file_of_tables(format.tables(document), document)
        else:
            assert format.graph, "`recognise` gives only formats that have a reader"
            self._refuse_options(f"a {format.name} file", "columns")
            draft = format.graph(document, self.findings)
            if nodes := self._node_table():
                draft = described(draft, nodes, self.findings)
        return draft.finish(self.findings, format=format.name, name=name, source=source)

    def from_object(self, source: object) -> Reading:
        import networkx as nx
        import pandas as pd

        if isinstance(source, pd.DataFrame):
            self._refuse_options("a DataFrame", "format")
            edges = Table.from_frame(source, "the edge table")
            draft = read_edges([edges], self._node_table(), self.columns, self.findings)
            return draft.finish(self.findings, format="dataframe", name="network", source="a DataFrame")
        if not isinstance(source, nx.Graph):
            kind = type(source).__name__
            raise InputError(f"a source is text, a path, a NetworkX graph or a DataFrame, not {kind}.")
        self._refuse_options("a NetworkX graph", "nodes", "columns", "format")
        draft, name = _graph_records(source).draft(self.findings), str(source.name or "network")
        return draft.finish(self.findings, format="networkx", name=name, source="a NetworkX graph")

    def _read_file_of_tables(self, tables: list[Table], document: Document) -> Draft:
        if len(tables) > 1:
            return self._read_bundle(tables, document.origin)
        request = replace(self, nodes=node_file_beside(document.path)) if self.nodes is None else self
        return read_edges(tables, request._node_table(), self.columns, self.findings)

    def _read_bundle(self, tables: list[Table], origin: Origin) -> Draft:
        edges, nodes = sort_tables(tables, origin, self.findings)
        return read_edges(edges, self._node_table() or nodes, self.columns, self.findings)

    def _node_table(self) -> Table | None:
        if isinstance(self.nodes, str | os.PathLike):
            document = open_document(Path(self.nodes), self.findings, self.encoding)
            return read_table(document, "nodes", holds_nodes)
        return None if self.nodes is None else Table.from_frame(self.nodes, "the node table")

    def _refuse_options(self, what: str, *options: str) -> None:
        for option in options:
            if getattr(self, option) is not None:
                raise InputError(f"--{option} does not apply to {what}. Leave it out.")


def _graph_records(graph: nx.Graph[Any]) -> Records:
    records = Records(Origin("the graph", "node"), Origin("the graph", "edge"))
    records.directed = graph.is_directed()
    for number, (node, data) in enumerate(graph.nodes(data=True), 1):
        records.add_node(number, as_text(node), {str(name): as_text(value) for name, value in data.items()})
    ids = dict(zip(graph, records.ids, strict=True))
    for number, (one, other) in enumerate(graph.edges(), 1):
        records.edges.add(number, ids[one], ids[other])
    return records
