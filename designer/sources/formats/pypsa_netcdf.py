"""PyPSA's netCDF files and live networks, as the tables that its CSV folder has."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from designer.sources.attributes import as_text
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.tables.table import Row, Table
from designer.sources.tables.workbook import MAX_CELLS
from designer.sources.unpacking import check_bytes

ONE_PORTS = ("generators", "loads", "storage_units", "stores", "shunt_impedances")
QUANTITY_TABLES = (*ONE_PORTS, "snapshots", "line_types", "transformer_types")
_DAMAGED = "the netCDF file is damaged or cut short. Write it again with export_to_netcdf."
_LIBRARY_ERRORS = (OSError, RuntimeError, ValueError, LookupError, AttributeError, TypeError)


@dataclass(frozen=True)
class ArraySeries(Table):
    """A time series whose `rows` hold only the header. Its `variable` has the shape (snapshots, columns)."""

    variable: Any = None

    def numbers(self, part: slice) -> Iterator[tuple[int, Any]]:
        """Return some of the snapshots with their numbers from 1, and read no others."""
        check_bytes(self.origin, 8 * math.prod(self.variable.shape), "unpacks to")
        return enumerate(_array(self.variable, self.origin, part), (part.start or 0) + 1)


def is_netcdf(document: Document) -> bool:
    """Tell netCDF by its first bytes. Version 4 is HDF5 with the attribute `_NCProperties`."""
    if document.data.startswith(b"\x89HDF"):
        return document.suffix == ".nc" or b"_NCProperties" in document.data
    return bool(re.match(rb"CDF[\x01\x02\x05]", document.data))


def read_netcdf(document: Document) -> list[Table]:
    """Return the tables of a file that PyPSA's `export_to_netcdf` wrote."""
    try:
        import netCDF4
    except ImportError as error:
        way_out = "Install the extra: pip install '.[netcdf]' in the clone."
        raise document.origin.error(f"this format needs netCDF4. {way_out}") from error
    try:
        dataset = netCDF4.Dataset("in memory", memory=document.data)
        dataset.set_auto_mask(False)
    except _LIBRARY_ERRORS as error:
        raise document.origin.error(_DAMAGED) from error
    return dataset_tables(dataset.variables, document.origin)


def dataset_tables(variables: Mapping[str, Any], origin: Origin) -> list[Table]:
    """Return the tables in the `variables` of a dataset: from netCDF4, or for a live network from xarray."""
    if "buses_i" not in variables:
        raise origin.error("it has no PyPSA buses. Of netCDF files, only those of export_to_netcdf are read.")
    if "scenario" in variables:
        raise origin.error("it has several scenarios. Choose one in PyPSA, with n.get_scenario(NAME).")
    static = [each for name, each in variables.items() if name.endswith("_i") or "_t_" not in name]
    if sum(math.prod(each.shape) for each in static) > MAX_CELLS:
        raise origin.error(f"its tables have more than the limit of {MAX_CELLS:,} cells.")
    tables: list[Table] = []
    for name in ("buses", "lines", "transformers", "links", "processes", *QUANTITY_TABLES):
        own = {
            key.removeprefix(f"{name}_"): variables[key] for key in variables if key.startswith(f"{name}_")
        }
        columns = {key: each for key, each in own.items() if not key.startswith(("t_", "pw_"))}
        if "i" in columns:
            columns = {"name": columns.pop("i"), **columns}
        if columns:
            place = Origin(f"{origin.name}#{name}", "row")
            texts = [_texts(each, place) for each in columns.values()]
            if len(set(map(len, texts))) > 1:
                raise place.error(_DAMAGED)
            rows: list[Row] = list(enumerate([list(columns), *map(list, zip(*texts, strict=True))]))
            tables.append(Table(place, rows.__iter__, name, headed=True))
        for key in (key for key in own if key.startswith("t_") and f"{key}_i" in own):
            series = f"{name}-{key.removeprefix('t_')}"
            place = Origin(f"{origin.name}#{series}", "snapshot")
            header = [(0, _texts(own[f"{key}_i"], place))]
            if own[key].shape[1:] != (len(header[0][1]),):
                raise place.error(_DAMAGED)
            tables.append(ArraySeries(place, header.__iter__, series, headed=True, variable=own[key]))
    return tables


def _texts(variable: Any, origin: Origin) -> list[str]:
    return [as_text(value).strip() for value in _array(variable, origin, slice(None)).tolist()]


def _array(variable: Any, origin: Origin, part: slice) -> NDArray[Any]:
    try:
        return np.atleast_1d(variable[part])
    except _LIBRARY_ERRORS as error:
        raise origin.error(_DAMAGED) from error
