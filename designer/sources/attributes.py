"""The names under which nodes have labels and coordinates, and cells as text and as numbers.

People write numbers with units, and with a decimal point or a decimal comma.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from numbers import Real

from designer.errors import InputError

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
PERCENT = {"%": 100, "percent": 100, "pct": 100}
_TWO_READINGS = re.compile(r"\s*[+-]?[1-9]\d{0,2}[.,]\d{3}[^\d.,]*")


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


@dataclass(frozen=True)
class NumberReader:
    """Reads the numbers of one column. Its other cells tell whether `1,200` or `120.000` is a decimal."""

    cells: Callable[[], Iterable[str]]
    units: Mapping[str, float]  # Those that a cell may end in, each with how many of it make 1.
    unit: str  # That of the heading.
    separator: str = ","  # Empty for a workbook or a DataFrame.
    most: float = math.inf

    def read(self, cell: str) -> float:
        """Return a cell's value: NaN if unknown, and infinite if no number. Refuse one with two readings."""
        text = cell.strip().lower()
        own = next((unit for unit in self.units if unit and text.endswith(unit)), "")
        text, unit = text.removesuffix(own).strip(), own or self.unit
        number = as_number(text)
        may_be_thousands = (
            _TWO_READINGS.fullmatch(text) and unit not in PERCENT and 1000 * number <= self.most
        )
        if may_be_thousands and not self._is_decimal(text):
            ways = f"{1000 * number:.0f} or {number:g}" + ("" if text.endswith("0") else "0")
            raise InputError(f"may be thousands or a decimal, so it can be read in two ways. Write {ways}.")
        return number / self.units.get(unit, 1)

    def _is_decimal(self, text: str) -> bool:
        if "," in text or "," in self._others:
            return "," in text and "," in self._others
        if "." in self._others:
            return True
        if self.separator == ",":  # A program that writes 1.200 does not write a bare 850.
            return not (text.endswith("0") and self._others.intersection("123456789"))
        return not (self.separator or text.endswith("0"))  # In a workbook, 1.200 was typed as text.

    @cached_property
    def _others(self) -> set[str]:
        """The characters of the cells that have only one reading."""
        return set("".join(cell for cell in self.cells() if not _TWO_READINGS.fullmatch(cell)))
