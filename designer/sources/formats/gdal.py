"""Shapefile and GeoPackage, through pyogrio.

GDAL chooses a driver by a file's content, and some drivers follow the paths and URLs that a file names. So it
never sees the user's file: only a copy in a folder of our own, whose first bytes leave it no other choice.
"""

import struct
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from designer.errors import InputError, listed, quoted, unknown_choice
from designer.errors.options import option
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.draft import check_size
from designer.sources.maps.layer import Layer
from designer.sources.maps.shapes import from_shapes

_PLAIN_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
_DAMAGED = "the file is damaged or cut short. Copy or save it again."


def is_shapefile(document: Document) -> bool:
    """Tell the main file, or its index, by the number that opens it."""
    return document.data.startswith((9994).to_bytes(4))


def is_geopackage(document: Document) -> bool:
    """Tell it from other SQLite databases by its table of contents, or by what is left of its header."""
    data = document.data
    is_marked = data[68:70] == b"GP" or (len(data) < 70 and document.suffix == ".gpkg")
    return data.startswith(b"SQLite format 3\0") and (is_marked or b"gpkg_contents" in data)


def read_shapefile(document: Document, chosen: Sequence[str]) -> list[Layer]:
    """Read the .shp file with the .shx, .dbf, .prj and .cpg beside it."""
    if not is_shapefile(document) or document.suffix == ".shx":
        raise document.origin.error("this is not the .shp file of a Shapefile.")
    files = {suffix: data for suffix in (".shx", ".dbf", ".prj", ".cpg") if (data := document.beside(suffix))}
    if not {".shx", ".dbf"} <= files.keys():
        raise document.origin.error("a Shapefile needs its .shx and .dbf beside it. Copy them too.")
    index, table = files[".shx"], files[".dbf"]
    records, header_bytes, record_bytes = struct.unpack_from("<4xIHH", table.ljust(12, b"\xff"))
    if len(index) < max(100, 2 * int.from_bytes(index[24:28])):
        raise document.origin.error("its .shx is damaged or cut short. Copy it again.")
    if len(table) < header_bytes + records * record_bytes:
        raise document.origin.error("its .dbf is damaged or cut short. Copy it again.")
    lengths = np.frombuffer(index, ">u4", len(index) // 4)[26::2]
    if 2 * int(lengths.sum(dtype=np.int64)) + 8 * len(lengths) + 100 > len(document.data):
        raise document.origin.error("it is shorter than its index says. Was the file cut short?")
    if records != len(lengths):
        raise document.origin.error("its .shx and .dbf differ in their number of features. Save it again.")
    with _copy(document, {".shp": document.data, **files}) as path:
        return _layers(document, path, None, _encoding(document, files))


def read_geopackage(document: Document, chosen: Sequence[str]) -> list[Layer]:
    """Read every layer, or the one that the user has named. A view is a query, and is never run."""
    import pyogrio

    if not is_geopackage(document):
        raise document.origin.error("this is not a GeoPackage.")
    if b"gpkg_contents" not in document.data:
        raise document.origin.error(_DAMAGED)
    with _copy(document, {".gpkg": document.data, ".gpkg-wal": document.beside(".gpkg-wal") or b""}) as path:
        tables, found = pyogrio.raw.read(path, sql=_PLAIN_TABLES)[3][0], pyogrio.list_layers(path)
        names = [name for name, shape in found if shape and name in tables]
        if document.sheet:
            if not (named := [name for name in names if name.casefold() == document.sheet.casefold()]):
                raise document.origin.error(str(unknown_choice("layer", document.sheet, names)))
            names = named
        elif unread := [name for name, _ in found if name not in names and name != "layer_styles"]:
            document.diagnostics.warn(f"Did not read the views and plain tables {listed(unread)}.")
        return [layer for name in names for layer in _layers(document, path, name, None)]


@contextmanager
def _copy(document: Document, files: dict[str, bytes]) -> Iterator[Path]:
    """Yield the path of a copy of the first file. GDAL's messages become our errors and warnings."""
    from pyogrio.errors import DataLayerError, DataSourceError

    with TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        paths = [Path(folder, f"map{suffix}") for suffix in files]
        for path, data in zip(paths, files.values(), strict=True):
            path.write_bytes(data)
        try:
            yield paths[0]
        except InputError:
            raise
        except UnicodeError as error:
            cause = f"its text is not in the encoding it states. Name its {option('encoding')}."
            raise document.origin.error(cause) from error
        except (DataLayerError, DataSourceError, ValueError, LookupError, UnboundLocalError) as error:
            raise document.origin.error(_DAMAGED) from error
    said = [str(each.message).replace(folder, "") for each in remarks if each.category is RuntimeWarning]
    for text in list(dict.fromkeys(said))[:3]:
        document.diagnostics.warn(f"GDAL says of {document.path}: {quoted(text)}.")


def _layers(document: Document, path: Path, name: str | None, encoding: str | None) -> list[Layer]:
    import pyogrio
    import shapely

    about = pyogrio.read_info(path, layer=name, encoding=encoding)
    check_size(document.origin, 0, about["features"])
    read, keys, geometries, fields = pyogrio.raw.read(
        path, layer=name, encoding=encoding, force_2d=True, return_fids=True, datetime_as_string=True
    )
    columns = dict(zip(read["fields"], fields, strict=True))
    if key := about["fid_column"]:
        columns.setdefault(key, keys)
    properties = {key: [as_text(value).strip() for value in columns[key].tolist()] for key in columns}
    origin = Origin(f"{document.path}#{name}" if name else document.origin.name, "feature")
    shapes = np.asarray(shapely.from_wkb(geometries, on_invalid="fix"))
    system = "" if "Undefined" in (about["crs"] or "Undefined") else about["crs"]
    return from_shapes(origin, np.arange(len(shapes)) + 1, shapes, properties, system, document.diagnostics)


def _encoding(document: Document, files: dict[str, bytes]) -> str | None:
    """Choose the encoding of a .dbf that may not state one. None leaves it to what is stated."""
    table = files[".dbf"]
    records = table[int.from_bytes(table[8:10], "little") :].replace(b"\0", b" ")
    if document.encoding or ".cpg" in files or table[29:30] not in b"\0\x57" or records.isascii():
        return document.encoding
    text = Document(document.path, records, None, document.diagnostics).text
    return "utf-8" if len(text.encode()) <= len(records) else "cp1252"
