"""Labels and coordinates, from a table's columns or a graph's node attributes."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from numbers import Real

import numpy as np

from designer.errors import counted, quoted
from designer.model import Floats
from designer.sources.findings import Findings, Origin
from designer.sources.planar import why_planar

LABELS = ("label", "nodelabel", "name", "nodename", "busname")
LONGITUDES = ("longitude", "lon", "lng", "long", "longitudedeg", "londeg")
LATITUDES = ("latitude", "lat", "latitudedeg", "latdeg")
POINTS = ("pos", "geo", "geom", "geometry", "wkt")
ATTRIBUTES = frozenset((*LABELS, *LONGITUDES, *LATITUDES, *POINTS, "x", "y"))

_UNKNOWN = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "none", "null"))
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?")
_FIGURE = r"[^\s',()\[\]]++"
_POINT = re.compile(rf"[^(\[]*+.[\s']*({_FIGURE})[\s',]+({_FIGURE})(?:[\s',]+{_FIGURE})?[\s']*[)\]]")
_BOUNDS = {"longitude": 180, "latitude": 90}

Columns = Mapping[str, Sequence[str]]


def plain(name: str) -> str:
    """Reduce a heading to what its spellings have in common.

    >>> plain("Start Node"), plain("BUS_0")
    ('startnode', 'bus0')
    """
    return "".join(filter(str.isalnum, name.casefold()))


@lru_cache(maxsize=1024)
def is_attribute(name: str) -> bool:
    """Tell whether a node's datum of this name can be its label or a coordinate."""
    return plain(name) in ATTRIBUTES


def as_text(value: object) -> str:
    """Write a Python value as an id or a label. None and NaN are empty, and whole numbers have no point.

    >>> [as_text(value) for value in (7.0, "007", None, 0.5)]
    ['7', '007', '', '0.5']
    """
    if isinstance(value, str | int) or not isinstance(value, Real):
        return "" if value is None else str(value)
    return "" if math.isnan(value) else str(value).removesuffix(".0")


def read_attributes(
    columns: Columns, lines: Sequence[int], origin: Origin, findings: Findings
) -> tuple[list[str] | None, Floats | None]:
    """Give the nodes' labels and coordinates, or None for what the columns do not hold."""
    label = _first(columns, LABELS)
    if label:
        findings.notes.append(f"Labels come from {quoted(label)}.")
    return list(columns[label]) if label else None, _coordinates(columns, lines, origin, findings)


def _first(columns: Columns, spellings: Iterable[str]) -> str | None:
    names = {plain(name): name for name in reversed(list(columns)) if any(columns[name])}
    return next((names[spelling] for spelling in spellings if spelling in names), None)


def _coordinates(columns: Columns, lines: Sequence[int], origin: Origin, findings: Findings) -> Floats | None:
    """Trust columns named longitude and latitude, and check each row. Judge any others as a whole."""
    east, north = _first(columns, LONGITUDES), _first(columns, LATITUDES)
    if not (east or north):
        return _undeclared(columns, findings)
    if not (east and north):
        missing = "latitude" if east else "longitude"
        findings.warnings.append(
            f"Left out the coordinates: there is {quoted(east or north)} but no {missing}."
        )
        return None
    places = _numbers(columns, east, north)
    for axis, (name, (what, bound)) in enumerate(zip((east, north), _BOUNDS.items(), strict=True)):
        for row in np.flatnonzero(np.abs(places[:, axis]) > bound).tolist():
            cause = f"the {what} {quoted(columns[name][row])} is not a number from -{bound} to {bound}."
            findings.fault(origin, lines[row], cause)
    _warn_of_halves(places, findings)
    findings.notes.append(f"Longitudes come from {quoted(east)} and latitudes from {quoted(north)}.")
    return places


def _undeclared(columns: Columns, findings: Findings) -> Floats | None:
    """Read `x` and `y`, or points such as `[x, y]` and `POINT(x y)`, which may be degrees or not."""
    x, y = _first(columns, ["x"]), _first(columns, ["y"])
    if x and y:
        places, name = _numbers(columns, x, y), f"{quoted(x)} and {quoted(y)}"
    elif point := _first(columns, POINTS):
        pairs = (found.groups() if found else ("", "") for found in map(_POINT.match, columns[point]))
        places, name = np.array([(as_number(x), as_number(y)) for x, y in pairs]), quoted(point)
    else:
        return None
    places[~places.any(axis=1)] = np.nan  # Programs put a node that has no place at the origin.
    if np.isnan(places).any(axis=1).all():
        return None
    if reason := why_planar(places):
        findings.warnings.append(
            f"Left out the coordinates in {name} as planar: {reason}. "
            "If they are degrees, give them as longitude and latitude in a node table (--nodes)."
        )
        return None
    _warn_of_halves(places, findings)
    findings.warnings.append(f"Took {name} as degrees of longitude and latitude. If planar, remove them.")
    return places


def _warn_of_halves(places: Floats, findings: Findings) -> None:
    if halves := int(np.count_nonzero(np.isnan(places).sum(axis=1) == 1)):
        findings.warnings.append(f"Left out the place of {counted(halves, 'node')} with only one coordinate.")


def _numbers(columns: Columns, *names: str) -> Floats:
    return np.array([[as_number(cell) for cell in columns[name]] for name in names]).T


def as_number(cell: str) -> float:
    """Read a number. An unknown one is NaN; an unreadable one is infinite, and so out of every range."""
    text = cell.strip().lower().replace(",", ".").replace("\N{MINUS SIGN}", "-").removesuffix("°")
    if text in _UNKNOWN:
        return math.nan
    return float(text) if len(text) < 100 and _NUMBER.fullmatch(text) else math.inf
