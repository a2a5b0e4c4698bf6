"""Excel workbooks in which text is always text."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from designer.errors import InputError
from designer.export.files import replacing
from designer.export.tables import check_text

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS, _LONGEST_CELL = 1_048_575, 32_767  # Excel's own limits.
_MOST_DIGITS = 15  # Excel rounds a longer number, so a longer whole number is written as text.
_MIN_WIDTH, _MAX_WIDTH = 9, 40
_ADVICE = "Write a .csv file."


def write_workbook(
    tables: Mapping[str, "pd.DataFrame"], formats: Mapping[str, str], notes: Sequence[str], path: Path
) -> None:
    """Write a sheet for each table, with `formats` for its columns of numbers, and one of any notes."""
    from xlsxwriter import Workbook

    with Workbook(content := BytesIO(), {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#DDE1E6", "bottom": 1})
        for name, frame in tables.items():
            if len(frame) > _MOST_ROWS:
                raise InputError(f"cannot write {path}: a sheet holds {_MOST_ROWS:,} rows. {_ADVICE}")
            sheet = book.add_worksheet(name)
            for column, (title, values) in enumerate(frame.astype(object).where(frame.notna(), None).items()):
                style = book.add_format({"num_format": formats.get(str(title), "General")})
                cells = [str(cell) if _is_too_long(cell) else cell for cell in values.tolist()]
                texts = [str(title).replace("_", " "), *(cell for cell in cells if isinstance(cell, str))]
                check_text(texts)
                if (longest := max(map(len, texts))) > _LONGEST_CELL:
                    raise InputError(f"cannot write {path}: a {title} is too long for a cell. {_ADVICE}")
                sheet.set_column(column, column, min(max(longest + 4, _MIN_WIDTH), _MAX_WIDTH))
                sheet.write_string(0, column, texts[0], heading)
                for row, cell in enumerate(cells, 1):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(row, column, cell, style)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
        if notes:
            sheet = book.add_worksheet("About")
            sheet.set_column(0, 0, 110, book.add_format({"text_wrap": True, "valign": "top"}))
            for row, note in enumerate(notes):
                sheet.write_string(row, 0, note)
    with replacing(path) as scratch:
        scratch.write_bytes(content.getbuffer())


def _is_too_long(cell: object) -> bool:
    return isinstance(cell, int) and abs(cell) >= 10**_MOST_DIGITS
