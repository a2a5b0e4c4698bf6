"""The names under which nodes have labels and coordinates, and cells as text and as numbers."""

import math
import re
from functools import lru_cache
from numbers import Real

_IN_DEGREES = ("", "deg", "degrees", "dd", "decimal", "wgs84", "wgs1984", "4326", "epsg4326", "wgs84deg")

LABELS = ("label", "nodelabel", "name", "nodename", "busname")
LONGITUDES = tuple(word + unit for unit in _IN_DEGREES for word in ("longitude", "lon", "lng", "long"))
LATITUDES = tuple(word + unit for unit in _IN_DEGREES for word in ("latitude", "lat"))
XS = ("x", "xcoord", "easting", "rechtswert", "ostwert")
YS = ("y", "ycoord", "northing", "hochwert", "nordwert")
POINTS = ("pos", "geo", "geom", "geometry", "wkt")
ATTRIBUTES = frozenset((*LABELS, *LONGITUDES, *LATITUDES, *POINTS, *XS, *YS))

UNKNOWN = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "none", "null"))
NO = frozenset(("0", "0.0", "f", "false", "no", "off", "open", "out"))
YES = frozenset(("1", "1.0", "t", "true", "yes"))
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?")
_PLACE_WORD = re.compile(
    r"l(?:at|on|ng)\d?|lat(?:lo?ng?|itud.*)|lonlat|longitud.*|[xy]?[ck]oord.*|(?:east|north)ing|utm.*|gps|wgs"
    r"|breite.*|längengrad|.*geometry|wkt"
)
_WORD = re.compile(r"[A-Z]?[^\W\dA-Z_]+|[A-Z]+(?![a-z])|\d+")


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


@lru_cache(maxsize=1024)
def hints_at_place(name: str) -> bool:
    """Tell whether a datum of this name may be a coordinate, although it is none of ours.

    >>> hints_at_place("GPS_Lat"), hints_at_place("fromLon"), hints_at_place("latency")
    (True, True, False)
    """
    return any(map(_PLACE_WORD.fullmatch, words(name)))


def words(name: str) -> list[str]:
    """Split a name into its words, in lower case.

    >>> words("PowerNodes_2")
    ['power', 'nodes', '2']
    """
    return [word.casefold() for word in _WORD.findall(name)]


def stem(node: str) -> str:
    """Return what the ids of one series share: all but the digits.

    >>> stem("B17") == stem("B204")
    True
    """
    return re.sub(r"\d+", "0", node)


def as_text(value: object) -> str:
    """Write a Python value as an id or a label. None and NaN are empty, and whole numbers have no point.

    >>> [as_text(value) for value in (7.0, "007", None, 0.5)]
    ['7', '007', '', '0.5']
    """
    if isinstance(value, str | int) or not isinstance(value, Real):
        return "" if value is None else str(value)
    return "" if math.isnan(value) else str(value).removesuffix(".0")


def as_number(cell: str) -> float:
    """Read a number. An unknown one is NaN; an unreadable one is infinite, and so out of every range."""
    text = cell.strip().lower().replace(",", ".").replace("\N{MINUS SIGN}", "-").removesuffix("°")
    if text in UNKNOWN:
        return math.nan
    return float(text) if len(text) < 100 and _NUMBER.fullmatch(text) else math.inf
