"""From Shapely's geometries, and from a table with a column of WKT, to layers."""

import re
from itertools import compress, islice

import numpy as np

from designer.errors import counted, listed
from designer.sources.attributes import UNKNOWN
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.maps.layer import Kind, Layer, Shapes
from designer.sources.tables.ends import usual_header, usual_pairs
from designer.sources.tables.table import HEAD_ROWS, Table, matches
from designer.sources.unpacking import MAX_NESTING
from designer.topology import Ints, Mask

LINES, AREAS = "LINESTRING", "POLYGON"
_GEOMETRY = re.compile(r"(?i)\(|EMPTY")
_SRID = re.compile(r"(?i)SRID=(\d{1,9});")


@np.errstate(all="ignore")  # Numbers out of range are refused later, with their place.
def from_shapes(
    origin: Origin,
    numbers: Ints,
    shapes: Shapes,
    properties: dict[str, list[str]],
    system: str,
    diagnostics: Diagnostics,
) -> list[Layer]:
    """Sort features by their kind. One that has a line is a line, and else one that has a polygon an area."""
    import shapely

    parts, owners = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        owners = owners[within]
    is_drawn = shapely.get_num_coordinates(parts) > 0
    parts, owners = parts[is_drawn], owners[is_drawn]
    dimensions = shapely.get_dimensions(parts)
    points, lines, areas = (np.bincount(owners[dimensions == n], minlength=len(shapes)) for n in range(3))
    may_be_line = _names_ends(properties, len(shapes)) | (not points.any())  # Although it has no geometry.
    is_line = (lines > 0) | ((points + areas == 0) & may_be_line)
    is_area, is_point = ~is_line & (areas > 0), ~is_line & (areas == 0) & (points < 2)
    if skipped := np.count_nonzero(~(is_line | is_area | is_point)):
        diagnostics.warn(f"Skipped {counted(int(skipped), 'feature')} of {origin.name} with several points.")

    def layer(kind: Kind, features: Mask) -> Layer:
        mine = features[owners] & (dimensions == ("points", "lines", "areas").index(kind))
        drawn, rows, outlines = parts[mine], (np.cumsum(features) - 1)[owners[mine]], parts[:0]
        if kind == "areas":
            outlines = np.asarray(shapely.multipolygons(drawn, indices=rows))
            drawn, rows = shapely.centroid(outlines), np.arange(len(outlines))
        columns = {name: list(compress(values, features)) for name, values in properties.items()}
        if "id" not in columns and (key := matches("id", list(columns))):
            columns["id"] = columns[list(columns)[key[0]]]
        vertices, sizes = shapely.get_coordinates(drawn), shapely.get_num_coordinates(drawn)
        return Layer(kind, origin, numbers[features], columns, vertices, sizes, rows, system, outlines)

    kinds: dict[Kind, Mask] = {"lines": is_line, "points": is_point, "areas": is_area}
    return [layer(kind, features) for kind, features in kinds.items() if features.any()]


def wkt_column(table: Table, shape: str) -> tuple[int, int] | None:
    """Find the first row of the head that has a line or an area as WKT, and its column."""
    pattern = re.compile(rf"(?i)(?:SRID=\d+;)?(?:MULTI)?{shape}\s*[ZM]*\s*\(")
    rows = enumerate(islice(table.rows(), HEAD_ROWS))
    found = ((at, column) for at, (_, row) in rows for column, cell in enumerate(row) if pattern.match(cell))
    return next(found, None)


@np.errstate(all="ignore")
def from_table(table: Table, shape: str, diagnostics: Diagnostics) -> list[Layer]:
    """Read a table for which `wkt_column` has an answer."""
    first, column = wkt_column(table, shape) or (0, 0)
    above = enumerate("".join(cells[column : column + 1]) for _, cells in table.head[:first])
    headers = [at for at, cell in above if cell.lower() not in UNKNOWN and not _GEOMETRY.search(cell)]
    start = 0 if table.headed else usual_header(table)
    body = table.body(max(headers, default=0) if start is None else start, diagnostics, header=bool(headers))
    numbered = list(body.rows(diagnostics))
    lines, rows = [line for line, _ in numbered], [cells for _, cells in numbered]
    texts = [cells[column] for cells in rows]
    if len(codes := {found[1] for text in texts if (found := _SRID.match(text))}) > 1:
        systems = listed(sorted(codes))
        raise table.origin.error(f"the rows are in several systems, {systems}. Save them in one.")
    parsed = (_parsed(cells[column], line, table.origin, diagnostics) for line, cells in numbered)
    shapes = np.fromiter(parsed, object, len(texts))
    headings = enumerate(body.header or ())
    properties = {name: [cells[at] for cells in rows] for at, name in headings if at != column}
    system = "".join(f"EPSG:{code}" for code in codes - {"0"})
    diagnostics.raise_faults()
    return from_shapes(table.origin, np.array(lines), shapes, properties, system, diagnostics)


def _parsed(text: str, line: int, origin: Origin, diagnostics: Diagnostics) -> object:
    import shapely

    try:
        if text.upper().count("COLLECTION") + text.upper().count("CURVE") > MAX_NESTING:
            raise NotImplementedError(f"it may be nested deeper than the limit of {MAX_NESTING}")
        return None if text.lower() in UNKNOWN else shapely.from_wkt(_SRID.sub("", text, count=1))
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        diagnostics.fault(origin, line, f"the geometry is not valid WKT ({str(error).strip()[:100]}).")
        return None


def _names_ends(properties: dict[str, list[str]], size: int) -> Mask:
    columns = list(properties.values())
    filled = (np.array(columns[one], dtype=object) != "" for one, _ in usual_pairs(list(properties)))
    return np.asarray(np.any([np.zeros(size, dtype=bool), *filled], axis=0))
