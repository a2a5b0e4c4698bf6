"""Excel workbooks, read with Calamine once it is certain that they fit in memory."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from designer.errors import listed, quoted, unknown_choice
from designer.sources.attributes import as_text
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.tables.conventions import unprotect
from designer.sources.tables.table import Row, Table
from designer.sources.tables.workbook_limits import DAMAGED, check_workbook

if TYPE_CHECKING:
    from python_calamine import CalamineSheet


def is_workbook(document: Document) -> bool:
    """Tell a workbook, even one that is cut short, from other zip archives."""
    is_named = document.suffix == ".xlsx" or (document.suffix != ".zip" and b"xl/workbook." in document.data)
    return document.is_zip and is_named


def read_workbook(document: Document) -> list[Table]:
    """View each visible sheet that has cells as a table; or only the sheet that the user has named."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    check_workbook(document.data, document.origin)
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
        raise document.origin.error(DAMAGED) from error
    filled = {sheet.name: partial(_rows, sheet) for sheet in sheets if next(_rows(sheet), None)}
    if not filled:
        what = f"sheet {quoted(document.sheet)}" if document.sheet else "the workbook"
        raise document.origin.error(f"{what} is empty.")
    return [Table(Origin(f"{document.path}#{name}", "row"), rows, name) for name, rows in filled.items()]


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """Give the rows as a CSV file would have them. A number has no needless point: 7, not 7.0."""
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = [unprotect(value.strip()) if isinstance(value, str) else as_text(value) for value in values]
        if any(cells) and not cells[0].startswith(("# ", "% ")):
            yield number, cells
