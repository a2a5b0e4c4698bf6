"""What a file, a folder or an archive holds: a whole graph, tables, or the layers of a map."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from designer.errors import InputError, listed
from designer.errors.options import option
from designer.sources import unpacking
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.document import Document, open_document
from designer.sources.draft import Draft
from designer.sources.folders import Folder
from designer.sources.formats import CGMES, EXPORTS, XLSX, recognise, unread
from designer.sources.formats.powsybl import read_cgmes_profiles
from designer.sources.formats.pypsa_snapshot import is_used_series
from designer.sources.maps.by_name import stations_named
from designer.sources.maps.layer import Layer
from designer.sources.tables.bundles import holds_nodes, is_series, role
from designer.sources.tables.delimited import Dialect, read_delimited
from designer.sources.tables.ends import find_ends, usual_header
from designer.sources.tables.table import Table
from designer.sources.unpacking import unpacked_path

_TABLES = (".csv", ".tsv", ".txt", ".csvdata", ".xlsx")
_ABOUT = re.compile(r"(?i)readme|licen[cs]e|copying")
_MAPS = (".shp", ".gpkg", ".kml", ".geojson")


@dataclass(frozen=True)
class Contents:
    """A source before it is made a network. It has a graph, tables or layers."""

    format: str
    origin: Origin
    graph: Callable[[], Draft] | None = None
    tables: list[Table] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    stations: list[Layer] = field(default_factory=list)  # A map of the nodes, beside tables of edges.
    series: Mapping[str, Callable[[], Table]] = field(default_factory=dict)  # Opened only if need be.


def contents_of(
    path: Path, format: str | None, chosen: Sequence[str], encoding: str | None, diagnostics: Diagnostics
) -> Contents:
    """Open a source. `chosen` are the properties by which a map's lines name their ends."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise.)
        if format is not None:
            raise InputError(f"{option('format')} does not apply to a folder. Leave it out.")
        contents = _of_folder(Folder.at(path, diagnostics, encoding), None, chosen)
    else:
        contents = _of_document(open_document(path, diagnostics, encoding), format, chosen)
    if not (contents.graph or contents.tables or any(map(len, contents.layers))):
        diagnostics.raise_faults()
        raise contents.origin.error("there are no lines and no stations in it.")
    return contents


def _of_document(document: Document, format: str | None, chosen: Sequence[str]) -> Contents:
    if document.is_zip and not XLSX.matches(document) and not unread.by_bytes(document):
        return _of_folder(Folder.within(document), format, chosen)
    return _of_file(document, format, chosen)


def _of_file(document: Document, name: str | None, chosen: Sequence[str]) -> Contents:
    format = recognise(document, name)
    graph = partial(format.graph, document) if format.graph else None
    tables = format.tables(document) if format.tables else []
    layers = format.layers(document, chosen) if format.layers else []
    return Contents(format.name, document.origin, graph, tables, layers)


def _of_folder(folder: Folder, format: str | None, chosen: Sequence[str]) -> Contents:
    """Take an archive's one file; else tables if some has edges, else maps, else the profiles of CGMES."""
    origin, files = Origin(str(folder.path)), [path for path in folder.files if not _ABOUT.match(path.name)]
    if folder.is_archive and len(files) == 1 and not folder.ending(".zip"):
        return _of_file(folder.open(files[0]), format, chosen)
    candidates = [path for path in folder.ending(*_TABLES) if path in files]
    tables = {path: held for path in candidates if (held := _tables(folder, path))}
    used, listing = list(tables), [table for held in tables.values() for table in held]
    stems = {unpacked_path(path).stem: path for path in folder.ending(".csv")}
    series = {name: partial(_series, folder, path) for name, path in stems.items() if is_series(name)}
    used += [path for name, path in stems.items() if is_used_series(name)]
    contents = Contents("folder", origin, tables=listing, series=series)
    edges, maps = list(filter(_may_hold_edges, listing)), folder.ending(*_MAPS)
    if edges:
        if maps and not any(map(holds_nodes, listing)) and (found := _node_map(folder, edges, chosen)):
            node_map, stations = found
            used += [path for path in files if path.stem == node_map.stem and path.suffix not in _TABLES]
            contents = replace(contents, stations=stations)
    elif maps:
        parts = [_of_file(folder.open(path), format, chosen) for path in maps]
        used = [path for path in files if path not in tables and path.stem in (each.stem for each in maps)]
        layers = [layer for part in parts for layer in part.layers]
        contents = Contents(parts[0].format, origin, layers=layers)
    elif profiles := list(_cgmes_profiles(folder)):
        used = folder.ending(".xml", ".zip")
        read = partial(read_cgmes_profiles, profiles, origin, folder.diagnostics)
        contents = Contents(CGMES.name, origin, read)
    else:
        for path in folder.ending(".gdbtable", ".dss", ".inp") or sorted(set(candidates) - set(tables)):
            recognise(folder.open(path))  # Refuses a known format by name.
    if not (contents.tables or contents.layers or contents.graph):
        how = " after a #" if folder.is_archive else ""
        way_out = f" Name one of its files{how}: {listed([path.name for path in files])}." if files else ""
        raise origin.error(f"there are no tables or maps in it.{way_out}")
    if others := [path for path in files if path not in used]:
        is_doubtful = not set(others).isdisjoint([*tables, *folder.ending(*_MAPS, ".kmz")])
        said = folder.diagnostics.warnings if is_doubtful else folder.diagnostics.notes
        said.append(f"Did not read {listed([path.name for path in others])}.")
    return contents


def _node_map(folder: Folder, edges: list[Table], chosen: Sequence[str]) -> tuple[Path, list[Layer]] | None:
    """Return the map in which one property holds the ends of all `edges`, and its stations with those ids."""
    for path in sorted(folder.ending(*_MAPS, ".kmz"), key=lambda path: role(path.stem) != "nodes"):
        with suppress(InputError):  # The edges are read without it, and a warning says so.
            layouts = [find_ends(table, chosen or None, Diagnostics()) for table in edges]
            ends = {node for body, pair, _ in layouts for at in pair for node in body.column(at)}
            document = replace(folder.open(path), diagnostics=(said := Diagnostics()))
            layers = _of_document(document, None, ()).layers
            said.raise_faults()
            if stations := stations_named(layers, ends - {""}, said):
                folder.diagnostics.notes += said.notes
                folder.diagnostics.warnings += said.warnings
                return path, stations
    return None


def _tables(folder: Folder, path: Path) -> list[Table]:
    """Open a file's tables, under its name. One that is not named for nodes or edges may be anything."""
    name = unpacked_path(path).stem
    if path.parent != folder.path and not role(name) and role(path.parent.name):
        name = f"{name} {path.parent.name}"
    if is_series(name):
        return []
    try:
        format = recognise(document := folder.open(path))
        if not format.tables:
            cause = f"this is {format.name}, not a table. Name the file in place of its folder."
            raise document.origin.error(cause)
        tables = [table for table in format.tables(document) if table.head]
    except InputError:
        if role(name):
            raise
        return []
    return [replace(tables[0], name=name)] if len(tables) == 1 else tables


def _series(folder: Folder, path: Path) -> Table:
    return read_delimited(folder.open(path), Dialect(",", '"'))


def _may_hold_edges(table: Table) -> bool:
    is_exported = any(export.matches(table) for export in EXPORTS)
    return role(table.name) == "edges" or is_exported or usual_header(table) is not None


def _cgmes_profiles(folder: Folder) -> Iterator[Document]:
    """Yield the profiles, each of which may be zipped by itself."""
    size = 0
    for part in (folder, *(Folder.within(folder.open(path)) for path in folder.ending(".zip"))):
        for document in map(part.open, part.ending(".xml")):
            unpacking.check_bytes(Origin(str(folder.path)), size := size + len(document.data), "unpacks to")
            with suppress(InputError):
                if CGMES.matches(document):
                    yield document
