"""Excel workbooks, read with Calamine once it is certain that they fit in memory.

Calamine allocates the whole rectangle that a sheet's cells span, and ends the process if it cannot.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import TYPE_CHECKING, NoReturn
from xml.parsers import expat

from designer.errors import listed, quoted, unknown_choice
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.tables.conventions import unprotect
from designer.sources.tables.table import Row, Table
from designer.sources.unpacking import check_bytes, damaged_zip

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MAX_CELLS = 100_000_000
_PERCENT = re.compile(rb'(?s)formatCode="[^"]*0 ?%|cellXfs[ >](?:(?!cellXfs).)*?numFmtId="(?:9|10)"')
_DAMAGED = "the workbook is damaged or cut short. Save it again, as .xlsx or CSV."


def is_workbook(document: Document) -> bool:
    """Tell a workbook, even one that is cut short, from other zip archives."""
    is_named = document.suffix == ".xlsx" or (document.suffix != ".zip" and b"xl/workbook." in document.data)
    return document.is_zip and is_named


def read_workbook(document: Document) -> list[Table]:
    """View each visible sheet that has cells as a table; or only the sheet that the user has named."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _check_workbook(document.data, document.origin)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(document.data))
        about = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in about if sheet.visible == SheetVisibleEnum.Visible]
        if document.sheet:
            names = [sheet.name for sheet in about if sheet.name.casefold() == document.sheet.casefold()]
            if not names:
                raise document.origin.error(str(unknown_choice("sheet", document.sheet, book.sheet_names)))
        elif hidden := [sheet.name for sheet in about if sheet.name not in names]:
            document.diagnostics.note(f"Did not read the hidden sheets of {document.path}: {listed(hidden)}.")
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.start]
    except CalamineError as error:
        raise document.origin.error(_DAMAGED) from error
    filled = {sheet.name: partial(_rows, sheet) for sheet in sheets if next(_rows(sheet), None)}
    if not filled:
        what = f"sheet {quoted(document.sheet)}" if document.sheet else "the workbook"
        raise document.origin.error(f"{what} is empty.")
    styles = zipfile.Path(io.BytesIO(document.data), "xl/styles.xml")
    table = partial(Table, has_percent_format=styles.exists() and bool(_PERCENT.search(styles.read_bytes())))
    return [table(Origin(f"{document.path}#{name}", "row"), rows, name) for name, rows in filled.items()]


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """Return the rows as a CSV file would have them. A number has no needless point: 7, not 7.0."""
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = [unprotect(value.strip()) if isinstance(value, str) else as_text(value) for value in values]
        if any(cells) and not cells[0].startswith(("# ", "% ")):
            yield number, cells


def _check_workbook(data: bytes, origin: Origin) -> None:
    """Refuse a workbook that is damaged, unpacks beyond the limit, or spans too many cells."""
    with damaged_zip(origin, _DAMAGED), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(origin, sum(member.file_size for member in archive.infolist()), "unpacks to")
        if "xl/workbook.xml" not in archive.namelist():
            raise origin.error("this is not an .xlsx workbook. Save it as one, or as CSV.")
        parts = [name for name in archive.namelist() if name.endswith(".xml")]
        cells = sum(_Extent(archive, name, origin).cells for name in parts)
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
