"""A workbook keeps every value as it was."""

from pathlib import Path

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from designer.errors import InputError
from designer.export.tables import write_table
from designer.export.workbook import write_workbook


def test_long_whole_numbers_and_text_that_looks_like_xml(tmp_path):
    frame = pd.DataFrame({"id": [2**53 + 1, -(10**15), 10**15 - 1], "name": "<r>a & b</r>"})
    write_workbook({"Table": frame}, {}, [], tmp_path / "a.xlsx")
    _, *rows = CalamineWorkbook.from_path(str(tmp_path / "a.xlsx")).get_sheet_by_index(0).to_python()
    assert [number for number, _ in rows] == ["9007199254740993", "-1000000000000000", 10**15 - 1]
    assert {name for _, name in rows} == {"<r>a & b</r>"}


def test_a_full_disk_is_a_clear_error():
    frame, full = pd.DataFrame({"id": [1]}), Path("/dev/full")
    with pytest.raises(InputError, match="cannot write /dev/full: No space left"):
        write_workbook({"Table": frame}, {}, [], full)
    with pytest.raises(InputError, match="cannot write /dev/full: No space left"):
        write_table(frame, full)
