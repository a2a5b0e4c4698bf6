"""Labels and coordinates, from a table's columns or a graph's node attributes."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from designer.errors import counted, listed, quoted
from designer.errors.options import option
from designer.sources.attributes import LABELS, LATITUDES, LONGITUDES, POINTS, XS, YS, as_number, plain
from designer.sources.diagnostics import Diagnostics, Origin
from designer.sources.draft import Draft

_FIGURE = r"[^\s',()\[\]]++"
_POINT = re.compile(rf"[^(\[]*+.[\s']*({_FIGURE})[\s',]+({_FIGURE})(?:[\s',]+{_FIGURE})?[\s']*[)\]]")
_PART = r"(\d{1,3}(?:[.,]\d{1,15})?)"
_SECONDS = rf"""(?:{_PART}(?:''|["\u2033\u201d])?)?"""
_MINUTES = rf"(?:{_PART}(?:['\u2032\u2019: ] ?{_SECONDS})?)?"
_ANGLE = re.compile(rf"([-NSEW]?) ?{_PART}(?:[°º: ] ?{_MINUTES})? ?([NSEW]?)")
_AXES = (("longitude", 180, "EW"), ("latitude", 90, "NS"))

Columns = Mapping[str, Sequence[str]]


def with_node_data(
    draft: Draft, columns: Columns, lines: Sequence[int], origin: Origin, diagnostics: Diagnostics
) -> Draft:
    """Return `draft` with labels and coordinates. Only longitudes and latitudes are known to be degrees."""
    label, east, north = (_first(columns, names) for names in (LABELS, LONGITUDES, LATITUDES))
    if label:
        draft = replace(draft, labels=list(columns[label]))
        diagnostics.note(f"Labels come from {quoted(label)}.")
    if not (east or north):
        return _with_undeclared(draft, columns)
    if not (east and north):
        missing = "latitude" if east else "longitude"
        diagnostics.warn(f"Left out the coordinates: there is {quoted(east or north)} but no {missing}.")
        return draft
    places = np.empty((len(lines), 2))
    for axis, (name, (what, bound, sides)) in enumerate(zip((east, north), _AXES, strict=True)):
        places[:, axis] = [_degrees(cell, sides) for cell in columns[name]]
        for row in np.flatnonzero(np.abs(places[:, axis]) > bound).tolist():
            cause = f"the {what} {quoted(columns[name][row])} is not a number from -{bound} to {bound}."
            diagnostics.fault(origin, lines[row], cause + _way_out(places[row, axis], east, north))
    diagnostics.note(f"Longitudes come from {quoted(east)} and latitudes from {quoted(north)}.")
    return replace(draft, coordinates=places)


def warn_of_unused_places(
    names: Sequence[str], origin: Origin, diagnostics: Diagnostics, way_out: str
) -> None:
    """Name the data that look like coordinates, for nodes that have been given none."""
    if names:
        what = f"{counted(len(names), 'column')} of {origin.name}"
        diagnostics.warn(f"Left out {what} that may hold coordinates: {listed(names)}. {way_out}")


def _first(columns: Columns, spellings: Iterable[str]) -> str | None:
    names = {plain(name): name for name in reversed(list(columns)) if any(columns[name])}
    return next((names[spelling] for spelling in spellings if spelling in names), None)


def _with_undeclared(draft: Draft, columns: Columns) -> Draft:
    """Return `draft` with coordinates from `x` and `y`, or from points such as `[x, y]` and `POINT(x y)`."""
    x, y = _first(columns, XS), _first(columns, YS)
    if x and y:
        pairs: Iterable[Sequence[str]] = zip(columns[x], columns[y], strict=True)
        name = f"{quoted(x)} and {quoted(y)}"
    elif point := _first(columns, POINTS):
        pairs = (found.groups() if found else ("", "") for found in map(_POINT.match, columns[point]))
        name = quoted(point)
    else:
        return draft
    places = np.array([(as_number(x), as_number(y)) for x, y in pairs])
    return replace(draft, coordinates=places, undeclared=name)


def _degrees(cell: str, sides: str) -> float:
    r"""Read an angle as `as_number` would. `sides` has the letters of the two hemispheres.

    >>> _degrees("6°57'36\"W", "EW"), _degrees("N 50.94", "NS"), _degrees("50.94 N", "EW")
    (-6.96, 50.94, inf)
    """
    if not math.isinf(number := as_number(cell)) or not (angle := _ANGLE.fullmatch(cell.strip().upper())):
        return number
    before, *parts, after = angle.groups("0")
    degrees, minutes, seconds = map(as_number, parts)
    side = before + after
    if side not in ("", "-", *sides) or max(minutes, seconds) >= 60 or not (side.isalpha() or "°" in cell):
        return math.inf
    return round(degrees + minutes / 60 + seconds / 3600, 9) * (-1 if side in ("-", sides[1]) else 1)


def _way_out(value: float, east: str, north: str) -> str:
    if math.isinf(value):
        return " Use decimal degrees."
    if abs(value) <= 1000:
        return ""
    roles = option("node_columns", [f"x={east}", f"y={north}"])
    return f" If it is projected, give {option('crs')} and {roles}."
