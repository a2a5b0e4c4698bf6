"""From whatever the user names to the reader for it."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from designer.errors import InputError, suggestion
from designer.errors.options import option
from designer.runtime.progress import task
from designer.sources.assembly import Assembly
from designer.sources.attributes import as_text
from designer.sources.catalogues import read_topohub, sample_network
from designer.sources.contents import Contents, contents_of
from designer.sources.database import SCHEMES, Database, read_database
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import split_sheet
from designer.sources.draft import Draft, Reading
from designer.sources.folders import node_file_beside
from designer.sources.formats.pandapower import read_pandapower_object
from designer.sources.formats.pypsa_netcdf import dataset_tables
from designer.sources.generators import GENERATORS, parse_generator
from designer.sources.locating import plausible
from designer.sources.records import Records
from designer.sources.tables.table import Table, TableSource
from designer.sources.unpacking import unpacked_path
from designer.topology import Network

if TYPE_CHECKING:
    import networkx as nx

Source: TypeAlias = "TableSource | nx.Graph[Any] | Any"  # Any is for the networks of pandapower and PyPSA.

_SCHEMES = (*(f"{scheme}:" for scheme in ("sample", "topohub", *GENERATORS)), *SCHEMES)
_log = logging.getLogger(__name__)


def is_source(text: str) -> bool:
    """Tell whether text starts with a scheme, such as `sample:`, or is the path of something that exists."""
    path = text and split_sheet(Path(text))[0]
    return text.startswith(_SCHEMES) or os.path.exists(path)  # noqa: PTH110 (Path.exists can raise.)


def read_network(
    source: Source,
    *,
    nodes: TableSource | None = None,
    format: str | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    node_columns: Sequence[str] | None = None,
    crs: str | None = None,
    snap: float | None = None,
    name: str | None = None,
    store: Database | None = None,
) -> Network:
    """Read a network, and log what was used, merged and dropped.

    Args:
        source: A file, a folder, `sample:NAME`, `topohub:KEY`, a generator, a NetworkX graph, a DataFrame
            of edges, or a network of pandapower or PyPSA, which is not changed. Or a graph in Neo4j:
            `neo4j:label=Bus,type=LINE`, `cypher:QUERY` or `cypher:FILE`.
        nodes: A node table, or a map of stations. It fixes the nodes of an edge table, and gives those of
            any other file labels and coordinates. For `x.csv` the default is `x.nodes.csv`, if that exists.
        format: The file's format, where its content and extension mislead.
        columns: The two end columns of an edge table, by name or by number from 1; or two properties.
        encoding: The encoding of files that have no byte-order mark.
        node_columns: The role of each column of the node table, such as `("id", "latitude", "longitude")`; or
            roles with their headings, such as `("x=East", "y=North")`.
        crs: The system of projected coordinates, such as `EPSG:25832`.
        snap: The metres within which the ends of a map's lines are joined; by default 10.
        name: The network's name, in place of the one that the source suggests.
        store: The database, for a graph in Neo4j. It is only read.

    Raises:
        InputError: The source cannot be read. Every bad row is listed, with its place and cause.

    >>> read_network("er:n=100,degree=10,seed=1", name="backbone")
    <Network "backbone": 100 nodes, 500 edges>
    """
    reading = _read(source, Assembly(nodes, columns, node_columns, crs, snap, encoding), format, store)
    for note in reading.notes:
        _log.debug("%s", note)
    for warning in reading.warnings:
        _log.warning("%s", warning)
    return reading.network if name is None else reading.network.renamed(name)


def read_source(
    source: Source, *, format: str | None = None, store: Database | None = None, **options: Any
) -> Reading:
    """Return a network with its notes and warnings. The options are those of `read_network`, but `name`.

    >>> read_source("sample:germany-backbone").network
    <Network "germany-backbone": 50 nodes, 88 edges>
    """
    return _read(source, Assembly(**options), format, store)


def _read(source: Source, assembly: Assembly, format: str | None, store: Database | None) -> Reading:
    if isinstance(source, os.PathLike) or (isinstance(source, str) and not source.startswith(_SCHEMES)):
        with task(f"Reading {Path(source).name}"):
            return _from_path(os.fspath(source), format, assembly)
    if format is not None:
        raise InputError(f"{option('format')} applies only to a file. Leave it out.")
    if isinstance(source, str) and source.startswith(SCHEMES):
        if store is None:
            raise InputError(f"{source} is in a database, so it needs a store.")
        return _finished(read_database(source, store, assembly), assembly, "network", source)
    return _from_scheme(source, assembly) if isinstance(source, str) else _from_object(source, assembly)


def _from_scheme(source: str, assembly: Assembly) -> Reading:
    assembly.refuse(source, "nodes", "columns", "node_columns", "crs", "snap")
    scheme, _, key = source.partition(":")
    if scheme == "sample":
        path, nodes = sample_network(key, assembly.diagnostics)
        quiet = Assembly(nodes)  # Its notes would name the installation's files.
        name, (_, draft) = key, quiet.draft(contents_of(path, None, (), None, quiet.diagnostics))
    elif scheme == "topohub":
        name, draft = key.split("/", 1)[-1].replace("/", "-"), read_topohub(key, assembly.diagnostics)
    else:
        generator = parse_generator(source)
        ends = generator.edges()
        name, draft = f"{scheme}-{generator.n}", Draft(list(map(str, range(generator.n or 0))), ends)
    return draft.finish(assembly.diagnostics, format=scheme, name=name, source=source)


def _from_path(source: str, format: str | None, assembly: Assembly) -> Reading:
    if not is_source(source) and (scheme := re.match(r"([\w-]{2,}:)(//)?", source)):
        hint = suggestion(scheme[1], _SCHEMES) or f" The schemes are {' '.join(_SCHEMES)}."
        way_out = " Download it first." if scheme[2] else hint
        raise InputError(f"{source}: no such file, and no such scheme.{way_out}")
    path = split_sheet(Path(source))[0]
    chosen = [str(column).strip() for column in assembly.columns or ()]
    contents = contents_of(Path(source), format, chosen, assembly.encoding, assembly.diagnostics)
    if assembly.nodes is None and len(contents.tables) == 1 and not path.is_dir():
        assembly.nodes = node_file_beside(path)
    name = path.resolve().name if path.is_dir() else unpacked_path(path).stem
    return _finished(contents, assembly, name, source)


def _from_object(source: Any, assembly: Assembly) -> Reading:
    import networkx as nx
    import pandas as pd

    if isinstance(source, pd.DataFrame):
        edges = Table.from_frame(source, "the edge table")
        contents = Contents("dataframe", edges.origin, tables=[edges])
        return _finished(contents, assembly, "network", "a DataFrame")
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__}
    if ("pypsa", "Network") in classes:
        origin = Origin("the PyPSA network")
        dataset = source.export_to_netcdf()  # With no path, it writes no file.
        contents = Contents("pypsa", origin, tables=dataset_tables(dataset.variables, origin))
        return _finished(contents, assembly, source.name or "network", "a PyPSA network")
    if ("pandapower", "pandapowerNet") in classes:
        read = partial(read_pandapower_object, source, assembly.diagnostics)
        contents = Contents("pandapower", Origin("the pandapower network"), read)
        return _finished(contents, assembly, str(source.get("name") or "network"), "a pandapower network")
    if not isinstance(source, nx.Graph):
        kinds = "text, a path, a NetworkX graph, a DataFrame, or a network of pandapower or PyPSA"
        raise InputError(f"a source is {kinds}, not {type(source).__name__}.")
    assembly.refuse("a NetworkX graph", "nodes", "columns", "snap")
    contents = Contents("networkx", Origin("the graph"), lambda: _graph_draft(source, assembly.diagnostics))
    return _finished(contents, assembly, str(source.name or "network"), "a NetworkX graph")


def _finished(found: Contents | Draft, assembly: Assembly, name: str, source: str) -> Reading:
    format, draft = ("neo4j", found) if isinstance(found, Draft) else assembly.draft(found)
    diagnostics = assembly.diagnostics
    if assembly.system and not assembly.system.used:
        purpose = "it is for a map, or for coordinates such as x and y"
        diagnostics.warn(f"{option('crs')} was not used: {purpose}.")
    return plausible(draft, diagnostics).finish(diagnostics, format=format, name=name, source=source)


def _graph_draft(graph: nx.Graph[Any], diagnostics: Diagnostics) -> Draft:
    records = Records(Origin("the graph", "node"), Origin("the graph", "edge"))
    records.directed = graph.is_directed()
    for number, (node, data) in enumerate(graph.nodes(data=True), 1):
        records.add_node(number, as_text(node), {str(name): as_text(value) for name, value in data.items()})
    ids = dict(zip(graph, records.ids, strict=True))
    for number, (one, other) in enumerate(graph.edges(), 1):
        records.edges.add(number, ids[one], ids[other])
    return records.draft(diagnostics)
