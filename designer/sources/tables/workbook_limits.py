"""Looking through a workbook before Calamine does.

Calamine allocates the whole rectangle that a sheet's cells span, and ends the process if it cannot.
"""

import io
import zipfile
from functools import cache
from typing import NoReturn
from xml.parsers import expat

from designer.sources.diagnostics import Origin
from designer.sources.unpacking import check_bytes, damaged_zip

MAX_CELLS = 100_000_000
DAMAGED = "the workbook is damaged or cut short. Save it again, as .xlsx or CSV."


def check_workbook(data: bytes, origin: Origin) -> None:
    """Refuse a workbook that is damaged, unpacks beyond the limit, or spans too many cells."""
    try:
        with damaged_zip(origin, DAMAGED), zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(origin, sum(member.file_size for member in archive.infolist()), "unpacks to")
            if "xl/workbook.xml" not in archive.namelist():
                raise origin.error("this is not an .xlsx workbook. Save it as one, or as CSV.")
            parts = [name for name in archive.namelist() if name.endswith(".xml")]
            cells = sum(_Extent(archive, name, origin).cells for name in parts)
    except expat.ExpatError as error:
        raise origin.error(DAMAGED) from error
    if cells > MAX_CELLS:
        way_out = "Delete any cell far from the table."
        raise origin.error(f"the sheets span more than the limit of {MAX_CELLS:,} cells. {way_out}")


class _Extent:
    """The rectangle from A1 to the last row and column that hold a value, in one part of the archive."""

    def __init__(self, archive: zipfile.ZipFile, name: str, origin: Origin) -> None:
        self._origin = origin
        self._row = self._column = self._height = self._width = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EntityDeclHandler = self._refuse_entity
        with archive.open(name) as stream:
            parser.ParseFile(stream)
        self.cells = self._height * self._width

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        match name.rpartition(":")[2]:
            case "c" if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self._column, self._row = _column_number(letters), int(place[len(letters) :] or 0)
            case "c":
                self._column += 1
            case "v" | "is":
                self._height, self._width = max(self._height, self._row), max(self._width, self._column)
            case "row":
                self._column, self._row = 0, int(attributes.get("r", self._row + 1))
            case "sst":  # Calamine makes room for as many shared texts as are announced.
                self._height, self._width = abs(int(attributes.get("uniqueCount", 0))), 1

    def _refuse_entity(self, *definition: object) -> NoReturn:
        raise self._origin.error("XML entities are refused, as they can expand without limit. Save as CSV.")


@cache
def _column_number(letters: str) -> int:
    """Count columns from 1.

    >>> _column_number("A"), _column_number("XFD")
    (1, 16384)
    """
    return sum(ord(letter) % 32 * 26**power for power, letter in enumerate(reversed(letters[-9:])))
